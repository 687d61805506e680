import { namingOf } from '../../ir/print.js';
import { type Graph, graphOf } from '../../queries/graph.js';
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

/** The edges that went with the blocks that are gone. */
function lostRows(state: UiState, most: number): Line[] {
  const { from, changes } = momentOf(state).diff;
  const gone = changes.filter(({ entity, kind }) => entity === 'block' && kind === 'removed').slice(0, most);
  return gone.map(({ id }) => {
    const graph = graphOf(from);
    const targets = [...new Set(graph.targets[graph.positions.get(id) as number])].map(namingOf(from));
    return [
      span(` -${namingOf(from)(id)}${targets.length > 0 ? ` -> ${targets.join(', ')}` : ''}`, 'removed'),
      dim('  (removed)'),
    ];
  });
}

/** The page of blocks that holds the cursor's. Paging, rather than centring, keeps a cursor move to a few bytes. */
export function edgesRows(state: UiState): Line[] {
  const { listing, diff } = momentOf(state);
  const room = layoutOf(state).panes.edges;
  const lost = state.dominators ? [] : lostRows(state, Math.floor(room.height / 3));
  const height = room.height - lost.length;
  const order = edgeOrder(state);
  const current = listing.blockAt(state.cursor.item);
  const at = Math.max(0, order.indexOf(current));
  const first = Math.max(0, Math.min(at - (at % Math.max(1, height)), order.length - height));
  const nodes = Array.from({ length: Math.max(0, Math.min(height, order.length - first)) }, (_, index) =>
    order.nodeAt(first + index),
  );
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
  return [...rows.flat().slice(start, start + height), ...lost];
}

export function edgesTitle(state: UiState): Line {
  const { length } = edgeOrder(state);
  return [span(state.dominators ? 'Dominator tree' : 'Edges'), dim(` of ${length} block${length === 1 ? '' : 's'}`)];
}
