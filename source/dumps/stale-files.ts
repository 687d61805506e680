/**
 * What the readers of directories share in telling one compile's files from another's.
 *
 * File times do not survive a copy, git or an editor. So nothing is left out unless names or text show that the files
 * cannot all be of one compile. Only then do the times say which compile was the last. On their own, they warn.
 */
import type { FileFacts } from '../input/directory.js';
import type { Problems } from '../ir/problems.js';

/** A copy of a directory has its times out of order too, but with no pause this long between two files. */
export const PAUSE_MILLISECONDS = 1000;

const REMEDY = 'empty the directory and compile again';

type FilePlace = { file: string } | { line: number };

/** Whether a file was last written after another, and not just by a copy that took them in that order. */
export function wasWrittenAfter({ created, modified }: FileFacts, other: FileFacts): boolean {
  const wasOverwritten = created > 0 && created < other.modified;
  return modified - other.modified > (wasOverwritten ? 0 : PAUSE_MILLISECONDS);
}

type Times = Pick<FileFacts, 'created' | 'modified'>;

/**
 * For a compiler that writes each file at once: gives a test of whether a file is older than a compile that wrote
 * over some of `files`. It takes two of those, as one may have been touched.
 */
export function leftOverTest(files: readonly Times[]): (file: Times) => boolean {
  const rewritten = files.filter(({ created, modified }) => created > 0 && modified - created > PAUSE_MILLISECONDS);
  const began = rewritten.reduce((least, { modified }) => Math.min(least, modified), Infinity);
  return ({ modified }) => rewritten.length > 1 && modified < began - PAUSE_MILLISECONDS;
}

/** `first` is the place of the first of the `count` files that were left out. */
export function reportStale(problems: Problems, count: number, first: FilePlace): void {
  const subject = count > 1 ? `it and ${count - 1} more were` : 'it was';
  problems.add('stale-files', `this file is from an earlier compile; ${subject} left out`, first);
}

/** For files that conflict, and were read all the same. */
export function reportMixture(problems: Problems, sign: string, place: FilePlace): void {
  const message = `${sign}, so the dumps are of several compiles and a change may show under the wrong pass; ${REMEDY}`;
  problems.add('mixed-files', message, place);
}

/** For a file that only its time speaks against. */
export function reportOlder(problems: Problems, place: FilePlace): void {
  const sign = 'this file is older than those around it, so it may be from an earlier compile';
  problems.add('file-times', `${sign}; unless the files were only touched or copied, ${REMEDY}`, place);
}
