import type { Pass } from '../../ir/pass.js';
import { blame, changingPass } from '../../queries/passes.js';
import { resolvePosition } from '../../replay/position.js';
import { dim, span } from '../../text/span.js';
import type { Session } from '../session.js';
import { type Action, type Job, TOP, type UiState } from '../state.js';
import { goTo, pinTo, say, sayMissing } from './place.js';

/** Looks for something ahead, parsing more of the function for as long as it is not found. */
function* lookAhead<Found>(
  { timeline }: UiState,
  session: Session,
  look: () => Found | undefined,
): Job<Found | undefined> {
  let lookedAt = -1;
  const isFound = (): boolean => {
    const isNew = lookedAt !== timeline.length;
    lookedAt = timeline.length;
    return isNew && look() !== undefined;
  };
  yield* session.read(timeline, isFound);
  return look();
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
    return direction > 0 ? sayMissing(state, `no later ${what}`) : say(state, `no earlier ${what}`);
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
    if (direction < 0 && state.step > timeline.opening) return { ...goTo(state, timeline.opening), fresh: true };
    return direction > 0
      ? sayMissing(state, 'no later pass changes the function')
      : say(state, 'no earlier pass changes the function');
  };

/** Parses as much of the function as it takes to tell where a position is. */
export function* readUpTo(
  timeline: UiState['timeline'],
  session: Session,
  position: string,
  patient = false,
): Job<void> {
  yield* session.read(
    timeline,
    () => position === 'start' || (/^\d+$/.test(position) && Number(position) <= timeline.length),
    patient,
  );
}

export const goToPosition = (position: string): Action =>
  function* (state, session) {
    yield* readUpTo(state.timeline, session, position);
    const { step, pass } = resolvePosition(state.timeline, position);
    return goTo(state, step, pass);
  };

export const toggleMark: Action = (state) => {
  const mark = state.mark === undefined ? state.step : undefined;
  const marked = { ...state, mark, changes: { top: TOP, cursor: TOP } };
  return say(marked, mark === undefined ? 'mark cleared' : `step ${mark} is marked: changes are now shown against it`);
};

export const nextFault: Action = function* (state, session) {
  const { timeline } = state;
  yield* session.checkAll(timeline);
  const { faults } = session.checker(timeline);
  if (faults.length === 0) return sayMissing(state, 'check finds no fault in this function');
  const index =
    state.fault === undefined
      ? Math.max(
          0,
          faults.findIndex(({ step }) => step > state.step),
        )
      : (state.fault + 1) % faults.length;
  const { step, pass, message, line, resolvedAt } = faults[index];
  const fate = resolvedAt === null ? 'never mended' : `mended at step ${resolvedAt}`;
  const told = [
    span(`fault ${index + 1}/${faults.length}`, 'fault'),
    span(` ${pass ? 'by ' : ''}${blame(pass)}: ${message}`),
    dim(` (${fate})`),
  ];
  return say({ ...pinTo(goTo(state, step), line), fault: index, focus: 'function' }, told);
};
