/** Puts each box in a layer, and bundles the edges into nets. */

import { append } from '../../ir/collections.js';
import { type Edge, type Net, newLane } from './diagram.js';

/** For each box, those that must be below it. An edge that would make that impossible is left to rise. */
function boxesBelow(count: number, edges: readonly Edge[]): number[][] {
  const below = Array.from({ length: count }, (): number[] => []);
  const reaches = (from: number, to: number): boolean => {
    const seen = new Set([from]);
    for (const box of seen) for (const next of below[box]) seen.add(next);
    return seen.has(to);
  };
  // Removed edges come last, so that they never turn one that still exists upside down.
  const lateness = (edge: Edge): number => (edge.presence === 'removed' ? 2 : 0) + Number(edge.closesCycle);
  for (const { from, to, closesCycle } of edges.toSorted((a, b) => lateness(a) - lateness(b))) {
    const [upper, lower] = closesCycle ? [to, from] : [from, to];
    if (!reaches(lower, upper)) below[upper].push(lower);
  }
  return below;
}

/**
 * The layer of each box: the first below its predecessors in which the boxes are together no wider than `room`. This is
 * list scheduling, as in Coffman and Graham's layering. It folds the cases of a wide switch into several layers.
 */
export function assignLayers(widths: readonly number[], edges: readonly Edge[], room: number): number[] {
  const below = boxesBelow(widths.length, edges);
  const waiting = widths.map(() => 0);
  for (const box of below.flat()) waiting[box]++;
  const roots = [...widths.keys()].filter((box) => waiting[box] === 0);
  const layers = widths.map(() => 0);
  const used: number[] = [];
  const fits = (box: number, layer: number): boolean => !used[layer] || used[layer] + widths[box] <= room;
  const put = (box: number, layer: number): void => {
    layers[box] = layer;
    used[layer] = (used[layer] ?? 0) + widths[box];
  };
  // Depth first, so that what follows a case comes before the next case, and their lines stay short.
  const ready = roots.toReversed();
  for (let box = ready.pop(); box !== undefined; box = ready.pop()) {
    let layer = layers[box];
    while (!fits(box, layer)) layer++;
    put(box, layer);
    for (const next of below[box].toReversed()) {
      layers[next] = Math.max(layers[next], layer + 1);
      if (--waiting[next] === 0) ready.push(next);
    }
  }
  // A box that nothing leads to, other than the first, sinks to just above its successors.
  for (const box of roots.slice(1).filter((root) => below[root].length > 0)) {
    const layer = Math.min(...below[box].map((next) => layers[next])) - 1;
    if (layer === layers[box] || !fits(box, layer)) continue;
    used[layers[box]] -= widths[box];
    put(box, layer);
  }
  const occupied = [...new Set(layers)].sort((a, b) => a - b);
  return layers.map((layer) => occupied.indexOf(layer));
}

/** A box with this many like edges, as of a switch, sends them down one line. Two can leave by a side and the bottom. */
const FAN_FROM_EDGES = 3;

/** Bundles like edges by their target or, for a switch, by their source. */
export function bundle(edges: readonly Edge[], layers: readonly number[]): Net[] {
  const rises = ({ from, to }: Edge): boolean => layers[to] <= layers[from];
  const likeness = (edge: Edge): string => `${edge.kind} ${edge.presence} ${rises(edge)}`;
  const bySource = new Map<string, Edge[]>();
  for (const edge of edges) append(bySource, `${edge.from} ${likeness(edge)}`, edge);
  const bundles = new Map<string, Edge[]>();
  for (const siblings of bySource.values())
    for (const edge of siblings) {
      const fans = !rises(edge) && (siblings.length >= FAN_FROM_EDGES || edge.kind === 'region');
      append(bundles, `${fans ? `from ${edge.from}` : `to ${edge.to}`} ${likeness(edge)}`, edge);
    }
  return [...bundles.values()].map((members) => {
    const ends = members.flatMap(({ from, to }) => [layers[from], layers[to]]);
    // A rising line runs beside its ends, and a falling one between them.
    const inset = rises(members[0]) ? 0 : 1;
    const [top, bottom] = [Math.min(...ends) + inset, Math.max(...ends) - inset];
    return { edges: members, rises: inset === 0, lane: top <= bottom ? newLane(top, bottom) : undefined };
  });
}
