/** `irstep check`: runs the verifier after every pass, and finds the step that introduced or fixed each fault. */

import type { Id } from '../ir/names.js';
import type { Pass } from '../ir/pass.js';
import type { Rule } from '../ir/state.js';
import type { Timeline } from '../replay/timeline.js';
import { type Assumption, type FaultCode, keyOfAssumption, type Violation, verify } from './verifier.js';
import type { Work } from './work.js';

export interface Fault {
  readonly code: FaultCode;
  /** The step that introduced it, and the pass that left it in place. */
  readonly step: number;
  readonly pass: Pass | undefined;
  readonly message: string;
  /** The instruction or block at fault. */
  readonly line: Id;
  /** The step that fixed it. */
  resolvedAt: number | null;
}

/** A possible fault, which depends on a rule that is not known to apply to an operation. */
export interface Unchecked extends Pick<Fault, 'code' | 'pass' | 'message' | 'line'> {
  /** The last step of the first pass after which it shows. */
  readonly step: number;
  /** The operation that the rule may not apply to. */
  readonly opcode: string;
}

const RULE_TEXTS: Readonly<Record<Rule, string>> = {
  operands: 'uses every value that it names, rather than defining it',
  parameters: 'prints the arguments of its regions',
  isolated: 'is isolated from above',
  order: 'requires definitions before uses in its regions',
  arguments: 'passes every argument of its successors',
  terminator: 'is a terminator',
};

const describeAssumption = ({ opcode, rule }: Assumption): string => `${opcode} ${RULE_TEXTS[rule]}`;

const evidenceNote = ({ assumptions: [assumption] }: Violation): string =>
  assumption ? `; judging by earlier dumps, ${describeAssumption(assumption)}` : '';

/** A fault that a pass introduces or fixes. */
interface FaultChange {
  readonly key: string;
  readonly violation: Violation;
  readonly isIntroduced: boolean;
  step: number;
}

/** How many states inside one pass may be checked, to find the steps of its faults. */
const PROBES_PER_PASS = 100;

/**
 * Checks a function at the end of each pass, since states inside a pass are expected to be invalid. When faults appear
 * or disappear during a pass, one bisection finds the steps of all of them. With hundreds of faults it stops early, and
 * each gets the last step in its remaining range that touches its instruction or operand.
 *
 * A rule that is not known to apply to an operation is enforced once that operation has obeyed it after an earlier
 * pass.
 */
export class Checker {
  /** In the order of their steps. */
  readonly faults: Fault[] = [];
  /** In the order of their steps, by the keys of their violations. */
  readonly unchecked = new Map<string, Unchecked>();
  /** Whether each assumption holds, by its key. The first state that tests an assumption decides it. */
  private readonly decided = new Map<string, boolean>();
  private readonly open = new Map<string, { fault: Fault; violation: Violation }>();
  /** The pass to check next; -1 stands for the building of the function. */
  private next = -1;

  constructor(private readonly timeline: Timeline) {}

  /** The share of the passes read so far that is checked. */
  get progress(): number {
    return (this.next + 1) / (this.timeline.passes.length + 1);
  }

  /** Checks every pass that has been fully read. It must not be abandoned half way, nor run twice at once. */
  *run(): Work<void> {
    const { timeline } = this;
    while (this.next < timeline.passes.length - (timeline.complete ? 0 : 1)) {
      const pass: Pass | undefined = timeline.passes[this.next];
      // As far as the log shows, a fault in its first dump comes from the pass that printed it.
      const blamed = pass ?? timeline.passes.find(({ first }) => first);
      if (!pass) yield* this.checkRange(blamed, 0, timeline.opening);
      // A quiet step can break something too, as when the predecessors of a Go block change places.
      else if (pass.to > pass.from + 1) yield* this.checkRange(pass, pass.from, pass.to);
      this.next++;
    }
  }

  private *checkRange(pass: Pass | undefined, from: number, to: number): Work<void> {
    const { open, decided } = this;
    const { found, tested } = verify(this.timeline.stateAt(to));
    const now = new Map<string, Violation>();
    for (const [key, violation] of found) {
      const unsupported = violation.assumptions.filter(
        (each) => each.isDoubtful || !decided.get(keyOfAssumption(each)),
      );
      if (unsupported.length === 0) now.set(key, violation);
      else if (!this.unchecked.has(key)) {
        const { code, line } = violation;
        const message = `${violation.message()}; it is not known that ${describeAssumption(unsupported[0])}`;
        this.unchecked.set(key, { code, step: to, pass, message, line, opcode: unsupported[0].opcode });
      }
      for (const each of unsupported) if (!each.isDoubtful) decided.set(keyOfAssumption(each), false);
    }
    for (const key of tested) if (!decided.has(key)) decided.set(key, true);
    const changes: FaultChange[] = [];
    for (const [key, violation] of now)
      if (!open.has(key)) changes.push({ key, violation, isIntroduced: true, step: to });
    for (const [key, { violation }] of open)
      if (!now.has(key)) changes.push({ key, violation, isIntroduced: false, step: to });
    yield* this.bisect(from, to, changes);
    for (const { key, violation, isIntroduced, step } of changes.sort((a, b) => a.step - b.step)) {
      const fixed = open.get(key);
      if (isIntroduced) {
        const message = this.explain(violation, to) + evidenceNote(violation);
        const fault = { code: violation.code, step, pass, message, line: violation.line, resolvedAt: null };
        open.set(key, { fault, violation });
        this.faults.push(fault);
      } else if (fixed) {
        fixed.fault.resolvedAt = step;
        open.delete(key);
      }
    }
    yield;
  }

  private *bisect(start: number, end: number, all: FaultChange[]): Work<void> {
    const ranges = [{ from: start, to: end, changes: all }];
    let probes = 0;
    for (const { from, to, changes } of ranges) {
      if (changes.length === 0 || to - from <= 1 || probes++ >= PROBES_PER_PASS) {
        for (const change of changes) change.step = this.lastTouch(change.violation, from, to);
        continue;
      }
      const middle = (from + to) >>> 1;
      const there = verify(this.timeline.stateAt(middle)).found;
      const hasHappened = ({ key, isIntroduced }: FaultChange): boolean => there.has(key) === isIntroduced;
      ranges.push(
        { from, to: middle, changes: changes.filter(hasHappened) },
        { from: middle, to, changes: changes.filter((change) => !hasHappened(change)) },
      );
      yield;
    }
  }

  private lastTouch({ line, subject }: Violation, from: number, to: number): number {
    const touches = to - from > 1 ? [line, subject].flatMap((id) => this.timeline.touches.changesOf(id)) : [];
    const last = touches.reduce((latest, { step }) => (step <= to ? Math.max(latest, step) : latest), from);
    return last > from ? last : to;
  }

  private explain({ code, subject, message }: Violation, step: number): string {
    if (code !== 'undefined-value') return message();
    const removal = this.timeline.touches
      .changesOf(subject)
      .findLast((touch) => touch.step <= step && !touch.edit.quiet);
    return message(removal?.step);
  }
}
