/**
 * Aligns the locals, or the blocks, of two dumps. Most passes only add them at the end, and those that delete some close
 * the gaps and keep the order.
 */
import { alignSequences, type IndexPair, Step } from '../../ir/alignment.js';
import { append, jaccard, longestIncreasing } from '../../ir/collections.js';

/** A local or a block. */
export interface Numbered {
  readonly number: number;
  /** A block's says whether it is for cleanup. */
  readonly type: string;
  /** Empty if it has none. */
  readonly span: string;
  /** Hashes of the lines that it is known by. */
  readonly marks: ReadonlySet<number>;
}

const VOTES = {
  /** Scaled by the share of their marks that two have in common. It alone tells temporaries of one type apart. */
  marks: 4,
  sameType: 2,
  sameSpan: 1,
  /** Passes keep a local's span, so another one outweighs its type. */
  otherSpan: -3,
  /** It breaks ties, and keeps a local whose type a pass rewrote. */
  sameNumber: 0.25,
};
/** A stretch with no sure pair in it is aligned within this many places of its diagonal, which keeps the time linear. */
const BAND = 128;

function score(old: Numbered, fresh: Numbered): number {
  if (old.type !== fresh.type && old.number !== fresh.number) return 0;
  const span = old.span === '' ? 0 : old.span === fresh.span ? VOTES.sameSpan : VOTES.otherSpan;
  return (
    VOTES.marks * jaccard(old.marks, fresh.marks) +
    (old.type === fresh.type ? VOTES.sameType : 0) +
    (old.number === fresh.number ? VOTES.sameNumber : 0) +
    span
  );
}

/** Their positions, in groups that are alike in everything. */
function groupsOf(all: readonly Numbered[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const [at, { type, span, marks }] of all.entries()) append(groups, `${type} ${span} ${[...marks].sort()}`, at);
  return groups;
}

/** The best alignment of the items that lie strictly between two anchors. */
function alignBetween(
  olds: readonly Numbered[],
  news: readonly Numbered[],
  from: IndexPair,
  to: IndexPair,
): IndexPair[] {
  const [oldStart, newStart] = [from[0] + 1, from[1] + 1];
  const [oldCount, newCount] = [to[0] - oldStart, to[1] - newStart];
  return alignSequences({
    lengths: [oldCount, newCount],
    score: (old, fresh) => score(olds[oldStart + old], news[newStart + fresh]),
    prefer: Step.SkipA,
    band(old) {
      const middle = Math.round(((old + 1) * newCount) / oldCount);
      return [Math.max(0, middle - BAND - 1), Math.min(newCount, middle + BAND)];
    },
  }).map(([old, fresh]) => [oldStart + old, newStart + fresh]);
}

/** For each new one, the position of the old one that it is, if any. Both lists are in the order of their numbers. */
export function align(olds: readonly Numbered[], news: readonly Numbered[]): (number | undefined)[] {
  const [before, after] = [groupsOf(olds), groupsOf(news)];
  const groups = [...after].map(([key, fresh]) => [before.get(key) ?? [], fresh]);
  const partners: (number | undefined)[] = news.map(() => undefined);
  // Nothing has changed but perhaps the order, as in `ReorderLocals`.
  if (olds.length === news.length && groups.every(([old, fresh]) => old.length === fresh.length)) {
    for (const [old, fresh] of groups) for (const [at, position] of fresh.entries()) partners[position] = old[at];
    return partners;
  }
  const unique = groups
    .filter(([old, fresh]) => old.length === 1 && fresh.length === 1 && news[fresh[0]].marks.size > 0)
    .map(([[old], [fresh]]): IndexPair => [old, fresh]);
  const sure = longestIncreasing(unique.map(([old]) => old)).map((at) => unique[at]);
  const bounds: IndexPair[] = [[-1, -1], ...sure, [olds.length, news.length]];
  const between = bounds.slice(1).flatMap((to, at) => alignBetween(olds, news, bounds[at], to));
  for (const [old, fresh] of [...sure, ...between]) partners[fresh] = old;
  return partners;
}
