import type { Problems } from '../ir/problems.js';
import { LIMITS, megabytes, StopReading } from './limits.js';

export type Chunks = AsyncIterable<Buffer>;

/** Decodes gzip and UTF-16. `inspect` gets the first bytes of the result, and whether nothing was decoded. */
export async function* decode(
  chunks: Chunks,
  problems: Problems,
  inspect: (head: Buffer, isAsSaved: boolean) => void,
): Chunks {
  let { head, all } = await peek(chunks, 16);
  const compressed = isGzip(head);
  if (compressed) ({ head, all } = await peek(gunzip(all, problems), 16));
  const order = utf16Order(head);
  if (order) ({ head, all } = await peek(fromUtf16(all, order), 16));
  inspect(head, !compressed && !order);
  yield* all;
}

/** Gathers at least `length` bytes, if there are that many, to be looked at before the whole is read on. */
async function peek(chunks: Chunks, length: number): Promise<{ head: Buffer; all: Chunks }> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head: Buffer = Buffer.alloc(0);
  while (head.length < length) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): Chunks {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head, all: all() };
}

const isGzip = (head: Buffer): boolean => head[0] === 0x1f && head[1] === 0x8b;

/** Whether bytes that are not text as they stand are text to `decode`. */
export const looksEncoded = (head: Buffer): boolean => utf16Order(head) !== undefined;

async function* gunzip(chunks: Chunks, problems: Problems): Chunks {
  const { createGunzip } = await import('node:zlib');
  const inflater = createGunzip({ chunkSize: 256 * 1024 });
  const output: Buffer[] = [];
  const ended = new Promise<Error | undefined>((resolve) => inflater.on('error', resolve).on('end', resolve));
  inflater.on('data', (chunk: Buffer) => output.push(chunk));
  let total = 0;
  function* drain(): Generator<Buffer> {
    for (const chunk of output.splice(0)) {
      total += chunk.length;
      if (total > LIMITS.decompressed) {
        throw new StopReading('too-large', `the gzip data expands past the limit of ${megabytes(LIMITS.decompressed)}`);
      }
      if (total > LIMITS.ratioFrom && total > inflater.bytesWritten * LIMITS.ratio) {
        throw new StopReading('too-large', `the gzip data expands past the limit of ${LIMITS.ratio} times its size`);
      }
      yield chunk;
    }
  }
  try {
    // Small writes bound what one write can expand to, and unlike a pipeline lose nothing that precedes an error.
    const slice = 32 * 1024;
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length && !inflater.destroyed; at += slice) {
        await new Promise((resolve) => {
          inflater.once('close', resolve).write(chunk.subarray(at, at + slice), () => {
            inflater.off('close', resolve);
            resolve(undefined);
          });
        });
        yield* drain();
      }
      if (inflater.destroyed) break;
    }
    inflater.end();
    const error = await ended;
    yield* drain();
    if (error) problems.add('bad-gzip', `the gzip data is cut off or damaged after ${total} bytes (${error.message})`);
  } finally {
    inflater.destroy();
  }
}

/** The UTF-16 byte order that a text has, by its mark or by the zero bytes of its first ASCII characters. */
function utf16Order(head: Buffer): 'le' | 'be' | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return head[2] === 0 && head[3] === 0 ? undefined : 'le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'be';
  const sample = head.toString('latin1', 0, 16);
  if (/^([\t\n\r -~]\0){8}/.test(sample)) return 'le';
  return /^(\0[\t\n\r -~]){8}/.test(sample) ? 'be' : undefined;
}

async function* fromUtf16(chunks: Chunks, order: 'le' | 'be'): Chunks {
  const decoder = new TextDecoder(`utf-16${order}`);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}
