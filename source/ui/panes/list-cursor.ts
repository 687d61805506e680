import type { Area, PanePosition } from '../state/geometry.js';
import type { Pane, UiState } from '../state/ui-state.js';
import { positionOf, withPosition } from '../state/viewpoint.js';
import { type List, movePosition, shownRows } from '../view/scroll.js';

/** Clicks and moves, for a pane that is one list with a cursor. */
export const listCursor = (
  name: string,
  listOf: (state: UiState, area: Area) => List,
  position: (state: UiState, area: Area) => PanePosition = (state) => positionOf(state, name),
): Pick<Pane, 'click' | 'move'> => ({
  click(state, area, cell) {
    const { top } = position(state, area);
    const shown = shownRows(listOf(state, area), top, area.height)[cell.row];
    return shown ? withPosition(state, name, { top, cursor: { item: shown.item, row: shown.row } }) : state;
  },
  move: (state, area, distance, isPaging) =>
    withPosition(
      state,
      name,
      movePosition(listOf(state, area), position(state, area), area.height, distance, isPaging),
    ),
});
