import { namingOf } from '../../ir/print.js';
import type { State } from '../../ir/state.js';
import { graphOf, outlineOf } from '../../queries/graph.js';
import { count } from '../../text/describe.js';
import { blockLines, regionIndent, successorSpans } from '../../text/edges.js';
import { dim, type Line, span } from '../../text/span.js';
import { wrap } from '../shared/fit.js';
import { cursorSpan, focusMain, refit } from '../shared/panes.js';
import { type Area, cached, type Pane } from '../shared/view.js';
import { contentsOf, shownState } from './contents.js';
import { pinToId } from './cursor.js';
import { isRoomy, type SingleState, type Viewpoint } from './state.js';

/** Without the focus. The list is redrawn whenever the cursor leaves its page, so a taller one costs bytes. */
const MOST_ROWS = 14;

/** Room for a removed block or two, which are listed below the others. */
const SPARE_ROWS = 2;

/** A block with two successors and its predecessors, by names of a usual length. */
const WIDTH = { wanted: 40, least: 34 };

export const NOT_KNOWN: Line = [dim(' not known: read as plain lines')];

/** The blocks in the order of the pane: that of the text, or of the dominator tree. */
const orderOf = cached(
  (_: Viewpoint, shown: State, asTree: boolean) => [graphOf(shown), asTree],
  (_, shown, asTree): readonly number[] => {
    const { dominators } = graphOf(shown);
    const { nodes, shownAs } = outlineOf(shown);
    if (!asTree) return nodes;
    return [
      ...[...dominators.preorder].filter((node) => shownAs[node] === node),
      ...nodes.filter((node) => !dominators.reachable(node)),
    ];
  },
);

const isTree = ({ edgeView }: SingleState): boolean => edgeView === 'dominators';

const edgeOrder = (state: SingleState): readonly number[] => orderOf(state, shownState(state), isTree(state));

/** The block of the cursor, or the nearest around it that the pane lists; -1 for none. */
function currentNode(state: SingleState): number {
  const { listing } = contentsOf(state);
  return outlineOf(listing.state).shownAs[listing.blockAt(state.cursor.item)] ?? -1;
}

/** Goes to a block's header or, if that is not printed, to its first instruction. */
export function pinToBlock(state: SingleState, node: number): SingleState {
  const { plain } = contentsOf(state);
  return pinToId(state, plain.at(plain.firstOf(node)).id);
}

/** Up to `most` rows, for removed blocks and for blocks whose edges changed but that are not on the page. */
function changedEdgeRows(state: SingleState, most: number, isShown: (node: number) => boolean): Line[] {
  const { from, to, changes } = contentsOf(state).diff;
  const [old, graph] = [graphOf(from), graphOf(to)];
  const name = namingOf(to);
  const lines: Line[] = [];
  for (const block of old === graph ? [] : new Set(changes.flatMap((change) => change.block ?? []))) {
    if (lines.length === most) break;
    const node = graph.positions.get(block);
    const before = old.distinctTargets(block);
    const was = old.positions.get(block);
    if (node === undefined && was !== undefined && outlineOf(from).shownAs[was] !== was) continue;
    if (node === undefined) {
      lines.push([
        span(` -${name(block)}${before.size > 0 ? ` -> ${[...before].map(name).join(', ')}` : ''}`, 'removed'),
        dim('  (removed)'),
      ]);
    } else if (
      !isShown(node) &&
      (graph.distinctTargets(block).size !== before.size || graph.targets[node].some((target) => !before.has(target)))
    ) {
      lines.push([span(' '), ...successorSpans(to, node, from), dim('  (elsewhere)')]);
    }
  }
  return lines;
}

/**
 * The page of blocks that holds the cursor's. With paging, unlike centring, most cursor moves redraw only a few cells.
 */
function pageOf(state: SingleState, current: number, height: number): number[] {
  const order = edgeOrder(state);
  const at = Math.max(0, order.indexOf(current));
  const first = Math.max(0, Math.min(at - (at % Math.max(1, height)), order.length - height));
  return order.slice(first, first + Math.max(0, height));
}

/** The rows on screen, each with its block. Rows about changes to blocks off the page have none. */
function blockRows(state: SingleState, area: Area): { line: Line; node?: number }[] {
  const { listing, diff } = contentsOf(state);
  if (listing.state.traits.linesOnly) return [{ line: NOT_KNOWN }];
  const current = currentNode(state);
  // Changes to blocks that are not on the page may take up to a third of the pane.
  const changedElsewhere = (page: number[]): Line[] =>
    isTree(state) ? [] : changedEdgeRows(state, Math.floor(area.height / 3), (node) => page.includes(node));
  const reserved = changedElsewhere(pageOf(state, current, area.height)).length;
  const height = area.height - reserved;
  const nodes = pageOf(state, current, height);
  const { depth } = graphOf(listing.state).dominators;
  // A deep tree is shifted left: at two columns a level, its indentation takes at most half the width.
  const deepest = Math.max(0, ...nodes.map((node) => depth[node]));
  const skipped = Math.max(0, deepest - Math.floor(area.width / 4));
  const blocks = nodes.map((node) => {
    const pointer = cursorSpan(state, edgesPane.name, node === current);
    const indent = isTree(state)
      ? [dim((skipped > 0 ? `${depth[node]} `.padStart(4) : '') + '. '.repeat(Math.max(0, depth[node] - skipped)))]
      : [regionIndent(listing.state, node)];
    return blockLines(listing.state, node, diff.from)
      .map((line, at, all) => [at === all.length - 1 ? pointer : span(' '), ...indent, ...line])
      .flatMap((line) => (state.wrap ? wrap(line, area.width, state.look, [span('    ')]) : [line]))
      .map((line) => ({ line, node }));
  });
  const above = blocks.slice(0, nodes.indexOf(current) + 1).flat().length;
  const start = Math.max(0, Math.min(above - height, above - (blocks[nodes.indexOf(current)]?.length ?? 0)));
  return [
    ...blocks.flat().slice(start, start + height),
    ...changedElsewhere(nodes)
      .slice(0, reserved)
      .map((line) => ({ line })),
  ];
}

function title(state: SingleState): Line {
  const { order, traits } = shownState(state);
  const size = traits.linesOnly ? '' : ` of ${count(order.length, 'block')}`;
  return [span(isTree(state) ? 'Dominator tree' : 'Edges'), dim(size)];
}

/** The control-flow graph, or the dominator tree. It has no position of its own: it shows and moves the main cursor. */
export const edgesPane: Pane<SingleState> = {
  name: 'edges',
  isShown: (state) =>
    isTree(state) || (state.edgeView === 'list' && (isRoomy(state) || !(state.showsAssembly || state.sideBySide))),
  // The edges are consulted least often, so they get few rows until they have the focus.
  need: ({ wrap, extent, focus }) => ({
    width: WIDTH.wanted,
    leastWidth: WIDTH.least,
    rows: Math.min(
      focus === edgesPane ? Infinity : MOST_ROWS,
      wrap ? Infinity : extent.blocks && extent.blocks + SPARE_ROWS,
    ),
    weight: 1,
    focusedWeight: 9,
  }),
  rowsAt: (state) => (state.wrap ? Infinity : edgeOrder(state).length + SPARE_ROWS),
  title,
  rows: (state, area) => blockRows(state, area).map(({ line }) => line),
  click(state, area, cell) {
    const node = blockRows(state, area)[cell.row]?.node;
    return node === undefined ? state : pinToBlock(state, node);
  },
  move(state, _area, distance) {
    const order = edgeOrder(state);
    const index = Math.max(0, Math.min(order.length - 1, order.indexOf(currentNode(state)) + distance));
    return order.length > 0 ? pinToBlock(state, order[index]) : state;
  },
  enter: (state) => refit(focusMain(state)),
};
