/**
 * Before GCC 8, a plain dump has no header for a block that begins with a label. Its number shows only in the jumps
 * to it, as in `goto <bb 5> (<L2>);`, and in the phis of its successors.
 */
import { append } from '../../../ir/multimap.js';
import { codeOf, incomingOf, type ListedBlock, labelOf, targetsOf } from './block.js';

/** Blocks 0 and 1 are the entry and the exit. */
const FIRST = 2;
const GUESSED = ' [guessed]';

/** By index, the blocks that are known to come before each: those that jump to it, and one that may fall into it. */
function predecessorsOf(blocks: readonly ListedBlock[], indexes: ReadonlyMap<string, number>): Map<number, number[]> {
  const predecessors = new Map<number, number[]>();
  for (const [at, block] of blocks.entries()) {
    const targets = targetsOf(codeOf(block).at(-1) ?? '');
    for (const target of targets.length > 0 ? targets.flatMap((each) => indexes.get(each) ?? []) : [at + 1])
      append(predecessors, target, at);
  }
  return predecessors;
}

/**
 * Numbers the blocks that have no name yet; one whose number nothing shows is named after its label. Returns false if a
 * phi has several arguments that may each be from any of several such blocks. Their headers then say so.
 */
export function numberBlocks(blocks: ListedBlock[]): boolean {
  const labels = blocks.map((block) => codeOf(block).flatMap((text) => labelOf(text) ?? []));
  const indexes = new Map(labels.flatMap((own, at) => own.map((label) => [label, at])));
  const lasts = blocks.map((block) => codeOf(block).at(-1) ?? '');
  for (const [, number, label] of lasts.join('\n').matchAll(/goto <bb (\d+)> \((.+?)\);/g)) {
    const block = blocks[indexes.get(label) ?? -1];
    if (block) block.name = number;
  }
  for (const [at, { name }] of blocks.entries()) if (name !== '') indexes.set(name, at);

  const predecessors = predecessorsOf(blocks, indexes);
  const phis = blocks.flatMap((block, at) => {
    const incoming = incomingOf(block)?.filter((number) => Number(number) >= FIRST);
    return incoming ? { incoming, from: predecessors.get(at) ?? [] } : [];
  });
  // Most passes leave the blocks numbered in their order.
  const isInOrder =
    blocks.every(({ name }, at) => name === '' || Number(name) === at + FIRST) &&
    phis.every(({ incoming }) => incoming.every((number) => Number(number) < blocks.length + FIRST));
  const give = (at: number, name: string): void => {
    blocks[at].name = name;
    indexes.set(name, at);
  };
  if (isInOrder) for (const at of blocks.keys()) give(at, String(at + FIRST));
  else if (blocks[0].name === '' && !indexes.has(String(FIRST))) give(0, String(FIRST));

  let isSure = true;
  const openOf = ({ incoming, from }: (typeof phis)[number]): [string[], number[]] => [
    incoming.filter((number) => !indexes.has(number)).sort((a, b) => Number(a) - Number(b)),
    from.filter((at) => blocks[at].name === ''),
  ];
  for (const phi of phis) {
    const [numbers, unnamed] = openOf(phi);
    if (numbers.length === 1 && unnamed.length === 1) give(unnamed[0], numbers[0]);
  }
  for (const phi of phis) {
    const [numbers, unnamed] = openOf(phi);
    // A block that a pass adds has a high number, and mostly stands in front of the older ones.
    for (const [rank, at] of unnamed.reverse().slice(0, numbers.length).entries()) {
      give(at, numbers[rank]);
      if (unnamed.length === 1 && numbers.length === 1) continue;
      blocks[at].count = GUESSED;
      isSure = false;
    }
    isSure &&= numbers.length <= unnamed.length;
  }
  for (const [at, block] of blocks.entries()) block.name ||= labels[at][0]?.replace(/[<>]/g, '') ?? `?${at}`;
  return isSure;
}
