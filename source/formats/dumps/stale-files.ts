/** What the readers of directories share in telling an earlier compile's files from the last one's. */
import type { Problems } from '../../ir/problems.js';

/** A copy of a directory has its times out of order too, but with no pause this long between two files. */
export const PAUSE_MILLISECONDS = 1000;

/** `first` is the place of the first of the `count` files that were left out. */
export function reportStale(problems: Problems, count: number, first: { file: string } | { line: number }): void {
  const subject = count > 1 ? `it and ${count - 1} more were` : 'it was';
  problems.add('stale-files', `this file is from an earlier compile; ${subject} left out`, first);
}
