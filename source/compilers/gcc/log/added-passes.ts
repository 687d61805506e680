/**
 * A pass that a plugin adds, or before GCC 7 a target, is numbered after all others, wherever it runs. Its place is
 * found from the text: between the two files that it differs least from, beyond what they differ from each other.
 * If later files have its very text, either it or the first of those made that. It is put last, and `gaps.ts` says so.
 */
import type { Store } from '../../../input/store.js';
import type { DumpName } from './file-names.js';
import type { PassFile } from './pass-file.js';

/** The last pass of GCC's own that a file of each kind may come before. */
const LAST = { tree: 'optimized', ipa: 'optimized', rtl: 'dfinish (rtl)' };

type Lines = ReadonlySet<string>;

function distance(a: Lines, b: Lines): number {
  let shared = 0;
  if (a === b) return 0;
  for (const line of a) shared += Number(b.has(line));
  return a.size + b.size - 2 * shared;
}

/** The first and the last of the files in `others` that `added` may follow. */
function placeAmong(added: PassFile, others: readonly PassFile[], store: Store): PassFile[] {
  const costs = others.map(() => 0);
  const bodies = others.map((file) => new Map(file.bodies.map((body) => [body.section?.identity, body])));
  for (const { section, start, end } of added.bodies) {
    if (!section) continue;
    const own: Lines = new Set(store.text(start, end).split('\n'));
    let last: { at: number; text: string; lines: Lines; away: number } | undefined;
    const charge = (until: number, cost: number): void => {
      for (let at = last?.at ?? 0; at < until; at++) costs[at] += cost;
    };
    for (const [at, byIdentity] of bodies.entries()) {
      const body = byIdentity.get(section.identity);
      if (!body?.isWhole) continue;
      const text = store.text(body.start, body.end);
      const lines = text === last?.text ? last.lines : new Set(text.split('\n'));
      const away = lines === last?.lines ? last.away : distance(own, lines);
      charge(at, last ? last.away + away - distance(last.lines, lines) : 2 * away);
      last = { at, text, lines, away };
    }
    charge(others.length, 2 * (last?.away ?? 0));
  }
  const least = Math.min(...costs);
  return [others[costs.indexOf(least)], others[costs.lastIndexOf(least)]];
}

/** The files of one compile, given by their numbers, in the order that their passes ran. */
export function withAddedPassesPlaced(files: readonly PassFile[], store: Store): PassFile[] {
  const numbers = new Map(files.map(({ name }) => [name?.title, name?.number]));
  const isAdded = ({ name }: PassFile): boolean => !!name && name.number > (numbers.get(LAST[name.kind]) ?? Infinity);
  const placed = files.filter((file) => !isAdded(file));
  for (const file of files.filter(isAdded)) {
    const name = file.name as DumpName;
    const others = placed.filter((each) => (each.name?.kind === 'rtl') === (name.kind === 'rtl'));
    const [first, last] = placeAmong(file, others, store);
    const at = placed.indexOf(last);
    const before = placed[at].name?.number ?? 0;
    const number = (before + Math.min(before + 1, placed[at + 1]?.name?.number ?? Infinity)) / 2;
    placed.splice(at + 1, 0, { ...file, name: { ...name, number, earliest: first.name?.number } });
  }
  return placed;
}
