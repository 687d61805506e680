import type { FunctionSource } from '../ir/source.js';
import { Checker } from '../queries/check.js';
import type { Work } from '../queries/work.js';
import type { Timeline } from '../replay/timeline.js';
import { describeScan } from '../text/describe.js';
import type { Trace } from '../trace/trace.js';
import type { Job } from './state.js';

const INDEXED_AT_A_TIME = 5000;

export interface Progress {
  readonly label: string;
  /** From 0 to 1; undefined where the end is not known. */
  readonly share: number | undefined;
}

/** The trace behind the stepper, and the work on it that goes on between keys: parsing, indexing and checking. */
export class Session {
  /** The step at which each function was left. */
  readonly visited = new WeakMap<FunctionSource, number>();
  private readonly checks = new WeakMap<Timeline, { checker: Checker; running: Work<void> | undefined }>();

  constructor(readonly trace: Trace) {}

  checker(timeline: Timeline): Checker {
    return this.check(timeline).checker;
  }

  /** Does a little of what is left to do for a function. False if there is nothing, for now. */
  work(timeline: Timeline): boolean {
    return timeline.touches.extend(INDEXED_AT_A_TIME) || timeline.read(this.trace.scanned) || this.checkMore(timeline);
  }

  /** Parses a function until `enough` holds, or to its end. Of a pipe, which may never end, what has come will do. */
  *read(timeline: Timeline, enough: () => boolean = () => false, patient = false): Job<void> {
    const { trace } = this;
    while (!enough() && !timeline.complete) {
      if (timeline.touches.extend(INDEXED_AT_A_TIME) || timeline.read(trace.scanned)) yield;
      else if (timeline.complete || (trace.size === undefined && !patient)) return;
      else yield 'wait';
    }
  }

  *checkAll(timeline: Timeline): Job<void> {
    yield* this.read(timeline);
    while (this.checkMore(timeline)) yield;
  }

  /** Checking goes on unannounced, unless a key `isAwaited`. */
  progress(timeline: Timeline | undefined, isAwaited = false): Progress | undefined {
    const { trace } = this;
    if (!trace.scanned)
      return { label: describeScan(trace), share: trace.size ? trace.bytesRead / trace.size : undefined };
    if (!timeline || (timeline.complete && !isAwaited)) return undefined;
    const [doing, share] = timeline.complete
      ? ['checking', this.checker(timeline).progress]
      : ['reading', timeline.progress];
    return share === 1 && timeline.complete ? undefined : { label: `${doing} ${Math.floor(share * 100)}%`, share };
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
