import { InputError } from '../ir/problems.js';
import type { Timeline } from '../replay/timeline.js';
import { span } from '../text/span.js';
import { showMessage } from './actions/message.js';
import { refit } from './actions/panes.js';
import { Autopilot } from './autopilot.js';
import { open, type StartOptions } from './open.js';
import { reduce } from './reducer.js';
import type { Job } from './state/job.js';
import { NO_FUNCTION } from './state/no-function.js';
import type { Session } from './state/session.js';
import type { UiState } from './state/ui-state.js';
import type { Size } from './terminal/size.js';

/** After this long a delay is noticeable, so the footer says "working" and Esc cancels the key. */
const BUSY_AFTER_MILLISECONDS = 200;
/** A slice of work between looks at the keyboard: half a frame at 60 Hz. */
const BACKGROUND_MILLISECONDS = 8;
/** The first slice for a newly opened function: enough to finish a small one, so that no progress bar flashes by. */
const SETTLING_MILLISECONDS = 40;
/**
 * A slice before the first frame. There are no keys to answer yet, and short ones would give the scan half the time.
 */
const OPENING_MILLISECONDS = 150;

/** What the caller should do after a turn of the driver. */
export interface TurnResult {
  /** All waiting keys have taken effect, so the screen should be drawn now. */
  readonly answered: boolean;
  /** There is more to do without waiting for a key or for input. */
  readonly more: boolean;
}

/**
 * Feeds keys to the reducer in order, and gives the time between them to the session. Keys that arrive together are all
 * handled before anything is drawn, so a held key never queues up frames. It does no I/O.
 */
export class Driver {
  /** Undefined until enough has been read to show a function. */
  state: UiState | undefined;
  quit = false;
  private readonly keys: string[] = [];
  private readonly autopilot: Autopilot;
  /** Whether the job is the autopilot's, and not a key's. */
  private isUnasked = false;
  private job: Job<UiState> | undefined;
  private workedOn: Timeline | undefined;
  private copied: string | undefined;
  private jobStarted = performance.now();

  constructor(
    readonly session: Session,
    options: StartOptions,
    private size: Size,
  ) {
    const opening = (): Job<UiState> => open(session, options, () => this.size);
    this.autopilot = new Autopilot(session, opening);
    this.job = opening();
  }

  /** Whether a key, or the opening, is still being worked on. */
  get waiting(): boolean {
    return this.job !== undefined;
  }

  get busy(): boolean {
    return this.waiting && !this.isUnasked && performance.now() - this.jobStarted > BUSY_AFTER_MILLISECONDS;
  }

  /** Whether it should have a turn soon, even with no key and no input. */
  get isWatching(): boolean {
    return this.waiting || (this.state !== undefined && this.autopilot.isWatching(this.state));
  }

  press(key: string): void {
    this.autopilot.isTouched = true;
    // The key is for the screen that the user sees.
    if (this.isUnasked) this.abandon();
    const isTyping = this.state !== undefined && this.keys.length > 0;
    if (this.busy && key === 'q' && !isTyping) this.quit = true;
    else if (this.busy && key === 'Esc' && this.state) this.cancel(this.state);
    else this.keys.push(key);
  }

  /** The text that keys have copied since the last call, if any. */
  takeCopied(): string | undefined {
    const { copied } = this;
    this.copied = undefined;
    return copied;
  }

  resize(size: Size): void {
    this.size = size;
    if (this.state) this.state = refit({ ...this.state, size });
  }

  turn(): TurnResult {
    const started = performance.now();
    const slice = this.state ? BACKGROUND_MILLISECONDS : OPENING_MILLISECONDS;
    let answered = false;
    if (this.state && !this.job && this.keys.length === 0) {
      this.job = this.autopilot.next(this.state);
      this.isUnasked = this.job !== undefined;
      this.jobStarted = started;
    }
    while (!this.quit && (this.job || this.keys.length > 0)) {
      if (!this.job) {
        this.job = reduce(this.state as UiState, this.keys.shift() as string, this.session);
        this.jobStarted = performance.now();
      }
      const next = this.advance(this.job);
      if (next.done) {
        if (!this.state) this.autopilot.opened();
        this.job = undefined;
        this.isUnasked = false;
        if (next.value.copied && next.value.copied !== this.state?.copied) this.copied = next.value.copied.text;
        this.state = next.value.size === this.size ? next.value : refit({ ...next.value, size: this.size });
        this.quit = next.value.quit;
        answered = true;
      } else if (next.value === 'wait' || performance.now() - Math.max(started, this.jobStarted) > slice) {
        return { answered: false, more: next.value !== 'wait' };
      }
    }
    const timeline = this.state?.timeline;
    const deadline =
      performance.now() +
      (timeline === this.workedOn || !this.session.trace.scanned ? BACKGROUND_MILLISECONDS : SETTLING_MILLISECONDS);
    this.workedOn = timeline;
    let more = timeline !== undefined && !this.quit;
    while (timeline && more && performance.now() < deadline) more = this.session.work(timeline);
    return { answered, more };
  }

  /** Bad input ends the stepper only before its first screen. */
  private advance(job: Job<UiState>): IteratorResult<unknown, UiState> {
    try {
      return job.next();
    } catch (error) {
      if (!(error instanceof InputError) || !this.state) throw error;
      return { done: true, value: showMessage({ ...this.state, following: false }, [span(error.message, 'changed')]) };
    }
  }

  private abandon(): void {
    this.job?.return(this.state as UiState);
    this.job = undefined;
    this.isUnasked = false;
  }

  private cancel(state: UiState): void {
    this.abandon();
    this.keys.length = 0;
    const overlay = state.timeline === NO_FUNCTION ? state.overlay : undefined;
    this.state = showMessage({ ...state, overlay, count: '' }, 'cancelled');
  }
}
