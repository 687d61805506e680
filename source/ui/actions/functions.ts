import type { FunctionSource } from '../../ir/source.js';
import { changingPass } from '../../queries/passes.js';
import type { Timeline } from '../../replay/timeline.js';
import type { Session } from '../session.js';
import { type Job, type Place, placeOf, startOf, TOP, type UiState } from '../state.js';
import { refit } from './place.js';

/** Where the first pass begins, with the function built; but never on an empty function, if it is ever anything else. */
export function* opening(source: FunctionSource, session: Session): Job<Place> {
  const timeline = session.trace.peek(source);
  yield* session.read(timeline, () => timeline.passes.length > 0, !source.inferred);
  yield* session.read(timeline, () => timeline.length > 0, true);
  if (timeline.stateAt(timeline.opening).size > 0) return startOf(timeline, timeline.opening);
  yield* session.read(timeline);
  let pass = changingPass(timeline, timeline.opening, 1);
  while (pass && timeline.stateAt(pass.to).size === 0) pass = changingPass(timeline, pass.to, 1);
  return startOf(timeline, pass?.to ?? timeline.opening);
}

/** Goes to a place that may be in another function. */
export function arrive(state: UiState, place: Place, session: Session): UiState {
  session.visited.set(state.timeline.source, state.step);
  return refit({
    ...state,
    ...placeOf(place),
    focus: 'function',
    fault: undefined,
    changes: { top: TOP, cursor: TOP },
  });
}

/** The step that a function had reached when the pass with a sequence number ran. */
function stepAtTime({ passes, opening: start }: Timeline, sequence: number): number {
  return passes.findLast((pass) => (pass.sequence ?? 0) <= sequence)?.to ?? start;
}

/** Opens another function: as it was at the pass with that `sequence` number if that is given, else where it was last left. */
export function* visit(state: UiState, source: FunctionSource, session: Session, sequence?: number): Job<UiState> {
  const start = yield* opening(source, session);
  const { timeline } = start;
  const left = session.visited.get(source);
  if (sequence !== undefined) yield* session.read(timeline, () => (timeline.passes.at(-1)?.sequence ?? 0) > sequence);
  else if (left !== undefined) yield* session.read(timeline, () => timeline.length >= left);
  const step = sequence === undefined ? (left ?? start.step) : stepAtTime(timeline, sequence);
  return arrive(state, startOf(timeline, Math.min(step, timeline.length)), session);
}
