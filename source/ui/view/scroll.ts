import type { Line } from '../../text/span.js';
import { type Point, TOP } from '../state.js';

/** A list whose rows are worked out only for the items that are looked at. */
export interface List {
  readonly length: number;
  /** At least one. */
  rows(item: number): readonly Line[];
}

const ITEMS_KEPT = 500;

export function lazyList(length: number, rowsOf: (item: number) => readonly Line[]): List {
  const known = new Map<number, readonly Line[]>();
  return {
    length,
    rows(item) {
      if (known.size > ITEMS_KEPT) known.clear();
      const rows = known.get(item) ?? rowsOf(item);
      known.set(item, rows);
      return rows;
    },
  };
}

export const compare = (a: Point, b: Point): number => a.item - b.item || a.row - b.row;

export function clamp(list: List, { item, row }: Point): Point {
  if (list.length === 0) return TOP;
  const inside = Math.max(0, Math.min(list.length - 1, item));
  return {
    item: inside,
    row: row === 0 && item === inside ? 0 : Math.min(list.rows(inside).length - 1, item > inside ? Infinity : row),
  };
}

/** The row that is `by` rows further down, or the first or last. */
export function moved(list: List, from: Point, by: number): Point {
  if (list.length === 0) return TOP;
  let { item, row } = clamp(list, from);
  row += by;
  while (row < 0 && item > 0) row += list.rows(--item).length;
  while (item < list.length - 1 && row >= list.rows(item).length) row -= list.rows(item++).length;
  return clamp(list, { item, row: Math.max(0, row) });
}

export const isVisible = (list: List, top: Point, height: number, point: Point): boolean =>
  compare(top, point) <= 0 && compare(point, moved(list, top, height - 1)) <= 0;

/** A top row that leaves no room unused at the bottom. */
export function filled(list: List, top: Point, height: number): Point {
  const inside = clamp(list, top);
  return list.length - inside.item >= height ? inside : moved(list, moved(list, inside, height - 1), 1 - height);
}

/** Scrolls as little as it takes to show a row. */
export function nudged(list: List, top: Point, height: number, point: Point): Point {
  if (compare(point, top) < 0) return point;
  return isVisible(list, top, height, point) ? top : moved(list, point, 1 - height);
}

/** Scrolls, if a row is not shown, to where it has some rows before it. */
export function revealed(list: List, top: Point, height: number, point: Point): Point {
  return isVisible(list, top, height, point) ? top : filled(list, moved(list, point, -Math.floor(height / 3)), height);
}

export interface ShownRow extends Point {
  readonly line: Line;
}

export function shownRows(list: List, top: Point, height: number): ShownRow[] {
  const shown: ShownRow[] = [];
  for (let { item, row } = clamp(list, top); item < list.length && shown.length < height; item++, row = 0) {
    const rows = list.rows(item);
    for (; row < rows.length && shown.length < height; row++) shown.push({ item, row, line: rows[row] });
  }
  return shown;
}
