import type { Point } from '../../compare/comparison.js';
import { focusOf, growthOf } from '../../compare/verdict.js';
import { verdictCaveats, verdictLine } from '../../text/comparison.js';
import { span, textOf } from '../../text/span.js';
import { showMessage } from '../actions/message.js';
import type { Action, UiState } from '../state/ui-state.js';
import { widthOfLine } from '../view/fit.js';
import { functionName } from '../view/header.js';
import { placeCursor } from './cursor.js';
import { comparedOf, withCompared } from './listing.js';

export const goToPoint = (state: UiState, point: number): UiState => placeCursor(withCompared(state, { point }), state);

/** Whether a pass is worth a stop: it changes a side, or only one has it and its log does not show what it did. */
export const isEventful = ({ passes, changes }: Point): boolean =>
  changes.includes(true) || (passes.includes(undefined) && passes.some((pass) => pass?.partial || pass?.crashed));

/** Goes `count` of the `points` on, or as far as they reach. */
function goAmong(state: UiState, points: readonly number[], direction: 1 | -1, count: number, what: string): UiState {
  const ahead = points.filter((point) => (point - comparedOf(state).point) * direction > 0);
  const target = (direction > 0 ? ahead : ahead.reverse()).slice(0, count).at(-1);
  if (target !== undefined) return goToPoint(state, target);
  return showMessage(state, `no ${direction > 0 ? 'later' : 'earlier'} pass${what}`);
}

export const pointBy =
  (direction: 1 | -1): Action =>
  (state, _session, count) => {
    const { points } = comparedOf(state).comparison;
    const stops = [...points.keys()].filter((point) => state.raw || point === 0 || isEventful(points[point]));
    return goAmong(state, stops, direction, count, state.raw ? '' : ' changes either side');
  };

export const growthBy = (direction: 1 | -1): Action =>
  function* (state, _session, count) {
    const growth = (yield* growthOf(comparedOf(state).comparison)).filter(({ by }) => by !== 0);
    const points = growth.map(({ point }) => point);
    return goAmong(state, points, direction, count, ' changes how much differs');
  };

export const goToStart: Action = (state) => goToPoint(state, 0);

export const goToLast: Action = (state) => goToPoint(state, comparedOf(state).comparison.points.length - 1);

/** Says what the header does not: the verdict's caveats, and the verdict itself if it is cut off there. */
export function explainVerdict(state: UiState): UiState {
  const { verdict } = comparedOf(state);
  const line = verdictLine(verdict);
  const isCut = widthOfLine([span(` ${functionName(state)}  `), ...line], state.look) > state.size.columns;
  const texts = [...(isCut ? [textOf(line)] : []), ...verdictCaveats(verdict)];
  return texts.length > 0 ? showMessage(state, [span(texts.join('; '), 'changed')]) : state;
}

export const goToVerdict: Action = (state) => {
  const { verdict } = comparedOf(state);
  const point = focusOf(verdict);
  if (point === undefined) return showMessage(state, 'the two end the same');
  return explainVerdict(goToPoint(withCompared(state, { pinned: undefined }), point));
};
