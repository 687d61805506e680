import { namingOf } from '../../ir/print.js';
import { type Graph, graphOf } from '../../queries/graph.js';
import { count } from '../../text/describe.js';
import { blockFacts, successorSpans } from '../../text/edges.js';
import { dim, type Line, span } from '../../text/span.js';
import type { UiState } from '../state.js';
import { wrap } from './fit.js';
import { glyphsOf } from './glyphs.js';
import { layoutOf } from './layout.js';
import { momentOf } from './listing.js';
import { remember } from './remember.js';

const treeOrder = remember(
  (graph: Graph) => [graph],
  ({ blocks, dominators }) => [
    ...dominators.preorder,
    ...[...blocks.keys()].filter((node) => !dominators.reachable(node)),
  ],
);

/** The blocks in the order of the pane: that of the text, or of the dominator tree. */
export function edgeOrder(state: UiState): {
  length: number;
  nodeAt(index: number): number;
  indexOf(node: number): number;
} {
  const graph = graphOf(momentOf(state).listing.state);
  const tree = state.dominators ? treeOrder(graph) : undefined;
  return {
    length: graph.blocks.length,
    nodeAt: (index) => tree?.[index] ?? index,
    indexOf: (node) => tree?.indexOf(node) ?? node,
  };
}

/** A row for each block whose edges changed, unless it `isShown` anyway; with the edges that went with a removed one. */
function changedRows(state: UiState, most: number, isShown: (node: number) => boolean): Line[] {
  const { from, to, changes } = momentOf(state).diff;
  const [old, graph] = [graphOf(from), graphOf(to)];
  const name = namingOf(to);
  const rows: Line[] = [];
  for (const block of old === graph ? [] : new Set(changes.flatMap((change) => change.block ?? []))) {
    if (rows.length === most) break;
    const node = graph.positions.get(block);
    const before = old.distinctTargets(block);
    if (node === undefined) {
      rows.push([
        span(` -${name(block)}${before.size > 0 ? ` -> ${[...before].map(name).join(', ')}` : ''}`, 'removed'),
        dim('  (removed)'),
      ]);
    } else if (
      !isShown(node) &&
      (graph.distinctTargets(block).size !== before.size || graph.targets[node].some((target) => !before.has(target)))
    ) {
      rows.push([span(' '), ...successorSpans(to, node, from), dim('  (elsewhere)')]);
    }
  }
  return rows;
}

/** The page of blocks that holds the cursor's. Paging, rather than centring, keeps a cursor move to a few bytes. */
function pageOf(state: UiState, current: number, height: number): number[] {
  const order = edgeOrder(state);
  const at = Math.max(0, order.indexOf(current));
  const first = Math.max(0, Math.min(at - (at % Math.max(1, height)), order.length - height));
  return Array.from({ length: Math.max(0, Math.min(height, order.length - first)) }, (_, index) =>
    order.nodeAt(first + index),
  );
}

export function edgesRows(state: UiState): Line[] {
  const { listing, diff } = momentOf(state);
  const room = layoutOf(state).panes.edges;
  const current = listing.blockAt(state.cursor.item);
  const changedOff = (page: number[]): Line[] =>
    state.dominators ? [] : changedRows(state, Math.floor(room.height / 3), (node) => page.includes(node));
  const reserved = changedOff(pageOf(state, current, room.height)).length;
  const height = room.height - reserved;
  const nodes = pageOf(state, current, height);
  const { depth } = graphOf(listing.state).dominators;
  // A deep tree is moved left, so that what is on screen stays on it.
  const deepest = Math.max(0, ...nodes.map((node) => depth[node]));
  const skipped = Math.max(0, deepest - Math.floor(room.width / 4));
  const rows = nodes.map((node) => {
    const pointer = span(
      node === current ? glyphsOf(state.look).cursor : ' ',
      state.focus === 'edges' ? 'strong' : 'dim',
    );
    const indent = state.dominators
      ? [dim((skipped > 0 ? `${depth[node]} `.padStart(4) : '') + '. '.repeat(Math.max(0, depth[node] - skipped)))]
      : [];
    const line = [
      pointer,
      ...indent,
      ...successorSpans(listing.state, node, diff.from),
      ...blockFacts(listing.state, node),
    ];
    return state.wrap ? wrap(line, room.width, state.look, [span('    ')]) : [line];
  });
  const above = rows.slice(0, nodes.indexOf(current) + 1).flat().length;
  const start = Math.max(0, Math.min(above - height, above - (rows[nodes.indexOf(current)]?.length ?? 0)));
  return [...rows.flat().slice(start, start + height), ...changedOff(nodes).slice(0, reserved)];
}

export function edgesTitle(state: UiState): Line {
  const { length } = edgeOrder(state);
  return [span(state.dominators ? 'Dominator tree' : 'Edges'), dim(` of ${count(length, 'block')}`)];
}
