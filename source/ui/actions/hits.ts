import { type Id, SIGNATURE_ID } from '../../ir/ids.js';
import { spell } from '../../ir/print.js';
import { nameOf } from '../../ir/state.js';
import { changesTo } from '../../queries/history.js';
import { type Hit, hitOf } from '../../queries/hit.js';
import { definitionsOf } from '../../queries/uses.js';
import { roleSpan } from '../../text/describe.js';
import { dim, type Line, span, strong } from '../../text/span.js';
import type { Action, UiState } from '../state.js';
import { valueUnderCursor } from '../view/function-pane.js';
import { momentOf } from '../view/listing.js';
import { goTo, pinTo, say } from './place.js';

/** What to call a value at this step. */
export function labelOf(state: UiState, id: Id): string {
  const shown = momentOf(state).listing.state;
  if (id === SIGNATURE_ID) return 'the signature';
  if (shown.blocks.has(id)) return `block ${nameOf(shown, id)}`;
  return nameOf(shown, id) === undefined ? 'this instruction' : spell(shown, id);
}

export const describeHit = (hit: Hit): Line =>
  hit.notYetPlaced && hit.note ? [span(hit.note)] : [roleSpan(hit), dim(hit.note ? ` (${hit.note})` : '')];

/** Goes to what a search or a history found, with the cursor on its line. */
export function showHit(state: UiState, hit: Hit, subject: Id | undefined): UiState {
  const there = goTo({ ...state, focus: 'function', pinned: undefined, subject: undefined }, hit.step);
  const { listing } = momentOf(there);
  // An argument has no line of its own.
  const line =
    listing.find(hit.line) === undefined ? definitionsOf(state.timeline, listing.state, hit.line)[0]?.id : undefined;
  return pinTo(there, line ?? hit.line, subject);
}

/** `>` and `<`. */
export const valueChangeBy = (direction: 1 | -1): Action =>
  function* (state, session, count) {
    const { timeline, step } = state;
    const id = valueUnderCursor(state);
    if (direction > 0) yield* session.read(timeline);
    const touches = changesTo(timeline, id).filter(
      (touch, index, all) => (touch.step - step) * direction > 0 && all[index + 1]?.step !== touch.step,
    );
    const touch = (direction > 0 ? touches : touches.reverse())[Math.min(count, touches.length) - 1];
    if (!touch) return say(state, `no ${direction > 0 ? 'later' : 'earlier'} step changes ${labelOf(state, id)}`);
    const hit = hitOf(timeline, touch, id);
    const there = showHit(state, hit, id);
    return say(there, [strong(`${labelOf(there, id)} `), ...describeHit(hit)]);
  };
