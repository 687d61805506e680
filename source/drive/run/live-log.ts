import type { ReadOptions } from '../../dumps/format.js';
import { excerpt, InputError, type Problem, UnusableLog } from '../../ir/problems.js';
import { scanInTurns } from '../../trace/scan-in-turns.js';
import { Trace } from '../../trace/trace.js';
import { growing } from '../log-buffer.js';
import type { Recording } from '../recording.js';
import { type Outcome, PARTIAL_LOOPS } from './outcome.js';

/** A log that is scanned while the compiler writes it. */
export class LiveLog {
  readonly startedAt = performance.now();
  trace: Trace | undefined;
  /** True once the compiler has ended and all that it wrote has been scanned. */
  isRead = false;
  /** Why there is no log, or no more of it. A log with no dumps is no error. */
  error: InputError | undefined;
  private isClosed = false;

  constructor(
    readonly recording: Recording,
    /** The functions that it is for; undefined for all. */
    readonly names: readonly string[] | undefined,
  ) {}

  /** Scans to the end, and calls `changed` after each chunk. */
  async read(label: string, options: ReadOptions, changed: () => void): Promise<void> {
    const { recording } = this;
    const until = recording.done.catch(() => {});
    const { directory, log } = recording;
    // A compiler goes back and forth between the files of a directory, so none is whole before the end.
    if (directory) await until;
    if (!(directory && this.isClosed))
      this.trace = await Trace.begin(directory?.path ?? growing(log, until), {
        ...options,
        label,
        inOrderOfTime: true,
      });
    try {
      await scanInTurns(async () => {
        const more = (await this.trace?.scanMore()) ?? false;
        if (more) changed();
        return more;
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error instanceof UnusableLog) this.error = error;
    }
    await recording.done.catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      this.error = error;
    });
    this.isRead = true;
    changed();
  }

  /** What is wrong with it as a whole. `outcome` is that of the user's own command, if that has ended. */
  problems(outcome: Outcome | undefined): Problem[] {
    const { trace, error, isRead, names } = this;
    const problem = (code: string, message: string): Problem => ({ code, message, place: {}, count: 1 });
    const { failure, hasPartialLoops } = this.recording;
    const of = names?.length === 1 ? ` of ${excerpt(names[0], 200)}` : '';
    const failsAlone = failure !== undefined && outcome !== undefined && outcome.failure === undefined;
    return [
      ...(trace?.problemsOf() ?? []),
      ...(error ? [problem('no-log', error.message)] : []),
      ...(failsAlone ? [problem('log-failed', `the compile for the log${of} ${failure}; the log stops there`)] : []),
      ...(isRead && hasPartialLoops ? [problem('partial-loops', PARTIAL_LOOPS)] : []),
    ];
  }

  close(): void {
    this.isClosed = true;
    this.recording.stop();
    this.trace?.close();
  }
}
