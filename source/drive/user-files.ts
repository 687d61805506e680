/**
 * The rule for the user's files. irstep writes only to
 *
 * - its scratch directory (`scratch.ts`) and its own cache,
 * - what the user's own command would write, and
 * - a path that the user named and that holds nothing else of theirs.
 *
 * Every write outside the scratch directory goes through this file, which `test/drive/user-files.test.ts` checks.
 * Writes are atomic. Files are compared by device and inode, never by how their paths are spelled.
 */

import {
  accessSync,
  chmodSync,
  chownSync,
  closeSync,
  constants,
  copyFileSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { describeSystemError } from '../input/input.js';
import { statOf } from '../input/stat.js';
import { InputError } from '../ir/problems.js';
import { expanded } from './arguments.js';
import type { Command } from './command.js';
import { FileRange } from './log-file.js';

/** As many symbolic links as Linux follows. */
const MOST_LINKS = 40;

/** `link/..` is above the link's target, so the path is not normalized. */
const within = (directory: string, path: string): string => (isAbsolute(path) ? path : `${directory}/${path}`);

/** Resolves every symbolic link in a path, even if the file does not exist yet. */
function destinationOf(path: string, cwd: string = '.', links: number = 0): string {
  const spelled = within(cwd, path);
  try {
    return realpathSync.native(spelled);
  } catch {
    if (dirname(spelled) === spelled) return spelled;
    const directory = destinationOf(dirname(spelled), '.', links);
    const place = join(directory, basename(spelled));
    try {
      return links < MOST_LINKS ? destinationOf(readlinkSync(place), directory, links + 1) : place;
    } catch {
      return place;
    }
  }
}

/** Whether two paths lead to one file, or would once it is made. Hard links are one file. */
export function isSameFile(a: string, b: string, cwd?: string): boolean {
  const [first, second] = [a, b].map((path) => destinationOf(path, cwd));
  const [one, other] = [first, second].map((path) => statOf(path));
  return first === second || (one !== undefined && one.dev === other?.dev && one.ino === other.ino);
}

/** Whether a command that writes `outputs` would replace one of `inputs`, so that a second run would not be the same. */
export const overwritesInput = (outputs: readonly string[], inputs: readonly string[], cwd?: string): boolean =>
  outputs.some(
    (output) => statOf(destinationOf(output, cwd))?.isFile() && inputs.some((input) => isSameFile(output, input, cwd)),
  );

/** Every word of a command that may name a file: operands, values of options, and the words of response files. */
export function pathsNamedBy({ args, cwd }: Command): string[] {
  const words = [...args, ...expanded(args, cwd)];
  // A value such as that of `-passes=gvn` is no file.
  const values = (word: string): string[] => word.split(/[=,]/).filter((value) => /[./]/.test(value));
  const spellings = words.flatMap((word) => [word, word.replace(/^@|^-(?:o|MF)/, ''), ...values(word)]);
  return [...new Set(spellings)].flatMap((word) => (word === '' ? [] : destinationOf(word, cwd)));
}

export const isWithin = (directory: string, destination: string): boolean =>
  (destination + sep).startsWith(destinationOf(directory) + sep);

/** A path as the user would write it: from the working directory, if it leads there or below. */
export function shownPath(path: string): string {
  const place = join(destinationOf(dirname(path)), basename(path));
  return isWithin('.', place) ? relative('.', place) : path;
}

/** Turns a failure of the system into a message that names the path. */
export function writingTo<Result>(path: string, act: () => Result): Result {
  try {
    return act();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot write ${path}: ${describeSystemError(error)}`);
  }
}

/** Throws now what writing the file would throw later, so that a bad path is reported before the compile. It creates nothing. */
export function checkFile(path: string): void {
  const destination = destinationOf(path);
  if (statOf(destination)?.isDirectory() || path.endsWith('/')) throw { code: 'EISDIR' };
  accessSync(statOf(destination) ? destination : `${dirname(destination)}/.`, constants.W_OK);
}

const nearestExisting = (path: string): string => (statOf(path) ? path : nearestExisting(dirname(path)));

/** The same for a directory, and those above it. */
export const checkDirectory = (path: string): void =>
  accessSync(`${nearestExisting(destinationOf(path))}/.`, constants.W_OK);

/** irstep's cache, made if it is missing. It holds code that compilers load, so nobody else may write there. */
export function cacheDirectory(): string {
  const named = process.env.XDG_CACHE_HOME;
  const path = join(named && isAbsolute(named) ? named : join(homedir(), '.cache'), 'irstep');
  writingTo(path, () => mkdirSync(path, { recursive: true, mode: 0o700 }));
  const { uid, mode } = statSync(path);
  if (uid !== process.getuid?.() || mode & 0o022) throw new InputError(`others can write to ${path}`);
  return path;
}

let drafts = 0;
/** An unused name for a temporary file. In the directory of its destination, it can be renamed to that atomically. */
const draftIn = (directory: string): string => join(directory, `.irstep-${process.pid}-${Date.now()}-${drafts++}`);

function writeOver(from: string, to: string): void {
  const [source, target] = [openSync(from, 'r'), openSync(to, 'w')];
  try {
    new FileRange(source).appendTo(target);
  } finally {
    for (const descriptor of [source, target]) closeSync(descriptor);
  }
}

/** A file that is being written. It takes the place of the old one at `commit`. */
export class DraftFile {
  readonly descriptor: number;
  private readonly destination: string;
  private readonly draft: string;

  /** `scratch` holds the draft of a file that may be written in a directory that may not. */
  constructor(path: string, scratch: string) {
    this.destination = destinationOf(path);
    this.draft = draftIn(dirname(this.destination));
    try {
      this.descriptor = openSync(this.draft, 'wx');
    } catch (error) {
      if (!statOf(this.destination)) throw error;
      this.draft = draftIn(scratch);
      this.descriptor = openSync(this.draft, 'wx');
    }
  }

  commit(): void {
    const { draft, destination } = this;
    const old = statOf(destination);
    try {
      if (old) chmodSync(draft, old.mode);
      if (old) chownSync(draft, old.uid, old.gid);
      renameSync(draft, destination);
    } catch (error) {
      if (!old) throw error;
      // It is another user's, or is mounted into a container, and can only be written over.
      writeOver(draft, destination);
    }
  }

  close(): void {
    closeSync(this.descriptor);
    rmSync(this.draft, { force: true });
  }
}

/** Opens a device, a pipe or a descriptor to write to. Undefined while a named pipe has no reader. */
export function openStream(path: string): number | undefined {
  try {
    return openSync(path, constants.O_WRONLY | constants.O_APPEND | constants.O_NONBLOCK);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENXIO' && statOf(path)?.isFIFO()) return undefined;
    throw error;
  }
}

/** A file for `writeDirectory`: a text, or a copy of a file. */
export type Entry = { readonly name: string } & (
  | { readonly text: string; readonly mode?: number }
  | { readonly from: string }
);

/** Node sets whole microseconds, from a float. One too many would make Ninja build the file again. */
const secondsOf = (nanoseconds: bigint): number => (Number(nanoseconds / 1000n) + 0.5) / 1e6;

function copyWithTime(from: string, to: string): void {
  copyFileSync(from, to, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
  const { atimeNs, mtimeNs } = statSync(from, { bigint: true });
  utimesSync(to, secondsOf(atimeNs), secondsOf(mtimeNs));
}

function put(entry: Entry, directory: string): void {
  const to = join(directory, entry.name);
  mkdirSync(dirname(to), { recursive: true });
  if ('text' in entry) writeFileSync(to, entry.text, { mode: entry.mode });
  else linkOrCopy(entry.from, to);
}

function linkOrCopy(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    copyWithTime(from, to);
  }
}

/**
 * Puts files into a directory, in place of `replaced`, once all have been written. An existing directory is kept and
 * not replaced, as a shell may be in it.
 */
export function writeDirectory(path: string, entries: readonly Entry[], replaced: readonly string[] = []): void {
  const destination = destinationOf(path);
  const draft = draftIn(nearestExisting(destination));
  mkdirSync(draft);
  try {
    for (const entry of entries) put(entry, draft);
    if (!statOf(destination)) {
      mkdirSync(dirname(destination), { recursive: true });
      renameSync(draft, destination);
      return;
    }
    const isTaken = (name: string): boolean => !!lstatSync(join(destination, name), { throwIfNoEntry: false });
    const own = new Set(replaced);
    const taken = entries.find(({ name }) => !own.has(name) && isTaken(name));
    if (taken) throw new InputError(`cannot write ${join(path, taken.name)}: it exists`);
    for (const name of replaced) rmSync(join(destination, name), { force: true });
    for (const { name } of entries) {
      mkdirSync(dirname(join(destination, name)), { recursive: true });
      renameSync(join(draft, name), join(destination, name));
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** The time that a restored output is given. */
export type RestoredTime = 'as it was' | 'now' | 'out of date';

/** One second into 1970: older than any source, and not 0, which some build tools take for a missing file. */
const OUT_OF_DATE = 1;

function stampOf(path: string): string {
  const { ino, size, ctimeMs } = statOf(path) ?? {};
  return [ino, size, ctimeMs].join();
}

/** Returns a watched file that has been written since the watch began, if any has. */
export type Rewritten = () => string | undefined;

export function watchFiles(files: readonly string[], cwd: string | undefined): Rewritten {
  const writtenAt = (file: string): number | undefined =>
    statOf(file, cwd)?.isFile() ? statOf(file, cwd)?.mtimeMs : undefined;
  const times = files.map(writtenAt);
  return () => files.find((file, at) => times[at] !== undefined && (writtenAt(file) ?? times[at]) !== times[at]);
}

/** When a file was last written, in seconds, as `setTime` takes it. 0 if it is missing. */
export const timeOf = (path: string): number =>
  statOf(path) ? secondsOf(statSync(path, { bigint: true }).mtimeNs) : 0;

/** Dates an output of the user's command, if it is a file. */
export function setTime(path: string, time: number | 'out of date'): void {
  const seconds = time === 'out of date' ? OUT_OF_DATE : time;
  if (statOf(path)?.isFile()) writingTo(path, () => utimesSync(path, seconds, seconds));
}

/** Copies files into a scratch directory, and returns the paths of the copies. */
export const copyInto = (directory: string, files: readonly string[]): string[] =>
  files.map((file) => {
    const copy = draftIn(directory);
    writingTo(copy, () => copyWithTime(file, copy));
    return copy;
  });

/** Puts a copy in the place of an output of the user's command. */
export function replaceOutput(path: string, copy: string, time: RestoredTime = 'now'): void {
  const destination = destinationOf(path);
  const draft = draftIn(dirname(destination));
  writingTo(path, () => {
    try {
      copyWithTime(copy, draft);
      if (time !== 'as it was') setTime(draft, time === 'now' ? Date.now() / 1000 : time);
      renameSync(draft, destination);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

/** Removes outputs of the user's command, so that their build tool makes them again. */
export function removeOutputs(paths: readonly string[]): void {
  for (const path of paths) writingTo(path, () => rmSync(path, { force: true }));
}

/** Copies of a command's outputs as they are now. `restore` puts them back, and removes those that do not exist now. */
export class OutputBackup {
  private readonly copies = new Map<string, { copy: string | undefined; stamp: string }>();

  constructor(outputs: readonly string[], cwd: string | undefined, directory: string) {
    for (const path of outputs.flatMap((output) => (output === '-' ? [] : destinationOf(output, cwd)))) {
      const stats = statOf(path);
      if (stats && !stats.isFile()) continue;
      const [copy] = copyInto(directory, stats ? [path] : []);
      this.copies.set(path, { copy, stamp: stampOf(path) });
    }
  }

  /** Returns the files that had been written since. */
  restore(time: RestoredTime): string[] {
    const written = [...this.copies].filter(([path, { stamp }]) => stampOf(path) !== stamp);
    for (const [path, { copy }] of written)
      if (copy) replaceOutput(path, copy, time);
      else removeOutputs([path]);
    return written.map(([path]) => path);
  }
}

/** Removes cargo's fingerprint of a build that irstep started and stopped. Such a one has only a time stamp in it. */
export function removeFingerprint(directory: string, hash: string): void {
  for (const name of statOf(directory) ? readdirSync(directory) : [])
    if (name.endsWith(hash) && readdirSync(join(directory, name)).join() === 'invoked.timestamp')
      rmSync(join(directory, name), { recursive: true });
}
