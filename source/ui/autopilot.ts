import type { FunctionSource } from '../ir/source.js';
import { goToTail } from './actions/follow.js';
import { showMessage } from './actions/message.js';
import type { Job } from './state/job.js';
import type { Session } from './state/session.js';
import type { UiState } from './state/ui-state.js';

/** A log that is followed moves the screen at most this often, so that it can be read and keys get their turn. */
const FOLLOW_MILLISECONDS = 200;

// biome-ignore lint/correctness/useYield: a job that yields may be abandoned for a key, and the message lost
function* atOnce(state: UiState): Job<UiState> {
  return state;
}

/**
 * What the stepper does without a key, as its input grows. It follows the end. Until the
 * first key, it also goes to where the compiler crashes or hangs, and back if the hang was only a slow pass.
 */
export class Autopilot {
  /** Set by the first key. */
  isTouched = false;
  private isAtHang = false;
  private crashShown: FunctionSource | undefined;
  private followed = { at: 0, input: '' };

  constructor(
    private readonly session: Session,
    private readonly reopen: () => Job<UiState>,
  ) {}

  /** Notes what the first screen already shows. */
  opened(): void {
    this.crashShown = this.session.trace.crashedIn;
  }

  /** Whether time alone may give it something to do. */
  isWatching({ following }: UiState): boolean {
    const { trace, errand } = this.session;
    return trace.isStalled || errand.isOpen || (following && this.followed.input !== this.input);
  }

  next(state: UiState): Job<UiState> | undefined {
    const { session } = this;
    const { crashedIn } = session.trace;
    const message = state.overlay ? undefined : session.errand.take();
    if (message) return atOnce(showMessage(state, message));
    if (state.following) return state.overlay ? undefined : this.follow(state);
    if (this.isTouched || (crashedIn === this.crashShown && session.isHanging === this.isAtHang)) return undefined;
    this.crashShown = crashedIn;
    this.isAtHang = session.isHanging;
    return this.isAtHang ? goToTail({ ...state, overlay: undefined }, session) : this.reopen();
  }

  /** Differs whenever the log may have a new end. */
  private get input(): string {
    const { bytesRead, isStalled, scanned } = this.session.trace;
    return `${bytesRead} ${isStalled} ${scanned}`;
  }

  private follow(state: UiState): Job<UiState> | undefined {
    const { input, followed } = this;
    if (input === followed.input || performance.now() - followed.at < FOLLOW_MILLISECONDS) return undefined;
    this.followed = { at: performance.now(), input };
    return goToTail(state, this.session);
  }
}
