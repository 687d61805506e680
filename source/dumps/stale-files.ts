/**
 * Tells the files of the last compile from those that an earlier compile left in the same directory.
 *
 * File times do not survive a copy, git or an editor, so times alone never exclude a file:
 *
 * 1. If no names or contents conflict, all files are read. A file whose time is out of order gets a warning.
 * 2. If some conflict, and the newest files form one consistent compile, only those are read.
 * 3. Otherwise the files are read with a warning that they are of several compiles.
 *
 * A compiler's `StaleRules` say what counts as a conflict, and in which order the compiler writes its files.
 */
import type { FileTimes } from '../input/directory.js';
import type { Problems } from '../ir/problems.js';

/** A copy of a directory has its times out of order too, but with no pause this long between two files. */
export const PAUSE_MILLISECONDS = 1000;

const REMEDY = 'empty the directory and compile again';

type FilePlace = { file: string } | { line: number };

/** Files that cannot all be of one compile. */
export interface Conflict<File> {
  /** The warning points at the first. */
  readonly files: readonly File[];
  /** Begins the warning: "another file has the same number". */
  readonly evidence: string;
}

/** Each method is given files that are numbered together, in the order of their passes. */
export interface StaleRules<File> {
  /** Judges by names and contents, never by times. */
  conflictsIn(files: readonly File[]): Conflict<File>[];
  /** Pairs of files that a single compile is sure to finish in this order. */
  writeOrder(files: readonly File[]): [earlier: File, later: File][];
  /** Guesses from the times which files the last compile wrote, the likeliest guess first. */
  guessLastCompile(files: readonly File[], conflicts: readonly Conflict<File>[]): (readonly File[])[];
  /** The files to read when no guess holds. By default, all. */
  fallback?(files: readonly File[]): readonly File[];
  /** Set if the compiler never returns to a file that it has written, so that `leftOverTest` applies. */
  readonly writesFilesOnce?: boolean;
  placeOf(file: File): FilePlace;
}

/** The files without those that an earlier compile is shown to have left. */
export function withoutStale<File extends FileTimes>(
  files: readonly File[],
  rules: StaleRules<File>,
  problems: Problems,
): readonly File[] {
  const conflicts = files.length > 1 ? rules.conflictsIn(files) : [];
  if (conflicts.length === 0) {
    warnOfOlderFile(files, rules, problems);
    return files;
  }
  const isOneCompile = (guess: readonly File[]): boolean =>
    rules.writeOrder(guess).every(([earlier, later]) => earlier.modified <= later.modified) &&
    rules.conflictsIn(guess).length === 0;
  const lastCompile = rules.guessLastCompile(files, conflicts).find(isOneCompile);
  const kept = new Set(lastCompile ?? rules.fallback?.(files) ?? files);
  const stale = files.filter((file) => !kept.has(file));
  if (stale.length > 0) {
    const subject = stale.length > 1 ? `it and ${stale.length - 1} more were` : 'it was';
    problems.add('stale-files', `this file is from an earlier compile; ${subject} left out`, rules.placeOf(stale[0]));
  }
  if (!lastCompile) reportMixture(problems, conflicts[0].evidence, rules.placeOf(conflicts[0].files[0]));
  return [...kept];
}

function warnOfOlderFile<File extends FileTimes>(
  files: readonly File[],
  rules: StaleRules<File>,
  problems: Problems,
): void {
  const outOfOrder = rules.writeOrder(files).find(([earlier, later]) => wasWrittenAfter(earlier, later))?.[1];
  const older = outOfOrder ?? (rules.writesFilesOnce ? files.find(leftOverTest(files)) : undefined);
  if (!older) return;
  const doubt = 'this file is older than those around it, so it may be from an earlier compile';
  problems.add('file-times', `${doubt}; unless the files were only touched or copied, ${REMEDY}`, rules.placeOf(older));
}

/** Warns of files that conflict, and were read all the same. */
export function reportMixture(problems: Problems, evidence: string, place: FilePlace): void {
  const message = `${evidence}, so the dumps are of several compiles and a change may show under the wrong pass; ${REMEDY}`;
  problems.add('mixed-files', message, place);
}

/** The conflict that all compilers share: one compile gives each pass number to one file. */
export function repeatedNumbers<File>(
  files: readonly File[],
  haveSameNumber: (a: File, b: File) => boolean,
): Conflict<File>[] {
  return files.flatMap((file, at) =>
    at > 0 && haveSameNumber(files[at - 1], file)
      ? { files: [file, files[at - 1]], evidence: 'another file has the same number' }
      : [],
  );
}

/** Whether a file is newer than another by more than a copy, which takes files in any order, would explain. */
export function wasWrittenAfter({ created, modified }: FileTimes, other: FileTimes): boolean {
  const wasOverwritten = created > 0 && created < other.modified;
  return modified - other.modified > (wasOverwritten ? 0 : PAUSE_MILLISECONDS);
}

/**
 * Returns a test of whether a file predates a later compile, which shows by having overwritten some of `files`. At
 * least two must have been overwritten, as a single one may only have been touched.
 */
export function leftOverTest(files: readonly FileTimes[]): (file: FileTimes) => boolean {
  const rewritten = files.filter(({ created, modified }) => created > 0 && modified - created > PAUSE_MILLISECONDS);
  const began = rewritten.reduce((least, { modified }) => Math.min(least, modified), Infinity);
  return ({ modified }) => rewritten.length > 1 && modified < began - PAUSE_MILLISECONDS;
}
