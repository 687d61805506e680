/**
 * GCC's debug counters. Each allows or refuses one kind of rewrite, and counts through all passes and functions. So the
 * values that belong to one run of a pass are measured. `-fdbg-cnt=ccp:1-5:6-99` refuses nothing, and prints a line
 * as each range begins, which shows on which side of the pass's dump that value lies:
 *
 *     ***dbgcnt: lower limit 1 reached for ccp.***
 *     ;; Function f (f, funcdef_no=12, decl_uid=2421, cgraph_uid=13, symbol_order=12)
 *     ***dbgcnt: lower limit 6 reached for ccp.***
 */

import { END_OF_RANGE } from './compile.js';
import { dumpOption } from './flags.js';
import { FUNCTION_HEADER, functionOf } from './narrow.js';

/** The values of a counter on the two sides of a pass, and at the end of the compile. */
export interface CounterSpan {
  readonly counter: string;
  readonly before: number;
  readonly after: number;
  readonly total: number;
}

/** A value is at least `low`, and less than `high`. */
interface Bounds {
  low: number;
  high: number;
}

/** Before GCC 11, the list has no values. */
const LISTED = /^ +(\w+) +([1-9]\d*) +unset$/gm;
const MARK = '***dbgcnt: ';
const BEGINS_RANGE = /lower limit (\d+) reached for (\w+)\./g;
/** GCC sorts a counter's ranges again as it reads each. With this many, one compile measures up to 200, and three up to 8 million. */
const RANGES_PER_COMPILE = 200;

export const isCounterMessage = (line: string): boolean => line.startsWith(MARK);

export const stoppingAt = (counter: string, count: number): string =>
  `-fdbg-cnt=${counter}:${count === 0 ? 0 : `1-${count}`}`;

/** Values that divide the bounds evenly. There are none once the value is known. */
function valuesWithin({ low, high }: Bounds): number[] {
  const step = Math.ceil((high - low) / RANGES_PER_COMPILE);
  return Array.from({ length: Math.ceil((high - low) / step) - 1 }, (_, at) => low + (at + 1) * step);
}

function markingOption(counter: string, values: readonly number[]): string {
  const starts = [...new Set([1, ...values])].sort((a, b) => a - b);
  const ranges = starts.map((start, at) => `${start}-${at + 1 < starts.length ? starts[at + 1] - 1 : END_OF_RANGE}`);
  return `-fdbg-cnt=${counter}:${ranges.join(':')}`;
}

/** The last value at which each counter began a range, before the dump of a function and by its end. */
function marksAround(printed: string, uid: number): Map<string, number>[] | undefined {
  const lines = printed.split('\n');
  const isHeader = (line: string): boolean => line.startsWith(FUNCTION_HEADER);
  const start = lines.findIndex((line) => isHeader(line) && functionOf(line)?.uid === uid);
  if (start < 0) return undefined;
  const next = lines.findIndex((line, at) => at > start && isHeader(line) && functionOf(line)?.uid !== uid);
  const end = lines.slice(0, next < 0 ? undefined : next).findLastIndex((line) => line && !isCounterMessage(line));
  return [start, end].map((at) => {
    const marks = lines.slice(0, at).join('\n').matchAll(BEGINS_RANGE);
    return new Map(Array.from(marks, ([, value, counter]) => [counter, Number(value)]));
  });
}

/** The counters that a pass advances in one function. `printedWith` compiles with further options. */
export async function countersOf(
  pass: string,
  uid: number,
  printedWith: (options: readonly string[]) => Promise<string>,
): Promise<CounterSpan[]> {
  const counters = Array.from((await printedWith(['-fdbg-cnt-list'])).matchAll(LISTED), ([, counter, total]) => ({
    counter,
    total: Number(total),
    sides: [0, 1].map((): Bounds => ({ low: 0, high: Number(total) + 1 })),
  }));
  for (;;) {
    const open = counters.filter(({ sides }) => sides.some(({ low, high }) => high - low > 1));
    if (open.length === 0) break;
    const options = open.map(({ counter, sides }) => markingOption(counter, sides.flatMap(valuesWithin)));
    const marks = marksAround(await printedWith([...options, dumpOption(pass, '=stderr')]), uid);
    if (!marks) return [];
    for (const { counter, sides } of open)
      for (const [side, bounds] of sides.entries()) {
        const [values, reached] = [valuesWithin(bounds), marks[side].get(counter) ?? 0];
        bounds.low = values.findLast((value) => value <= reached) ?? bounds.low;
        bounds.high = values.find((value) => value > reached) ?? bounds.high;
      }
  }
  return counters
    .map(({ counter, total, sides }) => ({ counter, total, before: sides[0].low, after: sides[1].low }))
    .filter(({ before, after }) => after > before);
}
