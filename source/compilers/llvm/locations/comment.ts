import type { LocationPool } from '../../../dumps/location-pool.js';
import type { Location } from '../../../ir/location.js';

/** The operands that a `gc.relocate` stands for. */
const BEFORE = /^; (?:\(.*?\) ; )?/;
/** The line of a variable, the brace of a bundle, and what `-print-prof-data` and `-print-inst-addrs` add. */
const AFTER = /(?: line no:\d+(?: indirect)?| \{| ; !\d+ = .*| ; 0x[0-9a-f]+)$/;
const PLACE = /^(.*?):(\d+)(?::(\d+))?$/;

/**
 * Reads `; x.c:6:7 @[ y.c:3:2 ]`. Names are printed as they are, and a column of 0 is left out, so `a:1:2` is in the
 * file `a` unless only `a:1` is among `directories`.
 */
export function locationInComment(
  comment: string,
  directories: ReadonlyMap<string, string | undefined>,
  pool: LocationPool,
): Location | undefined {
  const text = comment.replace(BEFORE, '').replace(AFTER, '');
  const calls = text.split(' @[ ').length - 1;
  if (!text.endsWith(' ]'.repeat(calls))) return undefined;
  let inlinedAt: Location | undefined;
  for (const link of text
    .slice(0, text.length - 2 * calls)
    .split(' @[ ')
    .reverse()) {
    const found = PLACE.exec(link);
    if (!found) return undefined;
    let [, file, line, column = '0'] = found;
    if (found[3] !== undefined && !directories.has(file) && directories.has(`${file}:${line}`))
      [file, line, column] = [`${file}:${line}`, column, '0'];
    const directory = directories.get(file);
    inlinedAt = pool.of({ file, line: Number(line), column: Number(column), directory, inlinedAt });
  }
  return inlinedAt;
}
