import type { FunctionSource } from '../../ir/source.js';
import { Checker } from '../../queries/check.js';
import type { Work } from '../../queries/work.js';
import type { Timeline } from '../../replay/timeline.js';
import { describeScan } from '../../text/describe.js';
import type { Trace } from '../../trace/trace.js';
import type { Job } from './job.js';

/** Events indexed between two looks at the clock: few enough that a key does not wait noticeably. */
const INDEX_BATCH_EVENTS = 5000;

export interface Progress {
  readonly label: string;
  /** From 0 to 1; undefined where the end is not known. */
  readonly fraction: number | undefined;
}

/** The trace behind the stepper, and the work on it that goes on between keys: parsing, indexing and checking. */
export class Session {
  /** The step at which each function was left. */
  readonly lastSteps = new WeakMap<FunctionSource, number>();
  private readonly checks = new WeakMap<Timeline, { checker: Checker; running: Work<void> | undefined }>();

  constructor(readonly trace: Trace) {}

  checker(timeline: Timeline): Checker {
    return this.check(timeline).checker;
  }

  /** Does one slice of the background work on a function. False if there is none to do for now. */
  work(timeline: Timeline): boolean {
    return timeline.touches.extend(INDEX_BATCH_EVENTS) || timeline.read(this.trace.scanned) || this.checkMore(timeline);
  }

  /** Parses a function until `enough` holds, or to its end. By default it does not wait for a pipe to end. */
  *read(timeline: Timeline, enough: () => boolean = () => false, waitsForPipe = false): Job<void> {
    const { trace } = this;
    while (!enough() && !timeline.complete) {
      if (timeline.touches.extend(INDEX_BATCH_EVENTS) || timeline.read(trace.scanned)) yield;
      else if (timeline.complete || (trace.size === undefined && !waitsForPipe)) return;
      else yield 'wait';
    }
  }

  *checkAll(timeline: Timeline): Job<void> {
    yield* this.read(timeline);
    while (this.checkMore(timeline)) yield;
  }

  /** What to show in the progress bar. Checking is shown only while a key is waiting for it. */
  progress(timeline: Timeline | undefined, isKeyWaiting = false): Progress | undefined {
    const { trace } = this;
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
