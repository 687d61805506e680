/** The part of a function's graph that is drawn, and the text of its boxes. */

import type { BlockId } from '../../ir/names.js';
import { namingOf } from '../../ir/print.js';
import { graphOf } from '../../queries/graph.js';
import { describeRegion } from '../../queries/nesting.js';
import { dim, span } from '../span.js';
import { visible } from '../visible.js';
import type { Box, Diagram } from './diagram.js';
import { type Flow, searchOf } from './flow.js';

export interface Excerpt extends Diagram {
  /** By box. */
  readonly blocks: readonly BlockId[];
}

/** A block with more predecessors, such as a shared exit, joins parts of the function that are far apart. */
const MOST_NEARBY_SOURCES = 4;

/** The `seeds`, and the blocks that are the fewest edges from them in either direction: `most` in all. */
export function blocksAround(flow: Flow, seeds: readonly BlockId[], most: number): Set<BlockId> {
  const blocks = new Set(seeds.slice(0, most));
  for (const goesFar of [false, true])
    for (const block of blocks) {
      const [targets, all] = [[...flow.targets(block)], [...flow.sources(block)]];
      const sources = goesFar || blocks.size === 1 || all.length <= MOST_NEARBY_SOURCES ? all : [];
      // The two directions take turns, so that a long switch does not crowd out the way to it.
      for (let at = 0; at < Math.max(targets.length, sources.length); at++)
        for (const next of [targets[at], sources[at]]) {
          if (blocks.size >= most) return blocks;
          if (next !== undefined) blocks.add(next);
        }
    }
  return blocks;
}

/** All blocks, and those that an edge names but that do not exist. */
export function allBlocks({ state, removed, graph, old }: Flow): Set<BlockId> {
  return new Set([...state.order, ...removed, ...graph.targets.flat(), ...old.targets.flat()]);
}

/** Longer names lose their middle. Inlining and cloning add to the end, so that is where they differ. */
const LONGEST_NAME = 28;

function shortened(name: string): string {
  const kept = LONGEST_NAME / 2 - 1;
  return name.length > LONGEST_NAME ? `${name.slice(0, kept)}..${name.slice(-kept)}` : name;
}

function boxOf(flow: Flow, block: BlockId, shown: ReadonlySet<BlockId>, ascii: boolean): Box {
  const presence = flow.presenceOf(block);
  const state = presence === 'removed' ? flow.earlier : flow.state;
  const graph = graphOf(state);
  const node = graph.positions.get(block);
  const beginsRegion = node !== undefined && node > 0 && graph.entries[node] === node;
  // Escaped to ASCII, each character takes one column on every terminal.
  const name = shortened(visible(beginsRegion ? describeRegion(state, node) : namingOf(state)(block), true));
  const text = [presence === 'kept' ? span(name, 'label') : span((presence === 'added' ? '+' : '-') + name, presence)];
  if (node === undefined) text.push(span(' missing', 'fault'));
  else if (presence !== 'removed' && !graph.dominators.reachable(node)) text.push(span(' unreachable', 'changed'));
  for (const [arrow, others] of [
    [ascii ? '^' : '↑', flow.sources(block)],
    [ascii ? 'v' : '↓', flow.targets(block)],
  ] as const) {
    const hidden = [...others].filter((other) => !shown.has(other)).length;
    if (hidden > 0) text.push(dim(` ${arrow}${hidden}`));
  }
  return { text, presence };
}

/** Some blocks and the edges among them. Each box counts its edges from and to the blocks that are left out. */
export function excerptOf(flow: Flow, shown: ReadonlySet<BlockId>, ascii: boolean): Excerpt {
  const { graph } = flow;
  const { places } = searchOf(graph);
  const placeOf = (block: BlockId): number => places[graph.positions.get(block) ?? -1] ?? places.length;
  const blocks = [...shown].sort((a, b) => placeOf(a) - placeOf(b));
  const boxes = new Map(blocks.map((block, box) => [block, box]));
  return {
    blocks,
    boxes: blocks.map((block) => boxOf(flow, block, shown, ascii)),
    edges: blocks.flatMap((block, from) =>
      flow.edges(block, (to) => shown.has(to)).map((edge) => ({ ...edge, from, to: boxes.get(edge.to) as number })),
    ),
  };
}
