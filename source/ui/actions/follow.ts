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
