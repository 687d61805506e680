import { type Adjacency, type DominatorTree, NO_BLOCK } from './dominators.js';

/**
 * How many natural loops hold each node, as LLVM's LoopInfo counts them: a loop is a header with all that reaches
 * one of its back edges without passing it. A cycle with several entries has no header, and is no loop.
 *
 * Inner loops are found first and then stand for all their nodes (union-find), so each edge is walked about once.
 */
export function loopDepths(predecessors: Adjacency, tree: DominatorTree): Int32Array {
  const count = predecessors.length;
  const outermost = Int32Array.from(predecessors, (_, node) => node);
  /** The header of the innermost loop around a node; for a header, around its own loop. */
  const enclosing = new Int32Array(count).fill(NO_BLOCK);
  const isHeader = new Uint8Array(count);
  const find = (node: number): number => {
    let at = node;
    for (; outermost[at] !== at; at = outermost[at]) outermost[at] = outermost[outermost[at]];
    return at;
  };
  for (const header of tree.preorder.toReversed()) {
    const pending = predecessors[header].filter((latch) => tree.dominates(header, latch));
    isHeader[header] = Number(pending.length > 0);
    while (pending.length > 0) {
      const node = find(pending.pop() as number);
      if (node === header) continue;
      outermost[node] = header;
      enclosing[node] = header;
      for (const source of predecessors[node]) if (tree.reachable(source)) pending.push(source);
    }
  }
  const depths = new Int32Array(count);
  for (const node of tree.preorder)
    depths[node] = isHeader[node] + (enclosing[node] === NO_BLOCK ? 0 : depths[enclosing[node]]);
  return depths;
}
