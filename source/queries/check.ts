import type { Id } from '../ir/ids.js';
import type { Pass } from '../ir/pass.js';
import type { Timeline } from '../replay/timeline.js';
import { type FaultCode, type Violation, violationsOf } from './faults.js';
import { finish, type Work } from './work.js';

export interface Fault {
  readonly code: FaultCode;
  /** The step that introduced it, and the pass that left it in place. */
  readonly step: number;
  readonly pass: Pass | undefined;
  readonly message: string;
  /** The instruction or block at fault. */
  readonly line: Id;
  /** The step that mended it. */
  resolvedAt: number | null;
}

/**
 * Checks a function at the end of each pass; states inside a pass are broken by nature. When a fault comes or goes
 * between two ends, the step is found by bisection, for all such faults at once.
 */
export class Checker {
  /** In the order of their steps. */
  readonly faults: Fault[] = [];
  private readonly open = new Map<string, Fault>();
  /** The pass to check next; -1 stands for the building of the function. */
  private next = -1;

  constructor(private readonly timeline: Timeline) {}

  /** The share of the passes read so far that is checked. */
  get progress(): number {
    return (this.next + 1) / (this.timeline.passes.length + 1);
  }

  /** Checks every pass that has been read to its end. It must not be abandoned half way, nor run twice at once. */
  *run(): Work<void> {
    const { timeline } = this;
    while (this.next < timeline.passes.length - (timeline.complete ? 0 : 1)) {
      const pass: Pass | undefined = timeline.passes[this.next];
      if (!pass) yield* this.checkStretch(undefined, 0, timeline.opening);
      // A quiet step can break something too, as when the predecessors of a Go block change places.
      else if (pass.to > pass.from + 1) yield* this.checkStretch(pass, pass.from, pass.to);
      this.next++;
    }
  }

  private *checkStretch(pass: Pass | undefined, from: number, to: number): Work<void> {
    const { open, timeline } = this;
    const now = violationsOf(timeline.stateAt(to));
    const keys = [
      ...[...now.keys()].filter((key) => !open.has(key)),
      ...[...open.keys()].filter((key) => !now.has(key)),
    ];
    const steps = new Map<string, number>();
    yield* this.bisect(from, to, keys, now, steps);
    for (const [key, step] of [...steps].sort((a, b) => a[1] - b[1])) {
      const violation = now.get(key);
      if (violation) {
        const fault = {
          code: violation.code,
          step,
          pass,
          message: this.explain(violation, to),
          line: violation.line,
          resolvedAt: null,
        };
        open.set(key, fault);
        this.faults.push(fault);
      } else {
        (open.get(key) as Fault).resolvedAt = step;
        open.delete(key);
      }
    }
    yield;
  }

  /** Each of `keys` is at `to` as it is in `end`, and at `from` is not. */
  private *bisect(
    from: number,
    to: number,
    keys: string[],
    end: ReadonlyMap<string, Violation>,
    steps: Map<string, number>,
  ): Work<void> {
    if (keys.length === 0) return;
    if (to - from <= 1) {
      for (const key of keys) steps.set(key, to);
      return;
    }
    const middle = (from + to) >>> 1;
    const there = violationsOf(this.timeline.stateAt(middle));
    const [early, late] = [true, false].map((settled) =>
      keys.filter((key) => (there.has(key) === end.has(key)) === settled),
    );
    yield;
    yield* this.bisect(from, middle, early, end, steps);
    yield* this.bisect(middle, to, late, end, steps);
  }

  private explain({ code, subject, message }: Violation, step: number): string {
    if (code !== 'undefined-value') return message;
    const removal = this.timeline.touches
      .changesOf(subject)
      .findLast((touch) => touch.step <= step && !touch.edit.quiet);
    return removal ? message.replace(/is not defined$/, `was removed at step ${removal.step}`) : message;
  }
}

/** The faults of a function that has been read to its end. */
export function check(timeline: Timeline): Fault[] {
  const checker = new Checker(timeline);
  finish(checker.run());
  return checker.faults;
}
