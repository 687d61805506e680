import type { Id } from '../../ir/ids.js';
import { changesTo } from '../../queries/history.js';
import { type Hit, hitOf } from '../../queries/hit.js';
import { definitionsOf } from '../../queries/uses.js';
import { roleSpan } from '../../text/describe.js';
import { dim, type Line, span, strong } from '../../text/span.js';
import type { Action, UiState } from '../state/ui-state.js';
import { valueLabel, valueUnderCursor } from '../view/cursor.js';
import { stepViewOf } from '../view/step-view.js';
import { showMessage } from './message.js';
import { focusMain } from './panes.js';
import { pinToId } from './pin.js';
import { goTo } from './time.js';

export const describeHit = (hit: Hit): Line =>
  hit.notYetPlaced && hit.note ? [span(hit.note)] : [roleSpan(hit), dim(hit.note ? ` (${hit.note})` : '')];

/** Goes to what a search or a history found, with the cursor on its line. */
export function showHit(state: UiState, hit: Hit, trackedValue: Id | undefined): UiState {
  const there = goTo({ ...focusMain(state), pinnedLine: undefined, trackedValue: undefined }, hit.step);
  const { listing } = stepViewOf(there);
  // An argument has no line of its own.
  const line =
    listing.find(hit.line) === undefined ? definitionsOf(state.timeline, listing.state, hit.line)[0]?.id : undefined;
  return pinToId(there, line ?? hit.line, trackedValue);
}

/** Goes to the next or previous step that changes the value under the cursor. */
export const valueChangeBy = (direction: 1 | -1): Action =>
  function* (state, session, count) {
    const { timeline, step } = state;
    const id = valueUnderCursor(state);
    if (direction > 0) yield* session.read(timeline);
    const touches = changesTo(timeline, id).filter(
      (touch, index, all) => (touch.step - step) * direction > 0 && all[index + 1]?.step !== touch.step,
    );
    const touch = (direction > 0 ? touches : touches.reverse())[Math.min(count, touches.length) - 1];
    if (!touch)
      return showMessage(state, `no ${direction > 0 ? 'later' : 'earlier'} step changes ${valueLabel(state, id)}`);
    const hit = hitOf(timeline, touch, id);
    const there = showHit(state, hit, id);
    return showMessage(there, [strong(`${valueLabel(there, id)} `), ...describeHit(hit)]);
  };
