import type { Line } from '../../text/span.js';

/** Work that a key has started and that goes on while other keys are handled. It ends with a message. */
export class Errand {
  isRunning = false;
  private report: (() => Line) | undefined;

  /** Whether it is running, or has ended and its message has not been taken. */
  get isOpen(): boolean {
    return this.isRunning || this.report !== undefined;
  }

  start(work: Promise<Line>): void {
    this.isRunning = true;
    const end = (report: () => Line): void => {
      this.isRunning = false;
      this.report = report;
    };
    work.then(
      (message) => end(() => message),
      (error: unknown) =>
        end(() => {
          throw error;
        }),
    );
  }

  /** The message, once. If the work failed, this throws its error, so that the stepper restores the terminal. */
  take(): Line | undefined {
    const { report } = this;
    this.report = undefined;
    return report?.();
  }
}
