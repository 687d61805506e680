import { diffArrays } from 'diff';
import { aliases } from '../replay/position.js';
import { type Both, both } from './sides.js';
import type { Stop } from './stops.js';

/** The positions of a pass among the stops of each side; undefined for a side that lacks it. */
export type Aligned = Both<number | undefined>;

/**
 * What a pair of runs with one name is worth. Which of several such runs a log lacks is told by the states: by those
 * that the runs leave, and else by whether each changed anything.
 */
const WORTH = { name: 4, sameResult: 4, sameEffect: 1 };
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

/** The common subsequence of the greatest worth, by dynamic programming from the end. */
function alignByWorth([a, b]: Both<readonly Stop[]>, keys: Both<number[]>, start: number): Aligned[] {
  const width = b.length - start + 1;
  const best = new Int32Array((a.length - start + 1) * width);
  const cell = (left: number, right: number): number => (left - start) * width + right - start;
  const paired = (left: number, right: number): number =>
    keys[0][left] !== keys[1][right]
      ? -1
      : best[cell(left + 1, right + 1)] +
        WORTH.name +
        (a[left].digest === b[right].digest ? WORTH.sameResult : 0) +
        (a[left].changes === b[right].changes ? WORTH.sameEffect : 0);
  for (let left = a.length - 1; left >= start; left--) {
    for (let right = b.length - 1; right >= start; right--)
      best[cell(left, right)] = Math.max(paired(left, right), best[cell(left + 1, right)], best[cell(left, right + 1)]);
  }
  const aligned: Aligned[] = [];
  for (let [left, right] = [start, start]; left < a.length || right < b.length; ) {
    const [hasLeft, hasRight, worth] = [left < a.length, right < b.length, best[cell(left, right)]];
    if (hasLeft && hasRight && paired(left, right) === worth) aligned.push([left++, right++]);
    else if (hasLeft && best[cell(left + 1, right)] === worth) aligned.push([left++, undefined]);
    else aligned.push([undefined, right++]);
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
  return shared.concat(isLong ? alignByName(keys, start) : alignByWorth(stops, keys, start));
}
