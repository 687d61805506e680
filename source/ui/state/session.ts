import type { FunctionSource } from '../../ir/source.js';
import { Checker } from '../../queries/check.js';
import type { Work } from '../../queries/work.js';
import type { Timeline } from '../../replay/timeline.js';
import { describeScan } from '../../text/describe.js';
import type { Feed } from '../../trace/feed.js';
import type { Origin } from '../../trace/origin.js';
import { Errand } from './errand.js';
import type { Job } from './job.js';

/** Events indexed between two looks at the clock: few enough that a key does not wait noticeably. */
const INDEX_BATCH_EVENTS = 5000;

/** A pass on a large function takes up to about a second. */
const HANGING_MILLISECONDS = 1500;

export interface Progress {
  readonly label: string;
  /** From 0 to 1; undefined where the end is not known. */
  readonly fraction: number | undefined;
}

/** The trace behind the stepper, and the work on it that goes on between keys: parsing, indexing and checking. */
export class Session {
  /** The step at which each function was left. */
  readonly lastSteps = new WeakMap<FunctionSource, number>();
  readonly errand = new Errand();
  private readonly checks = new WeakMap<Timeline, { checker: Checker; running: Work<void> | undefined }>();
  private silent: { bytesRead: number; since: number } | undefined;

  constructor(
    readonly trace: Feed,
    readonly origin?: Origin,
  ) {}

  checker(timeline: Timeline): Checker {
    return this.check(timeline).checker;
  }

  /** Does one slice of the background work on a function. False if there is none to do for now. */
  work(timeline: Timeline): boolean {
    return timeline.touches.extend(INDEX_BATCH_EVENTS) || this.readMore(timeline) || this.checkMore(timeline);
  }

  /** The history of a function, once there is a log of it. */
  *timelineOf(source: FunctionSource): Job<Timeline> {
    const { trace } = this;
    try {
      while (trace.compiler?.request(source) === false) yield 'wait';
    } finally {
      trace.compiler?.withdraw(source);
    }
    return trace.peek(source);
  }

  /**
   * Parses a function until `enough` holds, or to its end. It waits for a file to be scanned and for a compile of
   * irstep's own to go on, but by default not for a pipe.
   */
  *read(timeline: Timeline, enough: () => boolean = () => false, waitsForPipe = false): Job<void> {
    const { trace } = this;
    const willGoOn = (): boolean => (trace.compiler ? !this.isHanging : trace.size !== undefined);
    while (!enough() && !timeline.complete) {
      if (timeline.touches.extend(INDEX_BATCH_EVENTS) || this.readMore(timeline)) yield;
      else if (timeline.complete || !(willGoOn() || (waitsForPipe && !this.isHanging))) return;
      else yield 'wait';
    }
  }

  /** Parses all that has arrived of a function. */
  *catchUp(timeline: Timeline): Job<void> {
    while (timeline.touches.extend(INDEX_BATCH_EVENTS) || this.readMore(timeline)) yield;
  }

  /** For how many milliseconds the input has been silent. */
  get silence(): number {
    const { isStalled, bytesRead } = this.trace;
    if (!isStalled || bytesRead !== this.silent?.bytesRead)
      this.silent = isStalled ? { bytesRead, since: performance.now() } : undefined;
    return this.silent ? performance.now() - this.silent.since : 0;
  }

  /** Whether the compiler has shown a pass, and then been silent for so long that the user will ask where it is. */
  get isHanging(): boolean {
    return this.silence > HANGING_MILLISECONDS && this.trace.latest !== undefined;
  }

  *checkAll(timeline: Timeline): Job<void> {
    yield* this.read(timeline);
    while (this.checkMore(timeline)) yield;
  }

  /** What to show in the progress bar. Checking is shown only while a key is waiting for it. */
  progress(timeline: Timeline | undefined, isKeyWaiting = false): Progress | undefined {
    const { trace } = this;
    const silence = this.silence > HANGING_MILLISECONDS ? `silent for ${Math.floor(this.silence / 1000)} s` : undefined;
    const label = silence ?? trace.compiler?.activity;
    if (label !== undefined) return { label, fraction: undefined };
    if (!trace.scanned)
      return { label: describeScan(trace), fraction: trace.size ? trace.bytesRead / trace.size : undefined };
    if (!timeline || (timeline.complete && !isKeyWaiting)) return undefined;
    const [doing, fraction] = timeline.complete
      ? ['checking', this.checker(timeline).progress]
      : ['reading', timeline.progress];
    return fraction === 1 && timeline.complete
      ? undefined
      : { label: `${doing} ${Math.floor(fraction * 100)}%`, fraction };
  }

  private readMore(timeline: Timeline): boolean {
    return timeline.read(this.trace.scanned && !this.trace.compiler);
  }

  private check(timeline: Timeline): { checker: Checker; running: Work<void> | undefined } {
    const check = this.checks.get(timeline) ?? { checker: new Checker(timeline), running: undefined };
    this.checks.set(timeline, check);
    return check;
  }

  private checkMore(timeline: Timeline): boolean {
    const check = this.check(timeline);
    check.running ??= check.checker.run();
    if (check.running.next().done) check.running = undefined;
    return check.running !== undefined;
  }
}
