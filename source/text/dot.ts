import { append } from '../ir/collections.js';
import type { BlockId } from '../ir/names.js';
import { namingOf } from '../ir/print.js';
import type { State } from '../ir/state.js';
import { NO_BLOCK } from '../queries/dominators.js';
import { graphOf, unwindsOf } from '../queries/graph.js';
import { describeRegion } from '../queries/nesting.js';
import { visible } from './visible.js';

/** Graphviz refuses a longer string in one piece. */
const PIECE = /.{1,3000}/gsu;

/** A quoted string that Graphviz draws as `text`: in a label, `\` begins an escape and `&` an entity. */
function quote(text: string, isLabel: boolean): string {
  const pieces = (text.match(PIECE) ?? ['']).map((piece) => piece.replace(/[\\"]/g, '\\$&'));
  return pieces.map((piece) => `"${isLabel ? piece.replaceAll('&', '&amp;') : piece}"`).join(' + ');
}

/** The control-flow graph in Graphviz's language. Each region is a cluster. */
export function dotLines(name: string, state: State, ascii: boolean): string[] {
  const graph = graphOf(state);
  const naming = namingOf(state);
  const nodes = new Map<BlockId, string>();
  const taken = new Set<string>();
  const lines = [`digraph ${quote(visible(name, ascii), false)} {`, '  node [shape=box];'];
  const declare = (block: BlockId, style: string, indent = '  '): void => {
    const label = visible(naming(block), ascii);
    // Graphviz keeps names that begin with % for itself.
    let node = label.replace(/^%/, ' %');
    while (taken.has(node)) node += ` (${block})`;
    taken.add(node);
    nodes.set(block, quote(node, false));
    const needsLabel = node !== label || /[\\&]/.test(label);
    const attributes = [needsLabel && `label=${quote(label, true)}`, style].filter(Boolean);
    lines.push(`${indent}${nodes.get(block)}${attributes.length > 0 ? ` [${attributes.join(', ')}]` : ''};`);
  };
  const [members, held] = [new Map<number, number[]>(), new Map<number, number[]>()];
  graph.entries.forEach((entry, node) => {
    append(members, entry, node);
    if (node === entry && graph.enclosing[node] !== NO_BLOCK) append(held, graph.enclosing[node], node);
  });
  const declareRegion = (entry: number, outer: string): void => {
    if (nodes.has(graph.blocks[entry])) return;
    const indent = entry > 0 ? `${outer}  ` : outer;
    if (entry > 0)
      lines.push(
        `${outer}subgraph cluster_${entry} {`,
        `${indent}label=${quote(visible(describeRegion(state, entry), ascii), true)};`,
      );
    for (const node of members.get(entry) ?? []) {
      declare(graph.blocks[node], graph.dominators.reachable(node) ? '' : 'style=dashed', indent);
      for (const inner of held.get(node) ?? []) declareRegion(inner, indent);
    }
    if (entry > 0) lines.push(`${outer}}`);
  };
  for (const entry of members.keys()) declareRegion(entry, '  ');
  // Not a control-flow edge: it ties a region to the block of its op.
  for (const [node, entries] of held)
    for (const entry of entries)
      lines.push(
        `  ${nodes.get(graph.blocks[node])} -> ${nodes.get(graph.blocks[entry])} [style=dotted, arrowhead=none];`,
      );
  graph.blocks.forEach((block, node) => {
    const unwinds = unwindsOf(state, block);
    for (const target of new Set(graph.targets[node])) {
      if (!nodes.has(target)) declare(target, 'style=dotted, color=red');
      const plain = graph.isBackEdge(node, target) ? ' [style=bold]' : '';
      const style = unwinds.includes(target) ? ' [style=dashed, label="unwind"]' : plain;
      lines.push(`  ${nodes.get(block)} -> ${nodes.get(target)}${style};`);
    }
  });
  return [...lines, '}'];
}
