import type { Pass } from '../../ir/pass.js';
import { changingPass } from '../../queries/passes.js';
import { resolvePosition } from '../../replay/position.js';
import type { Timeline } from '../../replay/timeline.js';
import type { Job } from '../state/job.js';
import type { Session } from '../state/session.js';
import type { Action, UiState } from '../state/ui-state.js';
import { showMessage, showNotFound } from './message.js';
import { announceNewDiff } from './panes.js';
import { aroundPin, relist } from './relist.js';

/** Moves in time. With a `pass`, which must end at `step`, the diff is that of the whole pass. */
export function goTo(before: UiState, step: number, pass?: Pass): UiState {
  const moved = { ...before, step, pass, justOpened: false, unfolded: aroundPin(before) };
  const state = announceNewDiff({ ...moved, operand: undefined, fault: undefined });
  return state.panes.reduce((next, pane) => pane.afterStep?.(next, before) ?? next, state);
}

/** Looks for something ahead, parsing more of the function for as long as it is not found. */
function* lookAhead<Found>(
  { timeline }: UiState,
  session: Session,
  find: () => Found | undefined,
): Job<Found | undefined> {
  let searchedLength = -1;
  const isFound = (): boolean => {
    const isNew = searchedLength !== timeline.length;
    searchedLength = timeline.length;
    return isNew && find() !== undefined;
  };
  yield* session.read(timeline, isFound);
  return find();
}

export const stepBy = (direction: 1 | -1): Action =>
  function* (state, session, count) {
    const { timeline, raw } = state;
    let { step } = state;
    const next = (): number | undefined => {
      if (!raw) return timeline.changingStep(step, direction);
      return step + direction >= 0 && step + direction <= timeline.length ? step + direction : undefined;
    };
    for (let done = 0; done < count; done++) {
      const found = next() ?? (direction > 0 ? yield* lookAhead(state, session, next) : undefined);
      if (found === undefined) break;
      step = found;
    }
    if (step !== state.step) return goTo(state, step);
    const what = raw ? 'event' : 'change';
    return direction > 0 ? showNotFound(state, `no later ${what}`) : showMessage(state, `no earlier ${what}`);
  };

export const passBy = (direction: 1 | -1): Action =>
  function* (state, session, count) {
    const { timeline } = state;
    let pass: Pass | undefined;
    const next = (): Pass | undefined => {
      const found = changingPass(timeline, pass?.to ?? state.step, direction);
      // The last pass that has been read may not have been read to its end.
      return found === timeline.passes.at(-1) && !timeline.complete && !timeline.source.inferred ? undefined : found;
    };
    for (let done = 0; done < count; done++) {
      const found = direction > 0 ? yield* lookAhead(state, session, next) : next();
      if (!found) break;
      pass = found;
      yield;
    }
    if (pass) return goTo(state, pass.to, pass);
    if (direction < 0 && state.step > timeline.opening)
      return relist(goTo(state, timeline.opening), { justOpened: true });
    return direction > 0
      ? showNotFound(state, 'no later pass changes the function')
      : showMessage(state, 'no earlier pass changes the function');
  };

/** Parses as much of the function as it takes to tell where a position is. */
export function* readUpTo(timeline: Timeline, session: Session, position: string, waitsForPipe = false): Job<void> {
  const isRead = (): boolean =>
    position === 'start'
      ? !timeline.source.inferred || timeline.start > 0
      : /^\d+$/.test(position) && Number(position) <= timeline.length;
  yield* session.read(timeline, isRead, waitsForPipe);
}

export const goToPosition = (position: string): Action =>
  function* (state, session) {
    yield* readUpTo(state.timeline, session, position);
    const { step, pass } = resolvePosition(state.timeline, position);
    return goTo(state, step, pass);
  };

/**
 * Goes to the last pass that changes the function: it ends as the function does, and has a diff to show. Raw events,
 * and a pass that crashed, are still found at the very end.
 */
export const goToEnd: Action = function* (state, session) {
  const { timeline, raw } = state;
  yield* session.read(timeline);
  const last = timeline.passes.at(-1);
  const pass = raw || last?.crashed || last?.rejected ? undefined : changingPass(timeline, timeline.length + 1, -1);
  if (!pass) return goTo(state, timeline.length);
  const there = goTo(state, pass.to, pass);
  return pass === last ? there : showMessage(there, 'no later pass shows a change; :end goes past them');
};

export const toggleMark: Action = (state) => {
  const mark = state.mark === undefined ? state.step : undefined;
  const marked = announceNewDiff(relist(state, { mark, unfolded: aroundPin(state) }));
  return showMessage(
    marked,
    mark === undefined ? 'mark cleared' : `step ${mark} is marked: changes are now shown against it`,
  );
};
