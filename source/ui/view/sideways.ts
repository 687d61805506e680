import { dim, type Line } from '../../text/span.js';
import type { Area } from '../state/geometry.js';
import type { Pane, UiState } from '../state/ui-state.js';
import { withShortAttributes } from './attributes.js';
import { shiftLine, widthOfLine } from './fit.js';

export const marginOf = (state: UiState, pane: Pane): number => pane.margin?.(state) ?? 1;

/** By how many columns the longest row on screen is too long for its pane. */
export const overflowOf = (state: UiState, pane: Pane, area: Area): number =>
  Math.max(0, ...pane.rows(state, area).map((row) => widthOfLine(row, state.look) - area.width));

/** How far a pane is scrolled sideways. While all its rows fit, it is not. */
export function shiftOf(state: UiState, pane: Pane, area: Area): number {
  const shift = state.shifts[pane.name] ?? 0;
  return shift > 0 && overflowOf(state, pane, area) > 0 ? shift : 0;
}

/** A pane's title and rows as they are drawn. */
export function paneContent(state: UiState, pane: Pane, area: Area): { title: Line; rows: Line[] } {
  const shift = shiftOf(state, pane, area);
  const notes = [dim(shift > 0 ? `  from column ${shift + 1}` : ''), dim(state.zoomed ? '  z shows all panes' : '')];
  return {
    title: [...pane.title(state, area), ...notes],
    rows: pane
      .rows(state, area)
      .map((row) =>
        shift > 0
          ? shiftLine(row, marginOf(state, pane), shift, state.look)
          : withShortAttributes(row, area.width, state.look),
      ),
  };
}
