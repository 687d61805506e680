/** The options that make rustc dump MIR into a directory. */

import type { DumpDirectory } from '../../../drive/job.js';
import type { Runner } from '../../../drive/runner.js';
import { symbolOf } from '../../../ir/source.js';
import { OLD_FIRST_DUMP } from '../files.js';
import { type Crate, hasUnstable } from './crate.js';

/** What releases call the dump of a body as it was built. */
export const FIRST_DUMPS: readonly string[] = ['built', OLD_FIRST_DUMP];

/** Words for `-Zdump-mir` that select a function. rustc's own path names an `impl` by its source position, not by its type. */
function wordsFor(name: string): string[] {
  const plain = symbolOf(name)
    .replace(/<.*/, '')
    .replace(/\{[^}]*\}?|promoted\[.*/g, '');
  const word = plain.match(/[\p{L}\p{N}_]+/gu)?.at(-1);
  if (word === undefined) return ['all'];
  return /^\p{Lu}/u.test(word) ? [word, '<impl at'] : [word];
}

/** The first dump of every function is kept, as the name of a method is worked out from the others of its `impl`. */
export function dumpFilter(names: readonly string[]): string {
  const words = new Set(names.flatMap(wordsFor));
  return words.size === 0 || words.has('all') ? 'all' : [...words, ...FIRST_DUMPS].join(' | ');
}

export async function dumpOptions(crate: Crate, filter: string, directory: string, runner: Runner): Promise<string[]> {
  return [
    `-Zdump-mir=${filter}`,
    `-Zdump-mir-dir=${directory}`,
    // A release without this option always prints spans.
    ...((await hasUnstable(crate.rustc, 'mir-include-spans', runner)) ? ['-Zmir-include-spans=yes'] : []),
    '-Zdump-mir-exclude-pass-number=no',
  ];
}

/** After an error in the source, rustc may still optimize the other functions. */
export const stoppedEarly: DumpDirectory['stoppedEarly'] = (files, log) =>
  !files.some((name) => name.endsWith('.mir')) || log.has('error: aborting due to');
