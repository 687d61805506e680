/**
 * Finds which local, or block, of one MIR dump is which in the next. Their numbers cannot tell: most passes only
 * append, but those that delete some renumber the rest, in the same order. Items that are unique and unchanged serve as
 * anchors, as in patience diff, and the stretches between them are aligned by score.
 */
import { alignSequences, type IndexPair, Step } from '../../ir/alignment.js';
import { append, jaccard, longestIncreasing } from '../../ir/collections.js';

/** A local or a block. */
export interface Numbered {
  readonly number: number;
  /** A local's type. For a block, whether it is a cleanup block. */
  readonly type: string;
  /** Its source span; empty if it has none. */
  readonly span: string;
  /** Hashes of the statements that name the local, or that the block holds or is reached by. */
  readonly marks: ReadonlySet<number>;
}

const VOTES = {
  /** Scaled by the Jaccard index of the marks. Nothing else tells temporaries of one type apart. */
  marks: 4,
  sameType: 2,
  sameSpan: 1,
  /** Passes keep a local's span, so a different span outweighs an equal type. */
  otherSpan: -3,
  /** Breaks ties, and follows a local whose type a pass rewrote. */
  sameNumber: 0.25,
};
/** Between two anchors, only pairs this near the diagonal are scored, which keeps the time linear. */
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

/** The indexes of the items, grouped by equal type, span and marks. */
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

/** For each new item, the index of the same item in `olds`, if any. Both lists are sorted by number. */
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
  const anchors = longestIncreasing(unique.map(([old]) => old)).map((at) => unique[at]);
  const bounds: IndexPair[] = [[-1, -1], ...anchors, [olds.length, news.length]];
  const between = bounds.slice(1).flatMap((to, at) => alignBetween(olds, news, bounds[at], to));
  for (const [old, fresh] of [...anchors, ...between]) partners[fresh] = old;
  return partners;
}
