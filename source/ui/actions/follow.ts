import type { Pass } from '../../ir/pass.js';
import type { Timeline } from '../../replay/timeline.js';
import type { Job } from '../state/job.js';
import type { Session } from '../state/session.js';
import type { Action, UiState } from '../state/ui-state.js';
import { viewpointAt } from '../state/viewpoint.js';
import { switchTo } from './functions.js';
import { showMessage } from './message.js';
import { goTo } from './time.js';

/** Goes to the last whole dump of the function that the log last spoke of. It returns the same state if it is there. */
export function* goToTail(state: UiState, session: Session): Job<UiState> {
  const source = session.trace.latest?.source ?? state.timeline.source;
  const timeline = source === state.timeline.source ? state.timeline : yield* session.timelineOf(source);
  yield* session.catchUp(timeline);
  if (timeline === state.timeline && timeline.length === state.step) return state;
  const there = timeline === state.timeline ? state : switchTo(state, viewpointAt(timeline, 0), session);
  return goTo(there, timeline.length, timeline.passes.at(-1));
}

export const toggleFollowing: Action = function* (state, session) {
  if (state.following) return showMessage({ ...state, following: false }, 'no longer keeping to the end');
  const { scanned, compiler } = session.trace;
  const there = yield* goToTail(state, session);
  if (scanned && !compiler?.activity) return showMessage(there, 'this is the end; the log is not growing');
  return showMessage({ ...there, following: true }, 'keeping to the end of the log; any move stops that');
};

/** The same run of the same pass in another log of the function, or else of the nearest pass before it. */
function counterpart(old: Timeline, position: number, timeline: Timeline): Pass | undefined {
  for (let at = position; at >= 0; at--) {
    const { name, unnamed } = old.passes[at];
    const run = old.passes.slice(0, at).filter((pass) => pass.name === name).length;
    const found = unnamed ? undefined : timeline.passes.filter((pass) => pass.name === name)[run];
    if (found) return found;
  }
  return undefined;
}

/** Moves to the more exact log that has been made of the function, and stays at the same pass. */
export function* takeExactLog(state: UiState, session: Session): Job<UiState> {
  const { timeline: old, step, cursor, top, overlay, focus } = state;
  const timeline = yield* session.timelineOf(old.source);
  yield* session.read(timeline);
  const pass = step > old.opening ? counterpart(old, old.passPositionAt(step), timeline) : undefined;
  const start = switchTo(state, { ...viewpointAt(timeline, timeline.opening), cursor, top }, session);
  const there = { ...(pass ? goTo(start, pass.to, pass) : start), overlay, focus, search: undefined };
  return showMessage(there, 'now showing a second, more exact compile');
}
