/**
 * Aligns the locals, or the blocks, of two dumps. Most passes only add them at the end, and those that delete some close
 * the gaps and keep the order.
 */
import { append } from '../../ir/multimap.js';
import { longestIncreasing } from '../../ir/sorted.js';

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

type Pair = readonly [old: number, fresh: number];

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

function likeness(old: Numbered, fresh: Numbered): number {
  if (old.type !== fresh.type && old.number !== fresh.number) return 0;
  let shared = 0;
  for (const mark of fresh.marks) shared += Number(old.marks.has(mark));
  const span = old.span === '' ? 0 : old.span === fresh.span ? VOTES.sameSpan : VOTES.otherSpan;
  return (
    (VOTES.marks * shared) / Math.max(1, old.marks.size + fresh.marks.size - shared) +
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

/** A way to pair the beginnings of two lists, from its last pair back. */
interface Alignment {
  readonly votes: number;
  readonly pair?: Pair;
  readonly earlier?: Alignment;
}

/** The pairs with the most votes that lie between two others and keep their order. */
function alignBetween(olds: readonly Numbered[], news: readonly Numbered[], from: Pair, to: Pair): Pair[] {
  const [height, width] = [to[0] - from[0] - 1, to[1] - from[1] - 1];
  /** For each count of new ones, the best alignment with the old ones so far. */
  const row: Alignment[] = [{ votes: 0 }];
  for (let down = 1; down <= height; down++) {
    const middle = Math.round((down * width) / height);
    const [first, last] = [Math.max(1, middle - BAND), Math.min(width, middle + BAND)];
    while (row.length <= last) row.push(row[row.length - 1]);
    let diagonal = row[first - 1];
    for (let across = first; across <= last; across++) {
      const [above, left] = [row[across], row[across - 1]];
      const pair = [from[0] + down, from[1] + across] as const;
      const votes = diagonal.votes + likeness(olds[pair[0]], news[pair[1]]);
      const best = above.votes >= left.votes ? above : left;
      row[across] = votes > best.votes ? { votes, pair, earlier: diagonal } : best;
      diagonal = above;
    }
  }
  const pairs: Pair[] = [];
  for (let at = row.at(-1); at?.pair; at = at.earlier) pairs.push(at.pair);
  return pairs;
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
    .map(([[old], [fresh]]): Pair => [old, fresh]);
  const sure = longestIncreasing(unique.map(([old]) => old)).map((at) => unique[at]);
  const bounds: Pair[] = [[-1, -1], ...sure, [olds.length, news.length]];
  const between = bounds.slice(1).flatMap((to, at) => alignBetween(olds, news, bounds[at], to));
  for (const [old, fresh] of [...sure, ...between]) partners[fresh] = old;
  return partners;
}
