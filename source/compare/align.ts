import { diffArrays } from 'diff';
import { alignSequences, Step } from '../ir/alignment.js';
import { aliases } from '../replay/position.js';
import { type Both, both } from './sides.js';
import type { Stop } from './stops.js';

/** The positions of a pass among the stops of each side; undefined for a side that lacks it. */
export type Aligned = Both<number | undefined>;

/**
 * What a pair of runs with one name is worth. Which of several such runs a log lacks is told by the states: by those
 * that the runs leave, and else by whether each changed anything.
 */
const SCORE = { sameName: 4, sameResult: 4, sameEffect: 1 };
/** The table has four bytes a cell, and is filled in about a tenth of a second. Longer lists go by names alone. */
const MOST_CELLS = 16_000_000;

/** A number for each stop's pass. Releases respell a pass, so `Early CSE (early-cse)` goes by either half. */
function keysOf(stops: Both<readonly Stop[]>): Both<number[]> {
  const [a, b] = both((side) => stops[side].map(({ pass }) => pass?.name ?? ''));
  const keys = new Map([...new Set([...a, ...b])].map((name, key) => [name, key]));
  const [inA, inB] = [new Set(a), new Set(b)];
  const spare = new Map([...inA].flatMap((name) => (inB.has(name) ? [] : aliases(name).map((each) => [each, name]))));
  for (const name of inB) {
    const alias = inA.has(name) ? undefined : aliases(name).find((each) => spare.has(each));
    if (alias !== undefined) keys.set(name, keys.get(spare.get(alias) as string) as number);
  }
  return both((side) => [a, b][side].map((name) => keys.get(name) as number));
}

function alignByName([a, b]: Both<number[]>, start: number): Aligned[] {
  let [left, right] = [start, start];
  return diffArrays(a.slice(start), b.slice(start)).flatMap(({ added, removed, value }) =>
    value.map((): Aligned => [added ? undefined : left++, removed ? undefined : right++]),
  );
}

function alignByScore([a, b]: Both<readonly Stop[]>, keys: Both<number[]>, start: number): Aligned[] {
  // The lists are aligned back to front, so that of several equally good runs the first is paired.
  const [lastA, lastB] = [a.length - 1, b.length - 1];
  const score = (left: number, right: number): number =>
    keys[0][left] !== keys[1][right]
      ? 0
      : SCORE.sameName +
        (a[left].digest === b[right].digest ? SCORE.sameResult : 0) +
        (a[left].changes === b[right].changes ? SCORE.sameEffect : 0);
  const pairs = alignSequences({
    lengths: both((side) => Math.max(0, keys[side].length - start)),
    score: (left, right) => score(lastA - left, lastB - right),
    prefer: Step.Pair,
  }).map(([left, right]) => [lastA - left, lastB - right]);
  const aligned: Aligned[] = [];
  let [left, right] = [start, start];
  for (const [nextLeft, nextRight] of [...pairs.reverse(), [a.length, b.length]]) {
    while (left < nextLeft) aligned.push([left++, undefined]);
    while (right < nextRight) aligned.push([undefined, right++]);
    if (left < a.length) aligned.push([left++, right++]);
  }
  return aligned;
}

/** Lines up the stops of two sides by pass and run, so that a run which one lacks does not shift the rest. */
export function alignStops(stops: Both<readonly Stop[]>): Aligned[] {
  const [a, b] = stops;
  const keys = keysOf(stops);
  const shared: Aligned[] = [[0, 0]];
  for (let at = 1; at < a.length && keys[0][at] === keys[1][at] && a[at].digest === b[at].digest; at++)
    shared.push([at, at]);
  const start = shared.length;
  const isLong = (a.length - start) * (b.length - start) > MOST_CELLS;
  return shared.concat(isLong ? alignByName(keys, start) : alignByScore(stops, keys, start));
}
