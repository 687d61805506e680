import { refit, say } from './actions/place.js';
import { open, type StartOptions } from './open.js';
import { reduce } from './reducer.js';
import type { Session } from './session.js';
import type { Job, Size, UiState } from './state.js';

/** A key that takes longer than this is said to be working, and can be cancelled. */
const BUSY_AFTER_MILLISECONDS = 200;
const BACKGROUND_MILLISECONDS = 8;
const SETTLING_MILLISECONDS = 40;
const OPENING_MILLISECONDS = 150;

/** What a turn of the driver calls for. */
export interface Outcome {
  /** A key has taken effect, and all that came with it: the screen should show that now. */
  readonly answered: boolean;
  /** There is more to do without waiting for a key or for input. */
  readonly more: boolean;
}

/**
 * Feeds keys to the reducer in order, and gives the time between them to the session. Keys that arrive together are all
 * handled before anything is drawn, so a held key never queues up frames. It knows no terminal.
 */
export class Driver {
  /** Undefined until enough has been read to show a function. */
  state: UiState | undefined;
  quit = false;
  private readonly keys: string[] = [];
  private job: Job<UiState> | undefined;
  private workedOn: UiState['timeline'] | undefined;
  private jobStarted = performance.now();

  constructor(
    readonly session: Session,
    options: StartOptions,
    private size: Size,
  ) {
    this.job = open(session, options, () => this.size);
  }

  /** Whether a key, or the opening, is still being worked on. */
  get waiting(): boolean {
    return this.job !== undefined;
  }

  get busy(): boolean {
    return this.waiting && performance.now() - this.jobStarted > BUSY_AFTER_MILLISECONDS;
  }

  press(key: string): void {
    const isTyping = this.state !== undefined && this.keys.length > 0;
    if (this.busy && key === 'q' && !isTyping) this.quit = true;
    else if (this.busy && key === 'Esc' && this.state) this.cancel(this.state);
    else this.keys.push(key);
  }

  resize(size: Size): void {
    this.size = size;
    if (this.state) this.state = refit({ ...this.state, size });
  }

  turn(): Outcome {
    const started = performance.now();
    // Until the first frame there are no keys to keep alive, and the scan should not take half the time.
    const slice = this.state ? BACKGROUND_MILLISECONDS : OPENING_MILLISECONDS;
    let answered = false;
    while (!this.quit && (this.job || this.keys.length > 0)) {
      if (!this.job) {
        this.job = reduce(this.state as UiState, this.keys.shift() as string, this.session);
        this.jobStarted = performance.now();
      }
      const next = this.job.next();
      if (next.done) {
        this.job = undefined;
        this.state = next.value.size === this.size ? next.value : refit({ ...next.value, size: this.size });
        this.quit = next.value.quit;
        answered = true;
      } else if (next.value === 'wait' || performance.now() - Math.max(started, this.jobStarted) > slice) {
        return { answered: false, more: next.value !== 'wait' };
      }
    }
    // A small function is done with before it is first drawn, so that no progress bar flashes by.
    const timeline = this.state?.timeline;
    const deadline =
      performance.now() +
      (timeline === this.workedOn || !this.session.trace.scanned ? BACKGROUND_MILLISECONDS : SETTLING_MILLISECONDS);
    this.workedOn = timeline;
    let more = timeline !== undefined && !this.quit;
    while (timeline && more && performance.now() < deadline) more = this.session.work(timeline);
    return { answered, more };
  }

  private cancel(state: UiState): void {
    this.job = undefined;
    this.keys.length = 0;
    this.state = say({ ...state, overlay: undefined, count: '' }, 'cancelled');
  }
}
