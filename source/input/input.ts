import { closeSync, createReadStream, fstatSync, open, openSync, readSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { InputError, type Problems } from '../ir/problems.js';
import { Cleaner } from './clean.js';
import { type Chunks, decode } from './decode.js';
import { CHUNK, StopReading } from './limits.js';
import { GrowingFile, STALL, STALL_MILLISECONDS, StallWatch } from './live.js';
import type { Anchors } from './margin.js';
import { Store } from './store.js';

/** The path of a file or directory (`-` is standard input), an open file, bytes, or a stream of them. */
export type InputSpec = string | OpenFile | Uint8Array | AsyncIterable<Uint8Array>;

interface OpenFile {
  readonly descriptor: number;
  /** Set if the file is still being written. It is read as it grows, and to its end once this promise has settled. */
  readonly until?: Promise<unknown>;
  /** How much of it is final so far, if that may be less than all. */
  readonly settledSize?: () => number;
}

export interface InputOptions {
  /** Reads a file as it grows, until it is closed. */
  readonly follow?: boolean;
  /** How long a pipe or a growing file must be silent to count as stalled. */
  readonly stallMilliseconds?: number;
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or directory',
  ENOTDIR: 'no such file or directory',
  EACCES: 'permission denied',
  ENOSPC: 'no space left on the device',
  EPIPE: 'nothing reads it any more',
  EROFS: 'the file system is read-only',
  EISDIR: 'it is a directory',
};

export function describeSystemError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ''] ?? message;
}

/** Each chunk is overwritten by the next: fresh memory for each would cost more than reading it. */
function* fileChunks(descriptor: number, size: number): Generator<Buffer> {
  // A whole chunk for each of a thousand small files keeps the collector busy. Files of /proc claim a size of 0.
  const chunk = Buffer.allocUnsafeSlow(size === 0 ? CHUNK : Math.min(size, CHUNK));
  for (let position = 0; ; ) {
    const count = readSync(descriptor, chunk, 0, chunk.length, position);
    if (count === 0) return;
    position += count;
    yield chunk.subarray(0, count);
  }
}

function* memoryChunks(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK) yield bytes.subarray(at, at + CHUNK);
}

interface ByteSource {
  readonly chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  readonly size?: number;
  /** The descriptor, if it is a regular file's. */
  readonly file?: number;
  close?(): void;
}

/** `path` is given for a file that was opened here, and so is to be closed here. */
async function fromDescriptor(
  { descriptor, until, settledSize }: OpenFile,
  follow: boolean,
  path?: string,
): Promise<ByteSource> {
  const owned = path !== undefined;
  const stats = fstatSync(descriptor);
  const close = (): void => (owned ? closeSync(descriptor) : undefined);
  if (stats.isFile() && (follow || until)) {
    const growing = new GrowingFile(descriptor, path, until, settledSize);
    const stop = (): void => {
      growing.stop();
      close();
    };
    return { chunks: growing.chunks(), file: descriptor, close: stop };
  }
  if (stats.isFile()) return { chunks: fileChunks(descriptor, stats.size), size: stats.size, file: descriptor, close };
  if (stats.isDirectory()) {
    close();
    throw new InputError(REASONS.EISDIR);
  }
  let stream: Readable;
  if (descriptor === 0) stream = process.stdin;
  // A file stream would block a thread on an idle pipe, and the process could not exit.
  else if (stats.isFIFO()) stream = new (await import('node:net')).Socket({ fd: descriptor, writable: false });
  else stream = createReadStream('', { fd: descriptor, autoClose: owned });
  return { chunks: stream, close: () => stream.destroy() };
}

async function openSource(spec: InputSpec, follow: boolean): Promise<ByteSource> {
  if (spec instanceof Uint8Array) return { chunks: memoryChunks(spec), size: spec.length };
  if (spec === '-' || spec === '/dev/stdin') return fromDescriptor({ descriptor: 0 }, follow);
  if (typeof spec !== 'string') return 'descriptor' in spec ? fromDescriptor(spec, follow) : { chunks: spec };
  let descriptor: number;
  try {
    // To open a FIFO waits for its writer. For a regular file, the trip to another thread costs more than the call.
    descriptor = statSync(spec).isFile() ? openSync(spec, 'r') : await promisify(open)(spec, 'r');
  } catch (error) {
    throw new InputError(describeSystemError(error));
  }
  return fromDescriptor({ descriptor }, follow, spec);
}

export function warnOfStrayByte({ firstStrayByte }: Cleaner, store: Store, problems: Problems): void {
  if (firstStrayByte === undefined || problems.has('not-utf8')) return;
  const { line } = store.locate(firstStrayByte);
  problems.add('not-utf8', 'bytes that are not UTF-8 were read as Windows-1252', { line });
}

/** What a file, a pipe and a directory have in common once they are open. */
export interface OpenInput {
  readonly store: Store;
  readonly bytesRead: number;
  readonly size: number | undefined;
  readonly isStalled: boolean;
  readonly isClosed: boolean;
  close(): void;
}

/** A file or pipe, whatever it was saved as, turned into clean UTF-8. */
export class Input implements OpenInput {
  readonly store: Store;
  /** How many bytes of the file or pipe itself have been read. */
  bytesRead = 0;
  /** Whether a pipe or a growing file has fallen silent. `text` yields a chunk then, even if it is empty. */
  isStalled = false;
  isClosed = false;

  private constructor(
    readonly name: string | undefined,
    private readonly source: ByteSource,
    private readonly stalls: StallWatch,
    store: Store | undefined,
  ) {
    this.store = store ?? new Store(source.file);
  }

  /** The text is kept in `store`, if one is given. */
  static async open(spec: InputSpec, options: InputOptions, store?: Store): Promise<Input> {
    const name = typeof spec === 'string' && spec !== '-' ? spec : undefined;
    const stalls = new StallWatch(options.stallMilliseconds ?? STALL_MILLISECONDS);
    return new Input(name, await openSource(spec, options.follow === true), stalls, store);
  }

  /** Undefined for a pipe or a growing file. */
  get size(): number | undefined {
    return this.source.size;
  }

  /** The text, in chunks that are in the store by the time they are yielded, and whose memory is reused. `inspect` is shown its first bytes. */
  async *text(problems: Problems, anchors: readonly Anchors[], inspect: (head: Buffer) => void): Chunks {
    let isDecoded = false;
    const decoded = decode(this.raw(), problems, (head, isAsSaved) => {
      isDecoded = !isAsSaved;
      inspect(head);
    });
    const cleaner = new Cleaner(anchors);
    const keep = (chunk: Buffer): Buffer => {
      this.store.append(chunk, cleaner.verbatim && !isDecoded);
      warnOfStrayByte(cleaner, this.store, problems);
      return chunk;
    };
    for await (const chunk of this.size === undefined ? this.stalls.watch(decoded) : decoded) {
      this.isStalled = chunk === STALL;
      yield keep(chunk === STALL ? cleaner.flush() : cleaner.push(chunk));
    }
    this.isStalled = false;
    if (!this.isClosed) yield keep(cleaner.end());
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.stalls.stop();
    this.store.close();
    this.source.close?.();
  }

  private async *raw(): Chunks {
    try {
      for await (const bytes of this.source.chunks) {
        this.bytesRead += bytes.length;
        yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      }
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new StopReading(
        'read-error',
        `reading failed after ${this.bytesRead} bytes: ${describeSystemError(error)}`,
      );
    }
  }
}
