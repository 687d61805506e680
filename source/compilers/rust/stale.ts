import { leftOverTest } from '../../dumps/stale-files.js';
import { append } from '../../ir/multimap.js';
import type { Problems } from '../../ir/problems.js';
import { crateOf, type Item, isGlue } from './item.js';

/**
 * Warns of the bodies that only an earlier compile may have dumped, such as a function that has since been deleted.
 * They stay: their text does not tell, and their passes are their own whichever compile it was.
 */
export function warnOfOlderItems(items: readonly Item[], problems: Problems): void {
  const crates = new Map<string | undefined, Item[]>();
  // Each crate writes the shims that it needs under the same names.
  for (const item of items) if (!isGlue(item)) append(crates, crateOf(item), item);
  for (const members of crates.values()) {
    const isLeftOver = leftOverTest(members.flatMap(({ dumps }) => dumps));
    const message =
      "this function's files are older than the others of its crate, so it may be from an earlier compile";
    for (const { dumps } of members)
      if (dumps.every(isLeftOver)) problems.add('stale-function', message, { line: dumps[0].line });
  }
}
