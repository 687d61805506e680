import { setImmediate, setTimeout } from 'node:timers/promises';
import { InputError } from '../ir/problems.js';
import type { LogFile } from './log-file.js';
import { sleep } from './process-groups.js';
import { writingTo } from './user-files.js';

/** The wait before a full pipe is tried again: enough not to spin, too short to starve its reader. */
const RETRY_MILLISECONDS = 1;
/** After a signal, a pipe that takes nothing for this long is given up, as no second signal could end the wait. */
const STALLED_MILLISECONDS = 2000;

/** A save in steps. Each yields whether it got any further. It returns a warning if it leaves an earlier save. */
export type Saving = Generator<boolean, string | undefined>;

/** Where `--save` keeps what the compiler logs. It is written once, and only with a log that has a function. */
export abstract class Saved {
  private saving: Saving | undefined;

  constructor(readonly path: string) {}

  /** For a log that is known to have a function. A signal may come between two steps; `salvage` then does the rest. */
  async write(log: LogFile): Promise<string | undefined> {
    this.saving ??= this.save(log);
    for (;;) {
      const { done, value } = this.advance();
      if (done) return value;
      await (value ? setImmediate() : setTimeout(RETRY_MILLISECONDS));
    }
  }

  /** Keeps what there is of a log when irstep is interrupted. It returns a warning if that fails. */
  salvage(log: LogFile): string | undefined {
    try {
      if (!this.saving && !this.hasFunction(log)) return undefined;
      this.saving ??= this.save(log);
      for (let deadline = Date.now() + STALLED_MILLISECONDS; Date.now() < deadline; ) {
        const { done, value } = this.advance();
        if (done) return value;
        if (value) deadline = Date.now() + STALLED_MILLISECONDS;
        else sleep(RETRY_MILLISECONDS);
      }
      return `nothing reads ${this.path}`;
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  }

  abstract hasFunction(log: LogFile): boolean;

  protected abstract save(log: LogFile): Saving;

  private advance(): IteratorResult<boolean, string | undefined> {
    return writingTo(this.path, () => (this.saving as Saving).next());
  }
}
