/** The space inside a border. A pane with a height of 0 is hidden. */
export interface Area {
  readonly width: number;
  readonly height: number;
}

/** A place on the screen or in an area, from 0 at the top left. */
export interface Cell {
  readonly column: number;
  readonly row: number;
}

/** One row of a list. An item takes several rows when it wraps or has several lines. */
export interface RowIndex {
  readonly item: number;
  readonly row: number;
}

export const FIRST_ROW: RowIndex = { item: 0, row: 0 };

/** How far a pane is scrolled, and where its cursor is. */
export interface PanePosition {
  readonly top: RowIndex;
  readonly cursor: RowIndex;
}

export const AT_TOP: PanePosition = { top: FIRST_ROW, cursor: FIRST_ROW };

/** The panes stand in two columns, in one, or are shown one at a time. */
export type Arrangement = 'beside' | 'stacked' | 'single';

/** A column of the screen, as it is offered to a pane that shares it. */
export interface Column extends Area {
  readonly arrangement: Arrangement;
  /** Which pane has the focus: the one that is asked, the main pane, or a third. */
  readonly focus: 'self' | 'main' | 'other';
}
