import type { BlockId } from '../ir/names.js';
import { namingOf } from '../ir/print.js';
import type { State } from '../ir/state.js';
import { graphOf, outlineOf, unwindsOf } from '../queries/graph.js';
import { describeRegion, hasRegions, parentOpOf, regionsAround } from '../queries/nesting.js';
import { count } from './describe.js';
import { dim, type Line, type Span, span, strong } from './span.js';

const joined = (items: Span[][]): Span[] => items.flatMap((item, index) => (index > 0 ? [span(', '), ...item] : item));

/** A block's edges, as in `5 -> 5 (back), 9`. Against an `earlier` state, new edges get `+` and lost ones `-`. */
export function successorSpans(state: State, node: number, earlier: State = state): Span[] {
  const [graph, old] = [graphOf(state), graphOf(earlier)];
  const name = namingOf(state);
  const block = graph.blocks[node];
  const targets = graph.distinctTargets(block);
  const before = old.distinctTargets(block);
  const unwinds = unwindsOf(state, block);
  const edge = (target: BlockId): Span[] => [
    before.has(target) ? span(name(target), 'label') : span(`+${name(target)}`, 'added'),
    ...(unwinds.includes(target) ? [dim(' (unwind)')] : []),
    ...(graph.isBackEdge(node, target) ? [dim(' (back)')] : []),
    ...(state.blocks.has(target) ? [] : [span(' (missing)', 'fault')]),
  ];
  const lost = [...before]
    .filter((target) => !targets.has(target))
    .map((target) => [span(`-${name(target)}`, 'removed')]);
  const edges = joined([...[...targets].map(edge), ...lost]);
  return [span(name(block), 'label'), ...(edges.length > 0 ? [span(' -> '), ...edges] : [])];
}

/** A block's predecessors, its loop depth, and whether it is unreachable. */
function blockFacts(state: State, node: number): Span[] {
  const graph = graphOf(state);
  const name = namingOf(state);
  const sources = graph.predecessors[node].map((source) => name(graph.blocks[source]));
  const depth = graph.loopDepth(node);
  return [
    ...(graph.dominators.reachable(node) ? [] : [span('  unreachable', 'changed')]),
    ...(depth > 0 ? [dim(`  loop ${depth}`)] : []),
    ...(sources.length > 0 ? [dim(`  <- ${sources.join(', ')}`)] : []),
  ];
}

/** The regions of one block that a block holds, as in `3 regions of one block: 2 scf.for, scf.if`. */
function countedRegions(state: State, node: number): Span[] {
  const nodes = outlineOf(state).counted.get(node) ?? [];
  const holders = new Set(nodes.flatMap((each) => parentOpOf(state, each) ?? []));
  const tally = new Map<string, number>();
  for (const { body } of holders) tally.set(body.opcode, (tally.get(body.opcode) ?? 0) + 1);
  const kinds = [...tally].map(([opcode, times]) => (times > 1 ? `${times} ${opcode}` : opcode));
  return nodes.length > 0 ? [dim(`  ${count(nodes.length, 'one-block region')}: ${kinds.join(', ')}`)] : [];
}

const beginsRegion = (state: State, node: number): boolean => node > 0 && graphOf(state).entries[node] === node;

/** The row of a block, under the heading of its region if it is the first of one. */
export function blockLines(state: State, node: number, earlier: State = state): Line[] {
  const row = [...successorSpans(state, node, earlier), ...blockFacts(state, node), ...countedRegions(state, node)];
  return beginsRegion(state, node) ? [[dim('in '), strong(describeRegion(state, node)), dim(':')], row] : [row];
}

/** The indentation of a block, by the depth of its region. */
export const regionIndent = (state: State, node: number): Span =>
  span('  '.repeat(regionsAround(state, state.order[node]).length));

/** How many rows `blockLines` gives for all blocks that are shown. */
export function outlineHeight(state: State): number {
  if (!hasRegions(state)) return state.order.length;
  const { nodes } = outlineOf(state);
  return nodes.length + nodes.filter((node) => beginsRegion(state, node)).length;
}
