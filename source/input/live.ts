/** Waits for input that is still being written: a growing file, or a pipe that falls silent. */

import { fstatSync, readSync, statSync } from 'node:fs';
import { InputError } from '../ir/problems.js';
import type { Chunks } from './decode.js';
import { CHUNK, TAIL_BYTES } from './limits.js';

/** In milliseconds. The polling interval doubles while the file is quiet, so that following it costs almost nothing. */
const [SHORTEST_WAIT, LONGEST_WAIT] = [4, 100];

/** Reads a regular file while another process writes it. */
export class GrowingFile {
  private position = 0;
  private tail = Buffer.alloc(0);
  private isComplete = false;
  private isStopped = false;
  private wake = (): void => {};

  /** The file is complete once `until` has settled. With a `path`, it is an error if that comes to name another file. */
  constructor(
    private readonly descriptor: number,
    private readonly path: string | undefined,
    until: Promise<unknown> | undefined,
    private readonly settledSize: () => number = () => Infinity,
  ) {
    const complete = (): void => {
      this.isComplete = true;
      this.wake();
    };
    until?.then(complete, complete);
  }

  /** Each chunk is overwritten by the next. */
  async *chunks(): AsyncGenerator<Buffer> {
    const buffer = Buffer.allocUnsafeSlow(TAIL_BYTES + CHUNK);
    for (let wait = SHORTEST_WAIT; !this.isStopped; ) {
      const chunk = this.read(buffer);
      if (chunk.length > 0) {
        wait = SHORTEST_WAIT;
        yield chunk;
      } else if (this.isComplete) {
        return;
      } else {
        this.refuseIfReplaced();
        await this.sleep(wait);
        wait = Math.min(2 * wait, LONGEST_WAIT);
      }
    }
  }

  stop(): void {
    this.isStopped = true;
    this.wake();
  }

  /** Also rereads the last known bytes, to notice a file that was truncated and has since outgrown its old size. */
  private read(buffer: Buffer): Buffer {
    const known = this.tail.length;
    const wanted = Math.max(0, Math.min(CHUNK, this.settledSize() - this.position));
    const bytes = buffer.subarray(0, readSync(this.descriptor, buffer, 0, known + wanted, this.position - known));
    if (!bytes.subarray(0, known).equals(this.tail))
      throw new InputError('the file was truncated or written over while it was being followed; open it again');
    this.position += bytes.length - known;
    if (bytes.length > known) this.tail = Buffer.from(bytes.subarray(-TAIL_BYTES));
    return bytes.subarray(known);
  }

  private refuseIfReplaced(): void {
    const named = this.path === undefined ? undefined : statSync(this.path, { throwIfNoEntry: false });
    if (!named) return;
    const { ino, dev } = fstatSync(this.descriptor);
    if (named.ino !== ino || named.dev !== dev)
      throw new InputError('the file was replaced by another while it was being followed; open it again');
  }

  private sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, milliseconds);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

/** Longer than the gaps in a running compile's output, and short enough that a hang shows at once. */
export const STALL_MILLISECONDS = 250;

/** Is yielded in place of a chunk when the input has fallen silent. */
export const STALL = Symbol('stall');

/** Waits for the chunks of a pipe or a growing file, and says when they are slow to come. */
export class StallWatch {
  private isStopped = false;
  private interrupt = (): void => {};

  constructor(private readonly milliseconds: number) {}

  /** The chunks, with one `STALL` for each silence. */
  async *watch(chunks: Chunks): AsyncGenerator<Buffer | typeof STALL> {
    const iterator = chunks[Symbol.asyncIterator]();
    try {
      while (!this.isStopped) {
        const next = iterator.next();
        let result = await this.wait(next, this.milliseconds);
        if (!result && !this.isStopped) {
          yield STALL;
          if (!this.isStopped) result = await this.wait(next);
        }
        if (!result || result.done) return;
        yield result.value;
      }
    } finally {
      // It is not awaited, because it queues behind a read that may never end.
      iterator.return?.().catch(() => {});
    }
  }

  /** Ends the chunks, even in the middle of a wait. */
  stop(): void {
    this.isStopped = true;
    this.interrupt();
  }

  /** Undefined if the time runs out, or the watch is stopped. */
  private wait<Result>(next: Promise<Result>, milliseconds?: number): Promise<Result | undefined> {
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Result | undefined>((resolve, reject) => {
      const giveUp = (): void => resolve(undefined);
      this.interrupt = giveUp;
      // If this process was merely busy, bytes are waiting. They are read between the timer and the immediate.
      if (milliseconds !== undefined) timer = setTimeout(() => setImmediate(giveUp), milliseconds);
      next.then(resolve, reject);
    }).finally(() => clearTimeout(timer));
  }
}
