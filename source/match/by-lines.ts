/**
 * Matches text that is known only as lines. Equal lines are paired as `diff` pairs them, by a longest common
 * subsequence. Of the lines between two such pairs, those that share most of their words count as rewritten.
 */
import { diffArrays } from 'diff';
import { alignSequences, Step } from '../ir/alignment.js';
import { cached, longestIncreasing } from '../ir/collections.js';
import { gapsOf, type Pairing, uniquePairs } from './pairing.js';
import { mix, type Side } from './side.js';
import type { Shape } from './snapshot.js';

/** Myers' search takes the square of the number of edits: about a tenth of a second for this many. */
const MOST_EDITS = 1500;
/** Where no search gives the best pairs, a line's partner is sought this many lines to either side of its place. */
const BAND = 50;
/** Of two lines that share fewer of their words, one was removed and the other added. */
const LEAST_LIKENESS = 0.5;
/** The first words of a very long line are enough to know it by. */
const LONGEST_COMPARED = 500;

type Lines = readonly number[];

const keyOf = ({ nodes }: Side, line: number): number => nodes[line].shape?.key ?? -1;

const wordHashes = new WeakMap<Shape, Int32Array>();

const hashOf = (word: string): number => [...word].reduce((hash, each) => mix(hash, each.charCodeAt(0)), 1);

/** The hashes of a line's words, sorted. A line of punctuation is one word. */
function wordsOf({ nodes }: Side, line: number): Int32Array {
  const shape = nodes[line].shape as Shape;
  return cached(wordHashes, shape, () => {
    const text = shape.parts
      .filter((part) => typeof part === 'string')
      .join('')
      .trimStart()
      .slice(0, LONGEST_COMPARED);
    return Int32Array.from(text.match(/[\p{L}\p{N}_]+/gu) ?? [text], hashOf).sort();
  });
}

/** The share of their words that two lines have in common. */
function likenessOf(olds: Int32Array, news: Int32Array): number {
  let shared = 0;
  for (let a = 0, b = 0; a < olds.length && b < news.length; ) {
    const order = olds[a] - news[b];
    if (order === 0) shared++;
    if (order <= 0) a++;
    if (order >= 0) b++;
  }
  return (2 * shared) / (olds.length + news.length);
}

/** Pairs lines in order for the highest total score, looking only near the diagonal. */
function alignNearby(pairing: Pairing, olds: Lines, news: Lines, score: (a: number, b: number) => number): void {
  const slope = news.length / olds.length;
  const band = (a: number): [number, number] => [
    Math.max(0, Math.floor((a - BAND) * slope) - BAND),
    Math.min(news.length, Math.ceil((a + BAND) * slope) + BAND),
  ];
  for (const [a, b] of alignSequences({ lengths: [olds.length, news.length], score, prefer: Step.Pair, band }))
    pairing.join(olds[a], news[b]);
}

/** Pairs a longest common subsequence. It gives up, and returns false, if that is too costly. */
function pairEqual(pairing: Pairing, allOlds: Lines, allNews: Lines): boolean {
  const { before, after } = pairing;
  // A line that only one side has is in no pair. Without such lines, few edits are left even of a thorough rewrite.
  const oldKeys = new Set(allOlds.map((line) => keyOf(before, line)));
  const news = allNews.filter((line) => oldKeys.has(keyOf(after, line)));
  const newKeys = new Set(news.map((line) => keyOf(after, line)));
  const olds = allOlds.filter((line) => newKeys.has(keyOf(before, line)));
  const runs = diffArrays(
    olds.map((line) => keyOf(before, line)),
    news.map((line) => keyOf(after, line)),
    { maxEditLength: MOST_EDITS },
  );
  let [a, b] = [0, 0];
  for (const { added, removed, count } of runs ?? []) {
    if (!added && !removed) for (let at = 0; at < count; at++) pairing.join(olds[a + at], news[b + at]);
    if (!added) a += count;
    if (!removed) b += count;
  }
  return runs !== undefined;
}

/** As patience diff does: pairs the lines that are unique on both sides, and then what lies between them. */
function pairEqualInParts(pairing: Pairing): void {
  const { before, after } = pairing;
  const unique = uniquePairs(pairing, keyOf);
  for (const at of longestIncreasing(unique.map(([, fresh]) => after.rank[fresh]))) pairing.join(...unique[at]);
  for (const [olds, news] of gapsOf(pairing)) {
    if (!pairEqual(pairing, olds, news))
      alignNearby(pairing, olds, news, (a, b) => Number(keyOf(before, olds[a]) === keyOf(after, news[b])));
  }
}

function pairSimilar(pairing: Pairing, olds: Lines, news: Lines): void {
  const oldWords = olds.map((line) => wordsOf(pairing.before, line));
  const newWords = news.map((line) => wordsOf(pairing.after, line));
  alignNearby(pairing, olds, news, (a, b) => {
    const likeness = likenessOf(oldWords[a], newWords[b]);
    return likeness >= LEAST_LIKENESS ? likeness : 0;
  });
}

export function matchLines(pairing: Pairing): void {
  const { before, after } = pairing;
  // The one block of each side comes first.
  const [olds, news] = [before.sequence, after.sequence];
  const shorter = Math.min(olds.length, news.length);
  const joinIfEqual = (old: number, fresh: number): boolean => {
    const areEqual = keyOf(before, old) === keyOf(after, fresh);
    if (areEqual) pairing.join(old, fresh);
    return areEqual;
  };
  let [start, end] = [0, 0];
  while (start < shorter && joinIfEqual(olds[start], news[start])) start++;
  while (start + end < shorter && joinIfEqual(olds[olds.length - 1 - end], news[news.length - 1 - end])) end++;
  if (!pairEqual(pairing, pairing.freeBefore(), pairing.freeAfter())) pairEqualInParts(pairing);
  for (const [oldGap, newGap] of gapsOf(pairing)) pairSimilar(pairing, oldGap, newGap);
}
