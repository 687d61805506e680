import type { ReadOptions } from '../../dumps/format.js';
import { excerpt, InputError, type Problem, UnusableLog } from '../../ir/problems.js';
import { scanInTurns } from '../../trace/scan-in-turns.js';
import { Trace } from '../../trace/trace.js';
import type { Recording } from '../recording.js';

/** A problem that has no place in the log. */
export const compileProblem = (code: string, message: string): Problem => ({ code, message, place: {}, count: 1 });

/** A log that is scanned while the compiler writes it. */
export class LiveLog {
  readonly startedAt = performance.now();
  trace: Trace | undefined;
  /** True once the compiler has ended and all that it wrote has been scanned. */
  isRead = false;
  /** Why there is no log, or no more of it. A log with no dumps is no error. */
  error: InputError | undefined;
  /** How many of its functions have been linked to those in the picker. */
  linked = 0;
  private isClosed = false;

  constructor(
    readonly recording: Recording,
    /** The functions that it is for; undefined for all. */
    readonly names: readonly string[] | undefined,
  ) {}

  /** Scans to the end, and calls `changed` after each chunk. */
  async read(label: string, options: ReadOptions, changed: () => void): Promise<void> {
    const { recording } = this;
    const input = await recording.input();
    if (!(recording.directory && this.isClosed))
      this.trace = await Trace.begin(input, { ...options, label, inOrderOfTime: true });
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

  /** The problems of the log as a whole. A failure of its compile is one only if the user's own command has succeeded. */
  problems(hasRealSucceeded: boolean): Problem[] {
    const { trace, error, isRead, names } = this;
    const { failure, warning } = this.recording;
    const of = names?.length === 1 ? ` of ${excerpt(names[0], 200)}` : '';
    const stopped = `the compile for the log${of} ${failure}; the log stops there`;
    return [
      ...(trace?.problemsOf() ?? []),
      ...(error ? [compileProblem('no-log', error.message)] : []),
      ...(failure !== undefined && hasRealSucceeded ? [compileProblem('log-failed', stopped)] : []),
      ...(isRead && warning ? [compileProblem(warning.code, warning.message)] : []),
    ];
  }

  close(): void {
    this.isClosed = true;
    this.recording.stop();
    this.trace?.close();
  }
}
