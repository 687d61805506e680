import type { Chunks } from './decode.js';

/** Longer than the gaps in a running compile's output, and short enough that a hang shows at once. */
export const STALL_MILLISECONDS = 250;

/** Stands among the chunks of an input where it has fallen silent. */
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
      // If it is this process that was busy, bytes are waiting, and are read between the timer and the immediate.
      if (milliseconds !== undefined) timer = setTimeout(() => setImmediate(giveUp), milliseconds);
      next.then(resolve, reject);
    }).finally(() => clearTimeout(timer));
  }
}
