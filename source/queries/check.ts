/** `irstep check`: runs the verifier after every pass, and finds the step that introduced or fixed each fault. */

import type { Id } from '../ir/body.js';
import type { Pass } from '../ir/pass.js';
import type { Rule } from '../ir/state.js';
import type { Timeline } from '../replay/timeline.js';
import { type FaultCode, keyOfPremise, type Premise, type Violation, verify } from './verifier.js';
import { finish, type Work } from './work.js';

/**
 * What the earlier states of a function show of the rules that its kinds of instructions have. The first state that
 * puts a premise to the test settles it.
 */
class Evidence {
  private readonly settled = new Map<string, boolean>();

  supports(premise: Premise): boolean {
    return !premise.isDoubtful && this.settled.get(keyOfPremise(premise)) === true;
  }

  /** Takes the keys of the premises that a state tested, and those of them that it broke. */
  learn(tested: Iterable<string>, broken: readonly Premise[]): void {
    const { settled } = this;
    for (const key of broken.filter(({ isDoubtful }) => !isDoubtful).map(keyOfPremise))
      if (!settled.has(key)) settled.set(key, false);
    for (const key of tested) if (!settled.has(key)) settled.set(key, true);
  }
}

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

/** A place that would be a fault if a kind of instruction had a rule, which nothing shows that it has. */
export interface Unchecked extends Pick<Fault, 'code' | 'pass' | 'message' | 'line'> {
  /** The end of the first pass that left it so. */
  readonly step: number;
  /** That kind of instruction. */
  readonly opcode: string;
}

const CLAIMS: Readonly<Record<Rule, string>> = {
  operands: 'defines no value in its own text',
  parameters: 'prints the arguments of its regions',
  isolated: 'uses no value from outside',
  order: 'has an order in its regions',
  arguments: 'passes every argument of its successors',
  terminator: 'ends its block',
};

const claimOf = ({ opcode, rule }: Premise): string => `${opcode} ${CLAIMS[rule]}`;

const groundsOf = ({ premises: [premise] }: Violation): string =>
  premise ? `; going by earlier dumps, ${claimOf(premise)}` : '';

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
 * Checks a function at the end of each pass; states inside a pass are broken by nature. When faults come or go between
 * two ends, their steps are found by bisection, for all at once. In a pass with hundreds of them, that stops early, and
 * each gets the last step of its remaining range that touches its instruction or operand.
 *
 * A rule that an instruction is not known to have is applied once its kind has kept it at the end of an earlier pass.
 */
export class Checker {
  /** In the order of their steps. */
  readonly faults: Fault[] = [];
  /** In the order of their steps, by the keys of their violations. */
  readonly unchecked = new Map<string, Unchecked>();
  private readonly evidence = new Evidence();
  private readonly open = new Map<string, { fault: Fault; violation: Violation }>();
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
      // A fault in the first dump of a log is no older than the pass that printed it, for all that the log shows.
      if (!pass)
        yield* this.checkRange(
          timeline.passes.find(({ first }) => first),
          0,
          timeline.opening,
        );
      // A quiet step can break something too, as when the predecessors of a Go block change places.
      else if (pass.to > pass.from + 1) yield* this.checkRange(pass, pass.from, pass.to);
      this.next++;
    }
  }

  private *checkRange(pass: Pass | undefined, from: number, to: number): Work<void> {
    const { open } = this;
    const { found, tested } = verify(this.timeline.stateAt(to));
    const now = new Map<string, Violation>();
    const broken: Premise[] = [];
    for (const [key, violation] of found) {
      const doubts = violation.premises.filter((premise) => !this.evidence.supports(premise));
      if (doubts.length === 0) now.set(key, violation);
      else if (!this.unchecked.has(key)) {
        const { code, line } = violation;
        const message = `${violation.message()}; it is not known that ${claimOf(doubts[0])}`;
        this.unchecked.set(key, { code, step: to, pass, message, line, opcode: doubts[0].opcode });
      }
      broken.push(...doubts);
    }
    this.evidence.learn(tested, broken);
    const changes: FaultChange[] = [];
    for (const [key, violation] of now)
      if (!open.has(key)) changes.push({ key, violation, isIntroduced: true, step: to });
    for (const [key, { violation }] of open)
      if (!now.has(key)) changes.push({ key, violation, isIntroduced: false, step: to });
    yield* this.bisect(from, to, changes);
    for (const { key, violation, isIntroduced, step } of changes.sort((a, b) => a.step - b.step)) {
      const fixed = open.get(key);
      if (isIntroduced) {
        const fault = {
          code: violation.code,
          step,
          pass,
          message: this.explain(violation, to) + groundsOf(violation),
          line: violation.line,
          resolvedAt: null,
        };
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

/** Checks a function that has been read to its end. */
export function check(timeline: Timeline): Checker {
  const checker = new Checker(timeline);
  finish(checker.run());
  return checker;
}
