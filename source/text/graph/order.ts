/**
 * Orders boxes and lanes from left to right, so that few lines cross.
 *
 * All layers share one order, which keeps every lane straight. It is improved by global sifting: each item in turn is
 * tried in every place (Bachmaier, Brandenburg, Brunner and Hübner, "A Global k-Level Crossing Reduction Algorithm").
 */

import type { Item, Net } from './diagram.js';

/** Later rounds seldom remove a crossing. */
const ROUNDS = 4;
/** The cost of a lane on the unusual side of its box: back edges go left, others right. It is less than a crossing. */
const WRONG_SIDE = 0.3;

/** The far end of a piece of a net between two layers. */
interface Link {
  readonly net: Net;
  readonly end: Item;
}

interface Entry {
  readonly item: Item;
  /** By layer, counted from the item's top. */
  readonly up: Link[][];
  readonly down: Link[][];
  /** The items that had better be on its right. */
  readonly before: Set<Item>;
}

function entriesOf(items: readonly Item[], boxes: readonly Item[], nets: readonly Net[]): Entry[] {
  const byLayer = ({ top, bottom }: Item): Link[][] => Array.from({ length: bottom - top + 1 }, () => []);
  const entries = new Map(
    items.map((item): [Item, Entry] => [item, { item, up: byLayer(item), down: byLayer(item), before: new Set() }]),
  );
  const entryOf = (item: Item): Entry => entries.get(item) as Entry;
  for (const net of nets) {
    const { lane, rises } = net;
    const link = (upper: Item, lower: Item, layer: number): void => {
      const links = entryOf(upper).down[layer - upper.top];
      if (links.some((each) => each.net === net && each.end === lower)) return;
      links.push({ net, end: lower });
      entryOf(lower).up[layer + 1 - lower.top].push({ net, end: upper });
    };
    if (lane) for (let layer = lane.top; layer < lane.bottom; layer++) link(lane, lane, layer);
    for (const { from, to } of net.edges) {
      const [upper, lower] = rises ? [boxes[to], boxes[from]] : [boxes[from], boxes[to]];
      if (lane && rises) entryOf(lane).before.add(upper).add(lower);
      else if (lane) entryOf(upper).before.add(lane);
      if (upper.top === lower.top) continue;
      if (lane && (rises || lower.top > upper.top + 1)) {
        link(upper, lane, upper.top);
        link(lane, lower, lower.top - 1);
      } else link(upper, lower, upper.top);
    }
  }
  return [...entries.values()];
}

/** How many more crossings there are among these links once `left` and `right` have changed places. */
function addedCrossings(left: Item, lefts: readonly Link[], right: Item, rights: readonly Link[]): number {
  let added = 0;
  for (const a of lefts)
    for (const b of rights)
      if (a.net !== b.net && (a.end !== left || b.end !== right)) added += Math.sign(b.end.rank - a.end.rank);
  return added;
}

/** What it costs to exchange two neighbours in the order. */
function swapCost(left: Entry, right: Entry): number {
  const [a, b] = [left.item, right.item];
  const [top, bottom] = [Math.max(a.top, b.top), Math.min(a.bottom, b.bottom)];
  if (top > bottom + 1) return 0;
  let cost = WRONG_SIDE * (Number(left.before.has(b)) - Number(right.before.has(a)));
  for (let layer = top; layer <= bottom; layer++)
    cost +=
      addedCrossings(a, left.up[layer - a.top], b, right.up[layer - b.top]) +
      addedCrossings(a, left.down[layer - a.top], b, right.down[layer - b.top]);
  return cost;
}

/** Moves an entry to its best place, and says whether that is a new one. */
function sift(order: Entry[], entry: Entry): boolean {
  const swap = (at: number): number => {
    const left = order[at];
    const right = order[at + 1];
    const cost = swapCost(left, right);
    order[at] = right;
    order[at + 1] = left;
    right.item.rank = at;
    left.item.rank = at + 1;
    return cost;
  };
  const moveTo = (rank: number): void => {
    order.splice(rank, 0, ...order.splice(entry.item.rank, 1));
    for (let at = 0; at < order.length; at++) order[at].item.rank = at;
  };
  const start = entry.item.rank;
  let [best, least] = [start, 0];
  for (const step of [-1, 1]) {
    let cost = 0;
    for (let at = start + step; at >= 0 && at < order.length; at += step) {
      cost += swap(step < 0 ? at : at - 1);
      // The margin is for rounding errors.
      if (cost < least - WRONG_SIDE / 2) [best, least] = [at, cost];
    }
    moveTo(step < 0 ? start : best);
  }
  return best !== start;
}

interface Exit {
  readonly net: Net;
  readonly to: number;
}

/** The exits of a box, the main one first: to the nearest layer, then into the tightest loop, then to the most boxes. */
function mainFirst(box: number, exits: readonly (readonly Exit[])[], boxes: readonly Item[]): Exit[] {
  const falling = exits[box].filter(({ net }) => !net.rises);
  if (falling.length < 2) return falling;
  const scored = falling.map((exit) => {
    const distances = new Map([[exit.to, 0]]);
    for (const [each, distance] of distances)
      for (const { to } of exits[each]) if (!distances.has(to)) distances.set(to, distance + 1);
    return { exit, layer: boxes[exit.to].top, loop: distances.get(box) ?? boxes.length, reached: distances.size };
  });
  return scored.sort((a, b) => a.layer - b.layer || a.loop - b.loop || b.reached - a.reached).map(({ exit }) => exit);
}

/** Depth first from each box in turn. A tree then has no crossing, and the main path runs down the left. */
function firstOrder(boxes: readonly Item[], nets: readonly Net[]): Item[] {
  const exits = boxes.map((): Exit[] => []);
  const loops = boxes.map((): Item[] => []);
  for (const net of nets) {
    if (net.rises) loops[net.edges[0].to].push(net.lane as Item);
    for (const { from, to } of net.edges) exits[from].push({ net, to });
  }
  const order = new Set<Item>();
  const visit = (box: number): void => {
    if (order.has(boxes[box])) return;
    for (const lane of loops[box]) order.add(lane);
    order.add(boxes[box]);
    for (const { net, to } of mainFirst(box, exits, boxes)) {
      if (net.lane && boxes[to].top > boxes[box].top + 1) order.add(net.lane);
      visit(to);
    }
  };
  for (const box of boxes.keys()) visit(box);
  return [...order];
}

/** Gives each box and each net's lane its rank. */
export function rankItems(boxes: readonly Item[], nets: readonly Net[]): void {
  const items = firstOrder(boxes, nets);
  for (const [rank, item] of items.entries()) item.rank = rank;
  const entries = entriesOf(items, boxes, nets);
  const order = [...entries];
  for (let round = 0; round < ROUNDS; round++) if (entries.filter((entry) => sift(order, entry)).length === 0) break;
  // A self loop crosses nothing if it stays next to its box.
  for (const { lane, edges } of nets)
    if (lane && edges.every(({ from, to }) => from === to)) lane.rank = boxes[edges[0].to].rank - 0.1;
}
