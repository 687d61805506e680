/** Positions and scrolling in a list whose items may each take several rows. */

import type { Line } from '../../text/span.js';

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

/** A list whose rows are computed only for the items that are asked for. */
export interface List {
  readonly length: number;
  /** At least one. */
  rows(item: number): readonly Line[];
}

/** Several screens of items: paging back is free, and scrolling through a huge function does not keep it all. */
const MAX_CACHED_ITEMS = 500;

export function lazyList(length: number, rowsOf: (item: number) => readonly Line[]): List {
  const known = new Map<number, readonly Line[]>();
  return {
    length,
    rows(item) {
      if (known.size > MAX_CACHED_ITEMS) known.clear();
      const rows = known.get(item) ?? rowsOf(item);
      known.set(item, rows);
      return rows;
    },
  };
}

export const compareRows = (a: RowIndex, b: RowIndex): number => a.item - b.item || a.row - b.row;

export function clampRow(list: List, { item, row }: RowIndex): RowIndex {
  if (list.length === 0) return FIRST_ROW;
  const inside = Math.max(0, Math.min(list.length - 1, item));
  return {
    item: inside,
    row: row === 0 && item === inside ? 0 : Math.min(list.rows(inside).length - 1, item > inside ? Infinity : row),
  };
}

/** The row that is `by` rows further down, or the first or last. */
export function moveBy(list: List, from: RowIndex, by: number): RowIndex {
  if (list.length === 0) return FIRST_ROW;
  let { item, row } = clampRow(list, from);
  row += by;
  while (row < 0 && item > 0) row += list.rows(--item).length;
  while (item < list.length - 1 && row >= list.rows(item).length) row -= list.rows(item++).length;
  return clampRow(list, { item, row: Math.max(0, row) });
}

export const isVisible = (list: List, top: RowIndex, height: number, target: RowIndex): boolean =>
  compareRows(top, target) <= 0 && compareRows(target, moveBy(list, top, height - 1)) <= 0;

/** Scrolls up, if need be, so that no rows are empty at the bottom. Like the two below, it returns the new top row. */
export function scrollToFill(list: List, top: RowIndex, height: number): RowIndex {
  const inside = clampRow(list, top);
  return list.length - inside.item >= height ? inside : moveBy(list, moveBy(list, inside, height - 1), 1 - height);
}

/** Scrolls as little as it takes to show a row. */
export function scrollIntoView(list: List, top: RowIndex, height: number, target: RowIndex): RowIndex {
  if (compareRows(target, top) < 0) return target;
  return isVisible(list, top, height, target) ? top : moveBy(list, target, 1 - height);
}

/** If a row is not visible, scrolls it to a third of the way down, so that what leads up to it shows too. */
export function scrollWithContext(list: List, top: RowIndex, height: number, target: RowIndex): RowIndex {
  return isVisible(list, top, height, target)
    ? top
    : scrollToFill(list, moveBy(list, target, -Math.floor(height / 3)), height);
}

export interface ShownRow extends RowIndex {
  readonly line: Line;
}

export function shownRows(list: List, top: RowIndex, height: number): ShownRow[] {
  const shown: ShownRow[] = [];
  for (let { item, row } = clampRow(list, top); item < list.length && shown.length < height; item++, row = 0) {
    const rows = list.rows(item);
    for (; row < rows.length && shown.length < height; row++) shown.push({ item, row, line: rows[row] });
  }
  return shown;
}

export const hasRowsBelow = (list: List, top: RowIndex, height: number): boolean =>
  shownRows(list, top, height + 1).length > height;

/** Keeps a position valid and its cursor visible, after the list or the height has changed. */
export function refitPosition(list: List, position: PanePosition, height: number): PanePosition {
  const cursor = clampRow(list, position.cursor);
  return { cursor, top: scrollIntoView(list, scrollToFill(list, position.top, height), height, cursor) };
}

/** Moves the cursor by `distance` rows and keeps it visible. Paging first scrolls by the same distance. */
export function movePosition(
  list: List,
  from: PanePosition,
  height: number,
  distance: number,
  isPaging: boolean,
): PanePosition {
  const cursor = moveBy(list, from.cursor, distance);
  const top = isPaging ? scrollToFill(list, moveBy(list, from.top, distance), height) : from.top;
  return { cursor, top: scrollIntoView(list, top, height, cursor) };
}

/** The position after a click on the pane's row `row`; undefined if that row is empty. */
export function clickedPosition(list: List, top: RowIndex, height: number, row: number): PanePosition | undefined {
  const shown = shownRows(list, top, height)[row];
  return shown && { top, cursor: { item: shown.item, row: shown.row } };
}
