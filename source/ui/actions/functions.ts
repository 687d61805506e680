import type { FunctionSource } from '../../ir/source.js';
import { changingPass } from '../../queries/passes.js';
import type { Timeline } from '../../replay/timeline.js';
import type { Job } from '../state/job.js';
import type { Session } from '../state/session.js';
import type { UiState } from '../state/ui-state.js';
import { type Viewpoint, viewpointAt } from '../state/viewpoint.js';
import { announceNewDiff, focusMain, refit } from './panes.js';
import { withInline } from './relist.js';

/** Where a function opens: before its first pass or, if it is empty there, after the first pass that fills it. */
export function* initialViewpoint(source: FunctionSource, session: Session): Job<Viewpoint> {
  const timeline = yield* session.timelineOf(source);
  yield* session.read(timeline, () => timeline.passes.length > 0, !source.inferred);
  yield* session.read(timeline, () => timeline.length > 0, true);
  if (timeline.stateAt(timeline.opening).size > 0) return viewpointAt(timeline, timeline.opening);
  yield* session.read(timeline);
  let pass = changingPass(timeline, timeline.opening, 1);
  while (pass && timeline.stateAt(pass.to).size === 0) pass = changingPass(timeline, pass.to, 1);
  return viewpointAt(timeline, pass?.to ?? timeline.opening);
}

/** Goes to a viewpoint, which may be in another function. */
export function switchTo(state: UiState, viewpoint: Viewpoint, session: Session): UiState {
  session.lastSteps.set(state.timeline.source, state.step);
  return refit(
    announceNewDiff(withInline(focusMain({ ...state, ...viewpoint, fault: undefined, shifts: {} }), state.inline)),
  );
}

/** The step that a function had reached when the pass with a sequence number ran. */
function stepAtTime({ passes, opening: start }: Timeline, sequence: number): number {
  return passes.findLast((pass) => (pass.sequence ?? 0) <= sequence)?.to ?? start;
}

/** Opens another function: as it was when the pass numbered `sequence` ran, or else at the step where it was left. */
export function* openFunction(
  state: UiState,
  source: FunctionSource,
  session: Session,
  sequence?: number,
): Job<UiState> {
  const start = yield* initialViewpoint(source, session);
  const { timeline } = start;
  const lastStep = session.lastSteps.get(source);
  if (sequence !== undefined) yield* session.read(timeline, () => (timeline.passes.at(-1)?.sequence ?? 0) > sequence);
  else if (lastStep !== undefined) yield* session.read(timeline, () => timeline.length >= lastStep);
  const step = sequence === undefined ? (lastStep ?? start.step) : stepAtTime(timeline, sequence);
  return switchTo(state, viewpointAt(timeline, Math.min(step, timeline.length)), session);
}
