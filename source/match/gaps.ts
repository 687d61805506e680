import { longestIncreasing } from '../ir/collections.js';
import type { Pairing } from './pairing.js';

/** The free nodes of each side between two successive pairs, of the most pairs that keep their order. */
export function gapsOf(pairing: Pairing): [number[], number[]][] {
  const { before, after, forward } = pairing;
  const [olds, news] = [pairing.freeBefore(), pairing.freeAfter()];
  if (olds.length === 0 || news.length === 0) return [];
  const paired = pairing.pairedBefore();
  const gaps: [number[], number[]][] = [];
  let [oldStart, newStart] = [0, 0];
  const endGap = (oldRank: number, newRank: number): void => {
    let [oldEnd, newEnd] = [oldStart, newStart];
    while (oldEnd < olds.length && before.rank[olds[oldEnd]] < oldRank) oldEnd++;
    while (newEnd < news.length && after.rank[news[newEnd]] < newRank) newEnd++;
    if (oldEnd > oldStart && newEnd > newStart) gaps.push([olds.slice(oldStart, oldEnd), news.slice(newStart, newEnd)]);
    [oldStart, newStart] = [oldEnd, newEnd];
  };
  for (const at of longestIncreasing(paired.map((old) => after.rank[forward[old]])))
    endGap(before.rank[paired[at]], after.rank[forward[paired[at]]]);
  endGap(Infinity, Infinity);
  return gaps;
}
