/** Moving through one trace: in time, to another function, back again, to a fault, and to the end of a growing log. */

import type { Pass } from '../../ir/pass.js';
import type { FunctionSource } from '../../ir/source.js';
import type { Checker } from '../../queries/check.js';
import { blame, changingPass } from '../../queries/passes.js';
import { uncheckedParts } from '../../queries/plain-lines.js';
import { resolvePosition } from '../../replay/position.js';
import type { Timeline } from '../../replay/timeline.js';
import { describeUnchecked } from '../../text/describe.js';
import { dim, span } from '../../text/span.js';
import { focusMain, refit } from '../shared/panes.js';
import type { Job, Session } from '../shared/session.js';
import { type Action, showMessage, showNotFound } from '../shared/view.js';
import { pinnedRange, pinToId, placeCursor, relist, showWatched, withInline } from './cursor.js';
import { type SingleState, type Viewpoint, viewpointAt, viewpointOf } from './state.js';

/** Calls `afterNewDiff` on every pane. */
export const notifyNewDiff = (state: SingleState): SingleState =>
  state.view.panes.reduce((next, pane) => pane.afterNewDiff?.(next) ?? next, state);

/** Moves in time. With a `pass`, which must end at `step`, the diff is that of the whole pass. */
export function goTo(before: SingleState, step: number, pass?: Pass): SingleState {
  const moved = { ...before, step, pass, justOpened: false, unfolded: pinnedRange(before) };
  const there = placeCursor(notifyNewDiff({ ...moved, operand: undefined, fault: undefined }), before);
  return there.watchedLine ? showWatched(there) : there;
}

/** Looks for something ahead, parsing more of the function for as long as it is not found. */
function* lookAhead<Found>(
  { timeline }: SingleState,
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

export const stepBy = (direction: 1 | -1): Action<SingleState> =>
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

export const passBy = (direction: 1 | -1): Action<SingleState> =>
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

/** Parses as much of the function as is needed to resolve a position. */
export function* readUpTo(timeline: Timeline, session: Session, position: string, waitsForPipe = false): Job<void> {
  const isRead = (): boolean =>
    position === 'start'
      ? !timeline.source.inferred || timeline.start > 0
      : /^\d+$/.test(position) && Number(position) <= timeline.length;
  yield* session.read(timeline, isRead, waitsForPipe);
}

export function* goToPosition(state: SingleState, position: string, session: Session): Job<SingleState> {
  yield* readUpTo(state.timeline, session, position);
  const { step, pass } = resolvePosition(state.timeline, position);
  return goTo(state, step, pass);
}

/**
 * Goes to the last pass that changes the function, which shows the final IR with a diff. In raw mode, or after a crash,
 * it goes to the very last step instead.
 */
export const goToEnd: Action<SingleState> = function* (state, session) {
  const { timeline, raw } = state;
  yield* session.read(timeline);
  const last = timeline.passes.at(-1);
  const pass = raw || last?.crashed || last?.rejected ? undefined : changingPass(timeline, timeline.length + 1, -1);
  if (!pass) return goTo(state, timeline.length);
  const there = goTo(state, pass.to, pass);
  return pass === last ? there : showMessage(there, 'no later pass shows a change; :end goes to the very last pass');
};

export const toggleMark: Action<SingleState> = (state) => {
  const mark = state.mark === undefined ? state.step : undefined;
  const marked = notifyNewDiff(relist(state, { mark, unfolded: pinnedRange(state) }));
  return showMessage(
    marked,
    mark === undefined ? 'mark cleared' : `step ${mark} is marked: changes are now shown against it`,
  );
};

/**
 * The viewpoint that a function opens at: before its first pass or, if it is empty there, after the pass that fills it.
 */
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
export function switchTo(state: SingleState, viewpoint: Viewpoint, session: Session): SingleState {
  session.lastSteps.set(state.timeline.source, state.step);
  const there = focusMain<SingleState>({ ...state, ...viewpoint, fault: undefined, shifts: {} });
  return refit(notifyNewDiff(relist(withInline(there, state.inline), { sideBySide: state.sideBySide })));
}

/** The step that a function had reached when the pass with a sequence number ran. */
function stepAtTime({ passes, opening: start }: Timeline, sequence: number): number {
  return passes.findLast((pass) => (pass.sequence ?? 0) <= sequence)?.to ?? start;
}

/** Opens another function: as it was when the pass numbered `sequence` ran, or else at the step where it was left. */
export function* openFunction(
  state: SingleState,
  source: FunctionSource,
  session: Session,
  sequence?: number,
): Job<SingleState> {
  if (source === state.timeline.source) return state;
  const start = yield* initialViewpoint(source, session);
  const { timeline } = start;
  const lastStep = session.lastSteps.get(source);
  if (sequence !== undefined) yield* session.read(timeline, () => (timeline.passes.at(-1)?.sequence ?? 0) > sequence);
  else if (lastStep !== undefined) yield* session.read(timeline, () => timeline.length >= lastStep);
  const step = sequence === undefined ? (lastStep ?? start.step) : stepAtTime(timeline, sequence);
  return switchTo(state, viewpointAt(timeline, Math.min(step, timeline.length)), session);
}

/** A viewpoint keeps its function's timeline in memory, so the oldest are dropped. */
const MAX_BACK_STACK = 100;

/** Saves the current viewpoint, for Backspace. */
export const pushBackStack = (state: SingleState): SingleState => ({
  ...state,
  backStack: [...state.backStack.slice(1 - MAX_BACK_STACK), viewpointOf(state)],
});

export const goBack: Action<SingleState> = (state, session) => {
  const viewpoint = state.backStack.at(-1);
  return viewpoint
    ? switchTo({ ...state, backStack: state.backStack.slice(0, -1) }, viewpoint, session)
    : showMessage(state, 'nothing to go back to');
};

const uncheckedNote = ({ unchecked }: Checker): string =>
  unchecked.size > 0 ? `; ${describeUnchecked([...unchecked.values()])}` : '';

export const nextFault: Action<SingleState> = function* (state, session) {
  const { timeline } = state;
  yield* session.checkAll(timeline);
  const checker = session.checker(timeline);
  const { faults } = checker;
  const { parts, isWhole } = uncheckedParts(timeline);
  if (isWhole && faults.length === 0) return showMessage(state, `not checked: ${parts.join('; ')}`);
  if (faults.length === 0) return showNotFound(state, `check finds no fault in this function${uncheckedNote(checker)}`);
  const ahead = faults.findIndex(({ step }) => step > state.step);
  const index = state.fault === undefined ? Math.max(0, ahead) : (state.fault + 1) % faults.length;
  return goToFault(state, session, index);
};

export function goToFault(state: SingleState, session: Session, index: number): SingleState {
  const checker = session.checker(state.timeline);
  const { faults } = checker;
  const { step, pass, message, line, resolvedAt } = faults[index];
  const outcome = resolvedAt === null ? 'never fixed' : `fixed at step ${resolvedAt}`;
  const report = [
    span(`fault ${index + 1}/${faults.length}`, 'fault'),
    span(` ${pass ? 'by ' : ''}${blame(pass)}: ${message}`),
    dim(` (${outcome})${uncheckedNote(checker)}`),
  ];
  return showMessage<SingleState>({ ...focusMain(pinToId(goTo(state, step), line)), fault: index }, report);
}

/** Goes to the last complete dump of the function that was logged last. Returns `state` itself if already there. */
export function* goToTail(state: SingleState, session: Session): Job<SingleState> {
  const source = session.trace.latest?.source ?? state.timeline.source;
  const timeline = source === state.timeline.source ? state.timeline : yield* session.timelineOf(source);
  yield* session.catchUp(timeline);
  if (timeline === state.timeline && timeline.length === state.step) return state;
  const there = timeline === state.timeline ? state : switchTo(state, viewpointAt(timeline, 0), session);
  return goTo(there, timeline.length, timeline.passes.at(-1));
}

export const toggleFollowing: Action<SingleState> = function* (state, session) {
  if (state.following) return showMessage<SingleState>({ ...state, following: false }, 'stopped following the log');
  const { scanned, compiler } = session.trace;
  const there = yield* goToTail(state, session);
  if (scanned && !compiler?.activity) return showMessage(there, 'this is the end; the log is not growing');
  return showMessage<SingleState>({ ...there, following: true }, 'following the end of the log; any move stops that');
};
