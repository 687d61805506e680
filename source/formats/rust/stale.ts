import { append } from '../../ir/multimap.js';
import type { Problems } from '../../ir/problems.js';
import { crateOf, type Item, isShim, type MirDump } from './item.js';

/** No file takes this long to write, so one that was changed this long after it was made has been written again. */
const REWRITTEN_MILLISECONDS = 1000;

const isRewritten = ({ created, modified }: MirDump): boolean =>
  created > 0 && modified - created > REWRITTEN_MILLISECONDS;

const latestOf = (times: readonly number[]): number => times.reduce((a, b) => Math.max(a, b), -Infinity);

/** The items of one crate that its latest compile did not dump. Only files that it overwrote show that there were two. */
function staleIn(items: readonly Item[]): Item[] {
  const rewritten = items.flatMap(({ dumps }) => dumps.filter(isRewritten));
  if (rewritten.length === 0) return [];
  const began = -latestOf(rewritten.map(({ modified }) => -modified));
  const ended = latestOf(rewritten.map(({ created }) => created).filter((time) => time < began));
  return items.filter(({ dumps }) => latestOf(dumps.map(({ modified }) => modified)) < (ended + began) / 2);
}

/** Leaves out the bodies that only an earlier compile dumped, such as a function that has since been deleted. */
export function withoutStale(items: readonly Item[], problems: Problems): Item[] {
  const crates = new Map<string | undefined, Item[]>();
  // Each crate writes the shims that it needs under the same names.
  for (const item of items) if (!isShim(item)) append(crates, crateOf(item), item);
  const stale = new Set([...crates.values()].flatMap(staleIn));
  for (const { dumps } of stale) {
    const message = 'the latest compile did not dump this function, so its files were left out';
    problems.add('stale-function', message, { line: dumps[0].line });
  }
  return items.filter((item) => !stale.has(item));
}
