/** Finds a run of a pass in a second log of the same compile, which may list more or fewer passes than the first. */

import { diffArrays } from 'diff';
import type { Pass } from '../ir/pass.js';
import { blocksOf, type State } from '../ir/state.js';
import { hasChangingStep } from '../queries/passes.js';
import type { Timeline } from '../replay/timeline.js';

/** What two compiles of a function agree on, even if only one tracks locations. */
export const opcodesOf = (state: State): string =>
  blocksOf(state)
    .map(({ instructions }) => instructions.flatMap(({ body }) => (body.kind === 'debug' ? [] : body.opcode)))
    .join(';');

export const passNames = ({ passes }: Timeline): string[] => passes.map(({ name }) => name);

/** Which of another log's passes is `names[at]`: the same run of it if both have as many, else by the passes around it. */
export function correspondingIndex(
  names: readonly string[],
  at: number,
  others: readonly string[],
): number | undefined {
  const runsIn = (list: readonly string[]): number[] =>
    list.flatMap((name, index) => (name === names[at] ? index : []));
  const [runs, otherRuns] = [runsIn(names), runsIn(others)];
  if (runs.length === otherRuns.length) return otherRuns[runs.indexOf(at)];
  let [own, other] = [0, 0];
  for (const { added, removed, count } of diffArrays([...names], [...others])) {
    if (!added && at < own + count) return removed ? undefined : other + at - own;
    if (!added) own += count;
    if (!removed) other += count;
  }
  return undefined;
}

/** Where two logs count the runs of a pass differently: the one run in `other` that changes the function as `pass` does. */
export function runWithSameChange(timeline: Timeline, pass: Pass, other: Timeline): Pass | undefined {
  const changeOf = (of: Timeline, run: Pass): string =>
    [run.from, run.to].map((step) => opcodesOf(of.stateAt(step))).join(hasChangingStep(of, run) ? '>' : '=');
  const change = changeOf(timeline, pass);
  const alike = other.passes.filter((each) => each.name === pass.name && changeOf(other, each) === change);
  return alike.length === 1 ? alike[0] : undefined;
}
