import type { Action, PaneName, UiState } from '../state.js';
import { changeList } from '../view/changes-pane.js';
import { edgeOrder } from '../view/edges-pane.js';
import { followable, functionList } from '../view/function-pane.js';
import { layoutOf } from '../view/layout.js';
import { momentOf } from '../view/listing.js';
import { compare, filled, isVisible, moved, nudged } from '../view/scroll.js';
import { functionHeight, pinAt, refit, say } from './place.js';

const PANES: readonly PaneName[] = ['function', 'changes', 'edges'];

function moveInFunction(state: UiState, by: number, isPage: boolean): UiState {
  const list = functionList(state);
  const height = functionHeight(state);
  const { top } = state;
  // A cursor that a step scrolled out of sight comes to the view, rather than the view going back to it.
  const isAway = !isVisible(list, top, height, state.cursor);
  const cursor =
    isAway && !isPage
      ? moved(list, top, compare(state.cursor, top) < 0 ? 0 : height - 1)
      : moved(list, isAway ? top : state.cursor, by);
  const scrolled = isPage ? filled(list, moved(list, top, by), height) : top;
  return { ...pinAt(state, cursor.item), cursor, top: nudged(list, scrolled, height, cursor) };
}

function moveInChanges(state: UiState, by: number, isPage: boolean): UiState {
  const list = changeList(state);
  const { height } = layoutOf(state).panes.changes;
  const cursor = moved(list, state.changes.cursor, by);
  const scrolled = isPage ? filled(list, moved(list, state.changes.top, by), height) : state.changes.top;
  return { ...state, changes: { cursor, top: nudged(list, scrolled, height, cursor) } };
}

/** The edge list has no cursor of its own: moving in it takes the function's from block to block. */
function moveInEdges(state: UiState, by: number): UiState {
  const { listing } = momentOf(state);
  const order = edgeOrder(state);
  const index = Math.max(0, Math.min(order.length - 1, order.indexOf(listing.blockAt(state.cursor.item)) + by));
  return order.length > 0 ? pinAt(state, listing.starts[order.nodeAt(index)]) : state;
}

export const moveCursor =
  (direction: 1 | -1, unit: 'row' | 'page'): Action =>
  (state, _session, count) => {
    const isPage = unit === 'page';
    const by = direction * count * (isPage ? Math.max(1, layoutOf(state).panes[state.focus].height - 1) : 1);
    if (state.focus === 'edges') return moveInEdges(state, by);
    return (state.focus === 'function' ? moveInFunction : moveInChanges)(state, by, isPage);
  };

export const changePane =
  (direction: 1 | -1): Action =>
  (state) =>
    refit({ ...state, focus: PANES[(PANES.indexOf(state.focus) + direction + PANES.length) % PANES.length] });

/** Goes round the operands of the cursor's line, and then to none of them. */
export const selectOperand =
  (direction: 1 | -1): Action =>
  (state) => {
    const { length } = followable(state);
    if (length === 0) return say(state, 'this line has no operand to select');
    const operand = ((state.operand ?? length) + direction + length + 1) % (length + 1);
    const pinned = pinAt({ ...state, focus: 'function' }, state.cursor.item);
    const row = functionList(state)
      .rows(state.cursor.item)
      .findIndex((line) => line.some((each) => each.operand === operand));
    return refit({
      ...pinned,
      cursor: { item: state.cursor.item, row: Math.max(0, row) },
      operand: operand === length ? undefined : operand,
    });
  };

export const toggle =
  (option: 'raw' | 'wrap' | 'blame' | 'arrows' | 'dominators', on: string, off: string): Action =>
  (state) =>
    say(refit({ ...state, [option]: !state[option] }), state[option] ? off : on);
