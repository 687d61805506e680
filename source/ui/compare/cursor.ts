import { otherSide, type SideIndex } from '../../compare/sides.js';
import { showMessage } from '../actions/message.js';
import type { PanePosition } from '../state/geometry.js';
import type { Action, UiState } from '../state/ui-state.js';
import { clampRow, moveBy, scrollToFill, scrollWithContext, shownRows } from '../view/scroll.js';
import { comparedOf, listsOf, sharedArea, shownDifference, withCompared } from './listing.js';

/** Puts a side's cursor where the user wants it, and keeps it on that line. */
export function pinCursor(state: UiState, side: SideIndex, position: PanePosition): UiState {
  const { pair, shows } = shownDifference(state).rows[position.cursor.item];
  const owner = shows[side] ? side : otherSide(side);
  const line = pair.lines[owner];
  return withCompared(state, { ...position, side, pinned: line && { side: owner, id: line.id, piece: line.piece } });
}

/** The first row of each stretch of rows that differ. */
export function differingStretches(state: UiState): number[] {
  const { rows } = shownDifference(state);
  return [...rows.keys()].filter((item) => rows[item].pair.kind && !rows[item - 1]?.pair.kind);
}

/** After a move in time: the pinned line stays where it was on screen; else the cursor goes to a difference. */
export function placeCursor(state: UiState, before: UiState | undefined): UiState {
  const { pinned, side, top, cursor } = comparedOf(state);
  const { rows } = shownDifference(state);
  const [list, { height }] = [listsOf(state)[side], sharedArea(state)];
  const kept = pinned
    ? rows.findIndex(
        ({ pair, shows }) =>
          shows[pinned.side] &&
          pair.lines[pinned.side]?.id === pinned.id &&
          pair.lines[pinned.side]?.piece === pinned.piece,
      )
    : -1;
  if (kept >= 0 && before) {
    const onScreen = shownRows(listsOf(before)[side], top, height).findIndex(({ item }) => item === cursor.item);
    const target = { item: kept, row: 0 };
    const above = Math.max(0, onScreen);
    return withCompared(state, { cursor: target, top: scrollToFill(list, moveBy(list, target, -above), height) });
  }
  // A signature that differs often does so all along, and says less than the code.
  const differing = rows.findIndex(({ pair }, item) => item > 0 && pair.kind && !pair.isInDetails);
  const item = differing >= 0 ? differing : differingStretches(state)[0];
  const target = item === undefined ? clampRow(list, cursor) : { item, row: 0 };
  const start = scrollToFill(list, top, height);
  return withCompared(state, { cursor: target, top: scrollWithContext(list, start, height, target) });
}

export const differenceBy =
  (direction: 1 | -1): Action =>
  (state, _session, count) => {
    const { side, top, cursor } = comparedOf(state);
    const all = differingStretches(state);
    if (all.length === 0) return showMessage(state, 'no line differs here');
    const ahead = all.filter((item) => (item - cursor.item) * direction > 0);
    const item = (direction > 0 ? ahead : ahead.reverse()).slice(0, count).at(-1);
    if (item === undefined) return showMessage(state, `no difference ${direction > 0 ? 'below' : 'above'}`);
    const target = { item, row: 0 };
    const scrolled = scrollWithContext(listsOf(state)[side], top, sharedArea(state).height, target);
    const moved = pinCursor(state, side, { cursor: target, top: scrolled });
    return showMessage(moved, `difference ${all.indexOf(item) + 1}/${all.length}`);
  };
