import type { BlockId } from '../ir/ids.js';
import { namingOf } from '../ir/print.js';
import type { State } from '../ir/state.js';
import { graphOf } from '../queries/graph.js';
import { visible } from './visible.js';

/** Graphviz refuses a longer string in one piece. */
const PIECE = /.{1,3000}/gsu;

/** A quoted string that Graphviz draws as `text`: in a label, `\` begins an escape and `&` an entity. */
function quote(text: string, isLabel: boolean): string {
  const pieces = (text.match(PIECE) ?? ['']).map((piece) => piece.replace(/[\\"]/g, '\\$&'));
  return pieces.map((piece) => `"${isLabel ? piece.replaceAll('&', '&amp;') : piece}"`).join(' + ');
}

/** The control-flow graph in Graphviz's language. */
export function dotLines(name: string, state: State, ascii: boolean): string[] {
  const graph = graphOf(state);
  const naming = namingOf(state);
  const nodes = new Map<BlockId, string>();
  const taken = new Set<string>();
  const lines = [`digraph ${quote(visible(name, ascii), false)} {`, '  node [shape=box];'];
  const declare = (block: BlockId, style: string): void => {
    const label = visible(naming(block), ascii);
    // Graphviz keeps names that begin with % for itself.
    let node = label.replace(/^%/, ' %');
    while (taken.has(node)) node += ` (${block})`;
    taken.add(node);
    nodes.set(block, quote(node, false));
    const attributes = [node !== label || /[\\&]/.test(label) ? `label=${quote(label, true)}` : '', style].filter(
      Boolean,
    );
    lines.push(`  ${nodes.get(block)}${attributes.length > 0 ? ` [${attributes.join(', ')}]` : ''};`);
  };
  graph.blocks.forEach((block, node) => {
    declare(block, graph.dominators.reachable(node) ? '' : 'style=dashed');
  });
  graph.blocks.forEach((block, node) => {
    for (const target of new Set(graph.targets[node])) {
      if (!nodes.has(target)) declare(target, 'style=dotted, color=red');
      lines.push(
        `  ${nodes.get(block)} -> ${nodes.get(target)}${graph.isBackEdge(node, target) ? ' [style=bold]' : ''};`,
      );
    }
  });
  return [...lines, '}'];
}
