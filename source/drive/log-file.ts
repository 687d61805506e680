import { closeSync, fstatSync, openSync, readSync, statfsSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { describeSystemError } from '../input/input.js';
import { openAnonymousFile } from '../input/store.js';
import { InputError } from '../ir/problems.js';

/** Large enough that the system calls cost nothing beside the copying. */
const CHUNK = 1 << 20;
const NEWLINE = 10;

export const cannotWriteTemporary = (error: unknown): InputError =>
  new InputError(`cannot write the compiler's log in ${tmpdir()}: ${describeSystemError(error)}; set TMPDIR`);

/** Bytes `start` up to `end` of an open file. */
export class FileRange {
  constructor(
    private readonly descriptor: number,
    private readonly start = 0,
    private readonly end = fstatSync(descriptor).size,
  ) {}

  get size(): number {
    return this.end - this.start;
  }

  /** The part from `start` to `end`, which count from its own start. */
  slice(start: number, end: number): FileRange {
    return new FileRange(this.descriptor, this.start + start, this.start + end);
  }

  /** Whole lines, unless one is longer than a chunk. Each chunk is overwritten by the next. */
  *chunks(): Generator<Buffer> {
    const chunk = Buffer.allocUnsafe(CHUNK);
    for (let position = this.start; position < this.end; ) {
      const count = readSync(this.descriptor, chunk, 0, Math.min(CHUNK, this.end - position), position);
      if (count === 0) return;
      const length = (count === CHUNK && chunk.lastIndexOf(NEWLINE) + 1) || count;
      yield chunk.subarray(0, length);
      position += length;
    }
  }

  *lines(): Generator<string> {
    let rest = '';
    for (const bytes of this.chunks()) {
      const lines = (rest + bytes.toString()).split('\n');
      rest = lines.pop() as string;
      yield* lines;
    }
    if (rest !== '') yield rest;
  }

  /** The lines that hold a text. */
  *linesWith(text: string): Generator<string> {
    for (const bytes of this.chunks()) {
      for (let at = bytes.indexOf(text); at >= 0; ) {
        const newline = bytes.indexOf(NEWLINE, at);
        const end = newline < 0 ? bytes.length : newline;
        yield bytes.toString('utf8', bytes.lastIndexOf(NEWLINE, at) + 1, end);
        at = bytes.indexOf(text, end);
      }
    }
  }

  has(text: string): boolean {
    return !this.linesWith(text).next().done;
  }

  /** Its first `length` bytes. */
  head(length: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.min(length, this.size));
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, bytes.length, this.start));
  }

  appendTo(descriptor: number): void {
    for (const bytes of this.chunks()) {
      for (let done = 0; done < bytes.length; ) done += writeSync(descriptor, bytes, done);
    }
  }

  appendToTemporary(descriptor: number): void {
    try {
      this.appendTo(descriptor);
    } catch (error) {
      throw cannotWriteTemporary(error);
    }
  }
}

/** An unlinked temporary file for a compiler to log to. It is far quicker than a pipe, and can be read again. */
export class LogFile {
  readonly descriptor: number;

  constructor() {
    try {
      this.descriptor = openAnonymousFile();
    } catch (error) {
      throw cannotWriteTemporary(error);
    }
  }

  get size(): number {
    return fstatSync(this.descriptor).size;
  }

  /** What it holds now. */
  get text(): FileRange {
    return new FileRange(this.descriptor);
  }

  /** Throws if the disk is full. A compiler that cannot write its log carries on, and has nowhere to report the error. */
  checkRoom(): void {
    if (freeBytes() === 0) throw cannotWriteTemporary({ code: 'ENOSPC' });
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

/** Infinity for a file system that has no size. */
export function freeBytes(): number {
  const { blocks, bfree, bavail, bsize } = statfsSync(tmpdir());
  return blocks > 0 ? bsize * (process.getuid?.() === 0 ? bfree : bavail) : Infinity;
}

/** Opens a file for the length of one call. */
export function readingFile<Result>(path: string, read: (text: FileRange) => Result): Result {
  const descriptor = openSync(path, 'r');
  try {
    return read(new FileRange(descriptor));
  } finally {
    closeSync(descriptor);
  }
}

/** Appends text of irstep's own to a log. */
export function appendText(descriptor: number, text: string): void {
  try {
    writeSync(descriptor, text);
  } catch (error) {
    throw cannotWriteTemporary(error);
  }
}
