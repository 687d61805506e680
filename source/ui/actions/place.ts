import { type Id, SIGNATURE_ID } from '../../ir/ids.js';
import type { Pass } from '../../ir/pass.js';
import type { Block } from '../../ir/state.js';
import type { Change } from '../../queries/diff.js';
import { dim, type Line, span } from '../../text/span.js';
import { placeOf, TOP, type UiState } from '../state.js';
import { changeList } from '../view/changes-pane.js';
import { functionList } from '../view/function-pane.js';
import { layoutOf } from '../view/layout.js';
import { momentOf, valueOfItem } from '../view/listing.js';
import { clamp, filled, isVisible, nudged, revealed, shownRows } from '../view/scroll.js';

export const say = (state: UiState, message: string | Line): UiState => ({
  ...state,
  message: typeof message === 'string' ? [span(message)] : message,
});

/** Says that something is not there, which while a pipe is open may only mean not yet. */
export const sayMissing = (state: UiState, message: string): UiState =>
  say(state, [span(message, 'changed'), dim(state.timeline.complete ? '' : ' (so far)')]);

export const functionHeight = (state: UiState): number =>
  Math.max(1, layoutOf(state).panes.function.height || layoutOf(state).whole.height);

/** The line of a change; for something removed, the nearest line that is left. */
export function lineOfChange(state: UiState, { id, kind, entity, block }: Change): number {
  const { listing, diff } = momentOf(state);
  if (kind !== 'removed' || block === undefined) return listing.find(id) ?? 0;
  if (!diff.to.blocks.has(block)) {
    const before = diff.from.order
      .slice(0, diff.from.order.indexOf(block))
      .findLast((each) => diff.to.blocks.has(each));
    return before === undefined ? 0 : listing.lastOf(diff.to.order.indexOf(before));
  }
  const [old, fresh] = [diff.from, diff.to].map(({ blocks }) => (blocks.get(block) as Block).instructions);
  const index = entity === 'instruction' ? old.findIndex((each) => each.id === id) : 0;
  return (listing.find(block) as number) + Math.min(index + 1, fresh.length);
}

/** Puts the cursor on a line, for it to stay with. */
export function pinAt(state: UiState, item: number, subject?: Id): UiState {
  const line = momentOf(state).listing.at(item);
  const cursor = { item, row: 0 };
  const top = revealed(functionList(state), state.top, functionHeight(state), cursor);
  return {
    ...state,
    cursor,
    top,
    pinned: line.id,
    subject: subject ?? (line.id === SIGNATURE_ID ? undefined : valueOfItem(line)),
    operand: undefined,
  };
}

/** Pins the cursor to a line, which need not be in the function at this step. */
export function pinTo(state: UiState, line: Id, subject?: Id): UiState {
  const item = momentOf(state).listing.find(line);
  return item === undefined ? { ...state, pinned: line, subject: subject ?? line } : pinAt(state, item, subject);
}

/** Moves in time. The view keeps its lines where they were, and scrolls only if none of the changes is in sight. */
export function goTo(state: UiState, step: number, pass?: Pass): UiState {
  const before = momentOf(state).listing;
  const [topLine, cursorLine] = [before.at(state.top.item).id, before.at(state.cursor.item).id];
  const next: UiState = {
    ...state,
    step,
    pass,
    fresh: false,
    operand: undefined,
    fault: undefined,
    changes: { top: TOP, cursor: TOP },
  };
  const { listing, diff, changeOf } = momentOf(next);
  const list = functionList(next);
  const height = functionHeight(next);
  const follow = (line: Id, point: UiState['top']): UiState['top'] =>
    clamp(list, { item: listing.find(line) ?? point.item, row: point.row });
  let top = filled(list, follow(topLine, state.top), height);
  let cursor = follow(state.pinned ?? cursorLine, state.cursor);
  const first = diff.changes.find(({ entity }) => entity !== 'signature') ?? diff.changes[0];
  if (first) {
    const inSight = shownRows(list, top, height).find(({ item }) => item > 0 && changeOf.has(listing.at(item).id));
    const concernsCursor = state.pinned !== undefined && changeOf.has(state.pinned);
    const target = concernsCursor ? cursor : { item: inSight?.item ?? lineOfChange(next, first), row: 0 };
    top = revealed(list, top, height, target);
    if (state.pinned === undefined) cursor = target;
  } else if (state.pinned === undefined && !isVisible(list, top, height, cursor)) {
    cursor = top;
  }
  return { ...next, top, cursor };
}

/** Keeps both cursors in sight after the panes have changed their size or their wrapping. */
export function refit(state: UiState): UiState {
  const list = functionList(state);
  const height = functionHeight(state);
  const cursor = clamp(list, state.cursor);
  const changes = changeList(state);
  const changeCursor = clamp(changes, state.changes.cursor);
  const changeHeight = Math.max(1, layoutOf(state).panes.changes.height);
  const changeTop = nudged(changes, filled(changes, state.changes.top, changeHeight), changeHeight, changeCursor);
  return {
    ...state,
    cursor,
    top: nudged(list, filled(list, state.top, height), height, cursor),
    changes: { cursor: changeCursor, top: changeTop },
  };
}

const LONGEST_TRAIL = 100;

/** Remembers the present place, for Backspace. */
export const leaving = (state: UiState): UiState => ({
  ...state,
  trail: [...state.trail.slice(1 - LONGEST_TRAIL), placeOf(state)],
});
