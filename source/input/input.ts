import { closeSync, createReadStream, fstatSync, open, readSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { InputError, type Problems } from '../ir/problems.js';
import { Cleaner } from './clean.js';
import { type Chunks, fromUtf16, gunzip, isGzip, peek, utf16Order } from './decode.js';
import { StopReading } from './limits.js';
import { Store } from './store.js';

/** Large enough that a read costs little, and small enough to scan between two keys. */
const CHUNK = 256 * 1024;

/** A path (`-` is standard input), an open file, bytes, or a stream of them. */
export type InputSpec = string | { readonly descriptor: number } | Uint8Array | AsyncIterable<Uint8Array>;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or directory',
  ENOTDIR: 'no such file or directory',
  EACCES: 'permission denied',
  EISDIR: 'it is a directory',
};

export function describeSystemError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ''] ?? message;
}

/** Each chunk is overwritten by the next: fresh memory for each would cost more than reading it. */
function* fileChunks(descriptor: number): Generator<Buffer> {
  const chunk = Buffer.allocUnsafeSlow(CHUNK);
  for (let position = 0; ; ) {
    const count = readSync(descriptor, chunk, 0, CHUNK, position);
    if (count === 0) return;
    position += count;
    yield chunk.subarray(0, count);
  }
}

function* memoryChunks(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK) yield bytes.subarray(at, at + CHUNK);
}

interface Origin {
  readonly chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  readonly size?: number;
  /** The descriptor, if it is a regular file's. */
  readonly file?: number;
  close?(): void;
}

async function fromDescriptor(descriptor: number, owned: boolean): Promise<Origin> {
  const stats = fstatSync(descriptor);
  const close = (): void => (owned ? closeSync(descriptor) : undefined);
  if (stats.isFile()) return { chunks: fileChunks(descriptor), size: stats.size, file: descriptor, close };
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

async function originOf(spec: InputSpec): Promise<Origin> {
  if (spec instanceof Uint8Array) return { chunks: memoryChunks(spec), size: spec.length };
  if (spec === '-' || spec === '/dev/stdin') return fromDescriptor(0, false);
  if (typeof spec !== 'string') return 'descriptor' in spec ? fromDescriptor(spec.descriptor, false) : { chunks: spec };
  const descriptor = await promisify(open)(spec, 'r').catch((error: unknown) => {
    throw new InputError(describeSystemError(error));
  });
  return fromDescriptor(descriptor, true);
}

/** A file or pipe, whatever it was saved as, turned into clean UTF-8. */
export class Input {
  readonly store: Store;
  /** How many bytes of the file or pipe itself have been read. */
  bytesRead = 0;

  private constructor(
    readonly name: string | undefined,
    private readonly origin: Origin,
  ) {
    this.store = new Store(origin.file);
  }

  static async open(spec: InputSpec): Promise<Input> {
    return new Input(typeof spec === 'string' && spec !== '-' ? spec : undefined, await originOf(spec));
  }

  /** Undefined for a pipe. */
  get size(): number | undefined {
    return this.origin.size;
  }

  /** The text, in chunks that are in the store by the time they are yielded, and whose memory is reused. `inspect` is shown its first bytes. */
  async *text(problems: Problems, inspect: (head: Buffer) => void): Chunks {
    let { head, all } = await peek(this.raw(), 16);
    const compressed = isGzip(head);
    if (compressed) ({ head, all } = await peek(gunzip(all, problems), 16));
    const order = utf16Order(head);
    if (order) ({ head, all } = await peek(fromUtf16(all, order), 16));
    inspect(head);
    const cleaner = new Cleaner();
    let warned = false;
    const keep = (chunk: Buffer): Buffer => {
      this.store.append(chunk, cleaner.verbatim && !compressed && !order);
      if (!warned && cleaner.firstStrayByte !== undefined) {
        warned = true;
        const { line } = this.store.locate(cleaner.firstStrayByte);
        problems.add('not-utf8', 'bytes that are not UTF-8 were read as Windows-1252', { line });
      }
      return chunk;
    };
    for await (const chunk of all) yield keep(cleaner.push(chunk));
    yield keep(cleaner.end());
  }

  close(): void {
    this.store.close();
    this.origin.close?.();
  }

  private async *raw(): Chunks {
    try {
      for await (const bytes of this.origin.chunks) {
        this.bytesRead += bytes.length;
        yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      }
    } catch (error) {
      throw new StopReading(
        'read-error',
        `reading failed after ${this.bytesRead} bytes: ${describeSystemError(error)}`,
      );
    }
  }
}
