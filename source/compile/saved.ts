import { setImmediate, setTimeout } from 'node:timers/promises';
import { InputError } from '../ir/problems.js';
import type { LogFile } from './log-file.js';
import { sleep } from './process-groups.js';
import { writingTo } from './user-files.js';

/** The wait before a full pipe is tried again: enough not to spin, too short to starve its reader. */
const RETRY_MILLISECONDS = 1;
/** After a signal, a pipe that takes nothing for this long is given up, as no second signal could end the wait. */
const STALLED_MILLISECONDS = 2000;

/** A save in steps. Each yields whether it got any further. */
export type Saving = Generator<boolean, void>;

/** Where `--save` keeps what the compiler logs. It is written once, and only with a log that has a function. */
export abstract class Saved {
  private saving: Saving | undefined;

  constructor(readonly path: string) {}

  /** For a log that is known to have a function. A signal may come between two steps; `salvage` then does the rest. */
  async write(log: LogFile): Promise<void> {
    this.saving ??= this.save(log);
    for (let step = this.advance(); !step.done; step = this.advance())
      await (step.value ? setImmediate() : setTimeout(RETRY_MILLISECONDS));
  }

  /** Keeps what there is of a log when irstep is interrupted. It returns why it could not, if that is an error. */
  salvage(log: LogFile): string | undefined {
    try {
      if (!this.saving && !this.hasFunction(log)) return undefined;
      this.saving ??= this.save(log);
      let deadline = Date.now() + STALLED_MILLISECONDS;
      for (let step = this.advance(); !step.done; step = this.advance()) {
        if (step.value) deadline = Date.now() + STALLED_MILLISECONDS;
        else if (Date.now() > deadline) return `nothing reads ${this.path}`;
        else sleep(RETRY_MILLISECONDS);
      }
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  }

  abstract hasFunction(log: LogFile): boolean;

  protected abstract save(log: LogFile): Saving;

  private advance(): IteratorResult<boolean, void> {
    return writingTo(this.path, () => (this.saving as Saving).next());
  }
}
