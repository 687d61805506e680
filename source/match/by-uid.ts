/** Pairs the blocks of a language in which labels, blocks and instructions have uids, and blocks are renumbered at will. */
import type { Pairing } from './pairing.js';
import { NONE } from './side.js';
import type { Node } from './snapshot.js';

/**
 * A block is the one with its label, so that no jump to it changes. Otherwise it goes by what it holds. Its own uid
 * decides only between blocks that it shares instructions with, or if there are none: when an empty block is merged
 * with the next, the compiler keeps the uid of the empty one, but all that a reader sees is one empty block less.
 * The instructions must be paired already.
 */
export function matchUids(pairing: Pairing): void {
  const { before, after, forward, backward } = pairing;
  const { blocks } = after.snapshot;
  if (blocks[0]?.uid === undefined) return;
  const byUid = new Map(before.nodes.flatMap((node) => (node.uid === undefined ? [] : [[node.uid, node.index]])));
  const sameUid = ({ uid }: Node): number => (uid === undefined ? NONE : (byUid.get(uid) ?? NONE));
  const join = (old: number, { index }: Node): void => {
    if (old !== NONE && forward[old] === NONE && backward[index] === NONE) pairing.join(old, index);
  };
  const formerBlocks = ({ instructions = [] }: Node): number[] =>
    instructions.flatMap(({ index }) => before.nodes[backward[index]]?.block?.index ?? []);

  for (const block of blocks)
    for (const label of after.owned(block)) if (sameUid(label) !== NONE) join(before.owner[sameUid(label)], block);
  for (const block of blocks) if (formerBlocks(block).includes(sameUid(block))) join(sameUid(block), block);
  for (const block of blocks)
    if (backward[block.index] === NONE) for (const old of formerBlocks(block)) join(old, block);
  for (const block of blocks) join(sameUid(block), block);
}
