import type { BlockId } from '../ir/ids.js';
import { namingOf } from '../ir/print.js';
import type { State } from '../ir/state.js';
import { graphOf } from '../queries/graph.js';
import { dim, type Span, span } from './span.js';

const joined = (items: Span[][]): Span[] => items.flatMap((item, index) => (index > 0 ? [span(', '), ...item] : item));

/** A block's edges, as in `5 -> 5 (back), 9`. Against an `earlier` state, new edges get `+` and lost ones `-`. */
export function successorSpans(state: State, node: number, earlier: State = state): Span[] {
  const [graph, old] = [graphOf(state), graphOf(earlier)];
  const name = namingOf(state);
  const block = graph.blocks[node];
  const targets = graph.distinctTargets(block);
  const before = old.distinctTargets(block);
  const edge = (target: BlockId): Span[] => [
    before.has(target) ? span(name(target), 'label') : span(`+${name(target)}`, 'added'),
    ...(graph.isBackEdge(node, target) ? [dim(' (back)')] : []),
    ...(state.blocks.has(target) ? [] : [span(' (missing)', 'fault')]),
  ];
  const lost = [...before]
    .filter((target) => !targets.has(target))
    .map((target) => [span(`-${name(target)}`, 'removed')]);
  const edges = joined([...[...targets].map(edge), ...lost]);
  return [span(name(block), 'label'), ...(edges.length > 0 ? [span(' -> '), ...edges] : [])];
}

/** What else there is to say about a block: its predecessors, its loop depth, and whether it can be reached. */
export function blockFacts(state: State, node: number): Span[] {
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
