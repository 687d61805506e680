/** Which blocks a listing of the graph shows. Most regions are one block with no edge, and are only counted. */
import { append } from '../ir/collections.js';
import type { State } from '../ir/state.js';
import { NO_BLOCK } from './dominators.js';
import { type Graph, graphOf } from './graph.js';

export interface Outline {
  /** The function's own blocks, those of regions that have a graph, and those around such regions; in text order. */
  readonly nodes: readonly number[];
  /** For each block, itself if it is shown, and else the nearest around it that is. */
  readonly shownAs: readonly number[];
  /** For a block that is shown, the regions of one block in it, at any depth. */
  readonly counted: ReadonlyMap<number, readonly number[]>;
}

const outlines = new WeakMap<Graph, Outline>();

function outline({ blocks, regions, entries, enclosing, targets }: Graph): Outline {
  const shown = new Set<number>();
  const show = (start: number): void => {
    for (let node = start; node !== NO_BLOCK && !shown.has(node); node = enclosing[node]) shown.add(node);
  };
  for (const node of blocks.keys()) {
    // A block that is listed before the one around it, as in the middle of a pass, has nothing to be counted under.
    const isTop = regions[node].parent === undefined || enclosing[node] === NO_BLOCK || enclosing[node] >= node;
    if (isTop || entries[node] !== node || targets[node].length > 0)
      for (const each of [node, entries[node]]) show(each);
  }
  const shownAs: number[] = [];
  const counted = new Map<number, number[]>();
  for (const node of blocks.keys()) {
    shownAs.push(shown.has(node) ? node : shownAs[enclosing[node]]);
    if (!shown.has(node)) append(counted, shownAs[node], node);
  }
  return { nodes: [...blocks.keys()].filter((node) => shown.has(node)), shownAs, counted };
}

export function outlineOf(state: State): Outline {
  const graph = graphOf(state);
  const known = outlines.get(graph) ?? outline(graph);
  outlines.set(graph, known);
  return known;
}
