/**
 * Gives each box and lane its column. Items start packed to the left. Then, as in Brandes and Köpf's "Fast and Simple
 * Horizontal Coordinate Assignment", the two ends of a line are tied into one rigid group wherever the order allows it;
 * here the width must allow it too. A straight line needs no row to turn in.
 */

import { append } from '../../ir/collections.js';
import { columnOf, evenAbove, type Item, type Pin } from './diagram.js';

export type Tie = readonly [Pin, Pin];

/** The least distance between the columns of two neighbours, which leaves a cell between them. */
const distance = (left: Item, right: Item): number => evenAbove(left.right + right.left + 2);

/** For each item, those that are next on its right in some layer. */
function neighboursOf(sorted: readonly Item[]): Map<Item, Item[]> {
  const neighbours = new Map<Item, Item[]>();
  const last: Item[] = [];
  for (const item of sorted)
    for (let layer = item.top; layer <= item.bottom; layer++) {
      if (last[layer] && neighbours.get(last[layer])?.at(-1) !== item) append(neighbours, last[layer], item);
      last[layer] = item;
    }
  return neighbours;
}

/** `ties` are the lines to straighten, the most important first. Both they and `pulls` are kept short. */
export function assignColumns(
  items: readonly Item[],
  ties: readonly Tie[],
  pulls: readonly Tie[],
  width: number,
): void {
  const sorted = items.toSorted((a, b) => a.rank - b.rank);
  const neighbours = neighboursOf(sorted);
  for (const item of sorted) item.column = evenAbove(item.left);
  for (const item of sorted)
    for (const next of neighbours.get(item) ?? [])
      next.column = Math.max(next.column, item.column + distance(item, next));
  const limit = Math.max(width, ...items.map(({ column, right }) => column + right + 1));
  const groups = new Map(items.map((item) => [item, [item]]));
  const groupOf = (item: Item): Item[] => groups.get(item) as Item[];

  /** Moves a group right, with all that is in its way, unless that would move `fixed` or pass the limit. */
  const push = (start: Item, by: number, fixed: Item): boolean => {
    const before = new Map<Item, number>();
    const wanted: [Item, number][] = [[start, start.column + by]];
    for (const [item, column] of wanted) {
      const shift = column - item.column;
      if (shift <= 0) continue;
      const group = groupOf(item);
      if (group === groupOf(fixed) || group.some((each) => each.column + shift + each.right >= limit)) {
        for (const [each, old] of before) each.column = old;
        return false;
      }
      for (const each of group) {
        if (!before.has(each)) before.set(each, each.column);
        each.column += shift;
        for (const next of neighbours.get(each) ?? []) wanted.push([next, each.column + distance(each, next)]);
      }
    }
    return true;
  };
  for (const tie of ties) {
    const [left, right] = tie.toSorted((a, b) => columnOf(a) - columnOf(b));
    if (groupOf(left.item) === groupOf(right.item)) continue;
    if (!push(left.item, columnOf(right) - columnOf(left), right.item)) continue;
    const joined = [...groupOf(left.item), ...groupOf(right.item)];
    for (const item of joined) groups.set(item, joined);
  }

  // Packing left has drawn some groups away from what they are linked to. Each goes back to the median of its links.
  const links = new Map<Item[], Tie[]>();
  for (const [a, b] of [...ties, ...pulls])
    if (groupOf(a.item) !== groupOf(b.item)) {
      append(links, groupOf(a.item), [a, b]);
      append(links, groupOf(b.item), [b, a]);
    }
  for (const group of sorted.toReversed().map(groupOf)) {
    const gaps = (links.get(group) ?? []).map(([own, other]) => columnOf(other) - columnOf(own)).sort((a, b) => a - b);
    let shift = gaps[(gaps.length - 1) >> 1] ?? 0;
    if (shift <= 0) continue;
    for (const item of group) {
      shift = Math.min(shift, (limit - 1 - item.right - item.column) & ~1);
      for (const next of neighbours.get(item) ?? [])
        if (groupOf(next) !== group) shift = Math.min(shift, next.column - item.column - distance(item, next));
    }
    for (const item of group) item.column += shift;
  }
}
