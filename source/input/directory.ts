import { closeSync, constants, type Dirent, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, type Problems } from '../ir/problems.js';
import { Cleaner } from './clean.js';
import { describeSystemError, type InputSpec, type OpenInput, warnOfStrayByte } from './input.js';
import { CHUNK, StopReading } from './limits.js';
import type { Anchors } from './margin.js';
import { Store } from './store.js';

/** In milliseconds. */
export interface FileTimes {
  readonly modified: number;
  /** Where the file system does not record it, this is 0 or the time of the last change. */
  readonly created: number;
}

export interface FileFacts extends FileTimes {
  readonly size: number;
}

/** Enough of a file to tell what it is, even below a licence or a list of types. */
const HEAD_BYTES = 16 * 1024;
export const IS_DIRECTORY = 'it is a folder; open it by itself';
const NEWLINE = Buffer.from('\n');

export function isDirectory(spec: InputSpec): spec is string {
  try {
    return typeof spec === 'string' && spec !== '-' && statSync(spec).isDirectory();
  } catch {
    // Opening it as a file will report the error.
    return false;
  }
}

/** The path of a directory's only entry, if that is a directory and no link. Hidden entries do not count. */
export function onlySubdirectory(root: string): string | undefined {
  try {
    const entries = readdirSync(root, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
    return entries.length === 1 && entries[0].isDirectory() ? join(root, entries[0].name) : undefined;
  } catch (error) {
    throw new InputError(describeSystemError(error));
  }
}

/**
 * A directory, whose files are read one after another into one text. The store keeps that text, so only one file is
 * open at a time, and a compile that is run again cannot change what has been read. Paths are relative to the directory.
 */
export class DirectoryInput implements OpenInput {
  readonly store = new Store(undefined);
  readonly isStalled = false;
  bytesRead = 0;
  /** The size of the files that are to be read, once they have been chosen. */
  size: number | undefined;
  isClosed = false;
  /** Whether the last file that was read lacks its final newline. One has been added to the text. */
  endsMidLine = false;
  private readonly cleaner: Cleaner;
  private readonly buffer = Buffer.allocUnsafeSlow(CHUNK);
  private descriptor: number | undefined;

  constructor(
    readonly root: string,
    private readonly problems: Problems,
    anchors: readonly Anchors[],
  ) {
    this.cleaner = new Cleaner(anchors);
  }

  /** Lists the directory, descending into each subdirectory that `enters` accepts. */
  list(enters: (path: string) => boolean, below: string = ''): string[] {
    let entries: Dirent[] = [];
    try {
      entries = readdirSync(join(this.root, below), { withFileTypes: true });
    } catch (error) {
      if (below === '') throw new InputError(describeSystemError(error));
      this.passOver(below, describeSystemError(error));
    }
    return entries.flatMap((entry) => {
      const path = below + entry.name;
      return entry.isDirectory() && enters(path) ? this.list(enters, `${path}/`) : path;
    });
  }

  /** Undefined, with a warning, for anything but a regular file. */
  examine(path: string): FileFacts | undefined {
    try {
      const stats = statSync(join(this.root, path));
      if (stats.isFile()) return { size: stats.size, modified: stats.mtimeMs, created: stats.birthtimeMs };
      this.passOver(path, 'it is not a regular file');
    } catch (error) {
      this.passOver(path, describeSystemError(error));
    }
    return undefined;
  }

  /** The first bytes of a file, which the next read overwrites; or why there are none. */
  head(path: string): Buffer | string {
    try {
      const stats = statSync(join(this.root, path));
      if (!stats.isFile()) return stats.isDirectory() ? IS_DIRECTORY : 'it is not a regular file';
      this.descriptor = openSync(join(this.root, path), constants.O_RDONLY | constants.O_NONBLOCK);
      return this.buffer.subarray(0, readSync(this.descriptor, this.buffer, 0, HEAD_BYTES, 0));
    } catch (error) {
      return describeSystemError(error);
    } finally {
      this.closeFile();
    }
  }

  /** Opens the next file for `text`. False, with a warning, if it cannot be. */
  open(path: string): boolean {
    try {
      // It must not block even if a FIFO has taken the file's place.
      this.descriptor = openSync(join(this.root, path), constants.O_RDONLY | constants.O_NONBLOCK);
    } catch (error) {
      this.passOver(path, describeSystemError(error));
      return false;
    }
    this.store.files.begin(path);
    return true;
  }

  /** The open file as whole, clean lines, in chunks that are in the store and whose memory is reused. */
  *text(path: string): Generator<Buffer> {
    this.endsMidLine = false;
    for (let chunk = this.read(path); chunk.length > 0; chunk = this.read(path)) {
      this.bytesRead += chunk.length;
      this.endsMidLine = chunk[chunk.length - 1] !== NEWLINE[0];
      yield this.keep(chunk);
    }
    this.closeFile();
    if (this.endsMidLine) yield this.keep(NEWLINE);
  }

  close(): void {
    this.isClosed = true;
    this.closeFile();
    this.store.close();
  }

  private read(file: string): Buffer {
    try {
      return this.buffer.subarray(0, readSync(this.descriptor as number, this.buffer));
    } catch (error) {
      throw new StopReading('read-error', `reading failed: ${describeSystemError(error)}`, { file });
    }
  }

  private keep(bytes: Buffer): Buffer {
    const chunk = this.cleaner.push(bytes);
    this.store.append(chunk, false);
    this.store.files.count(chunk);
    warnOfStrayByte(this.cleaner, this.store, this.problems);
    return chunk;
  }

  private closeFile(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private passOver(file: string, reason: string): void {
    this.problems.add('unreadable-file', `${reason}; it was left out, so its changes show under a later pass`, {
      file,
    });
  }
}
