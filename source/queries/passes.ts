import { BETWEEN_DUMPS, type Pass } from '../ir/pass.js';
import type { Timeline } from '../replay/timeline.js';
import { type Counts, countChanges, type Diff, diffSteps } from './diff.js';

export interface PassSummary extends Counts {
  /** Whether the function differs at the pass's end from what it was at its start. */
  readonly differs: boolean;
  /** The number of instructions after it. */
  readonly size: number;
}

const summaries = new WeakMap<Pass, { to: number; summary: PassSummary }>();

export function summarize(diff: Diff): PassSummary {
  return { ...countChanges(diff), differs: diff.changes.length > 0, size: diff.to.size };
}

/** Whether any step of the pass changes something. It may still undo its own work. */
export function hasChangingStep({ events }: Timeline, { from, to }: Pass): boolean {
  for (let step = from; step < to; step++) if (!events[step].quiet) return true;
  return false;
}

export function summaryOf(timeline: Timeline, pass: Pass): PassSummary {
  const known = summaries.get(pass);
  if (known?.to === pass.to) return known.summary;
  const summary = summarize(diffSteps(timeline, pass.from, pass.to));
  summaries.set(pass, { to: pass.to, summary });
  return summary;
}

const changesSomething = (timeline: Timeline, pass: Pass): boolean =>
  hasChangingStep(timeline, pass) && summaryOf(timeline, pass).differs;

/** The nearest pass that changes something and ends after (`direction` 1) or before (-1) `step`. */
export function changingPass(timeline: Timeline, step: number, direction: 1 | -1): Pass | undefined {
  const { passes } = timeline;
  for (let at = Math.max(0, timeline.passPositionAt(step)); at >= 0 && at < passes.length; at += direction) {
    if ((passes[at].to - step) * direction > 0 && changesSomething(timeline, passes[at])) return passes[at];
  }
  return undefined;
}

/** For a pass that shows no change: whether the log proves that it made none. */
export const isKnownUnchanged = ({ partial, first, hiddenChange }: Pass): boolean =>
  !partial && !first && !hiddenChange;

/** The passes since the last full dump, whose changes the state at a step does not include; by default, at the end. */
export function passesAfterLastDump(timeline: Timeline, step: number = timeline.length): Pass[] {
  const found: Pass[] = [];
  for (let at = timeline.passPositionAt(step); at >= 0; at--) {
    const pass = timeline.passes[at];
    if (pass.dumped) break;
    if (pass.partial) found.unshift(pass);
  }
  return found;
}

/** Names the passes that a change is attributed to: just this one, if the log has dumps on both sides of it. */
export function blame(pass: Pass | undefined): string {
  if (!pass) return 'before any pass';
  const { name, covers, unprinted, first, rejected, alternative } = pass;
  if (name === BETWEEN_DUMPS) return covers ? `${listRuns(covers)} or other unprinted passes` : 'unprinted passes';
  if (first && !rejected) return `${name} or whatever came before the first dump`;
  return (
    name +
    (alternative ? ` or ${alternative}` : '') +
    (covers ? ` or, before it, ${listRuns(covers)}` : '') +
    (unprinted ? ' or unprinted passes' : '')
  );
}

/** Counts repeated names: `LICMPass x3, LoopRotatePass`. */
export function listRuns(names: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].map(([name, count]) => (count > 1 ? `${name} x${count}` : name)).join(', ');
}

/** Whether a step is the one that builds a function from its first dump, all at once. */
export const isFirstDump = ({ source }: Timeline, step: number): boolean => source.inferred && step === 1;
