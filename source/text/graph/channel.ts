/**
 * Routes the nets between two layers. Each gets a horizontal run on a track, as in the channel routing of circuits
 * (Hashimoto and Stevens), and a dogleg (Deutsch) where two nets would each have to be above the other.
 */

import { columnOf, type Net, type Passage } from './diagram.js';

export interface Run {
  readonly net: Net;
  /** The columns in which it is joined to the top of the channel, and to the bottom. */
  readonly above: readonly number[];
  readonly below: readonly number[];
  readonly first: number;
  readonly last: number;
  /** For the lower half of a dogleg: the upper half, and the column that joins them. */
  readonly dogleg?: { readonly upper: Run; readonly column: number };
  /** Its row in the channel; -1 for a straight line, which needs none. */
  track: number;
}

function newRun(net: Net, above: readonly number[], below: readonly number[], ...others: number[]): Run {
  const columns = [...above, ...below, ...others];
  return { net, above, below, first: Math.min(...columns), last: Math.max(...columns), track: -1 };
}

const overlap = (a: Run, b: Run): boolean => a.first <= b.last && b.first <= a.last;

/** A line that comes down a column must have turned before another goes on down the same column. */
const mustBeAbove = (upper: Run, lower: Run): boolean =>
  upper !== lower && (lower.dogleg?.upper === upper || upper.above.some((column) => lower.below.includes(column)));

const countWithin = (columns: readonly number[], { first, last }: Run): number =>
  columns.filter((column) => first <= column && column <= last).length;

const crossings = (upper: Run, lower: Run): number => countWithin(lower.above, upper) + countWithin(upper.below, lower);

/** Splits a run at the nearest column that no other line uses. */
function dogleg({ net, above, below, first, last }: Run, used: Set<number>): Run[] {
  let column = first;
  while (used.has(column)) column += 2;
  if (column > last)
    for (let left = first; left >= 0 && first - left < column - last; left -= 2) if (!used.has(left)) column = left;
  used.add(column);
  const upper = newRun(net, above, [], column);
  return [upper, { ...newRun(net, [], below, column), dogleg: { upper, column } }];
}

export function routeChannel(channel: ReadonlyMap<Net, Passage>): Run[] {
  const runs = [...channel].map(([net, { above, below }]) => newRun(net, above.map(columnOf), below.map(columnOf)));
  const used = new Set(runs.flatMap(({ above, below }) => [...above, ...below]));
  const placed: Run[] = [];
  const waiting = runs.filter(({ first, last }) => first < last);
  while (waiting.length > 0) {
    const blockerOf = (run: Run): Run | undefined => waiting.find((other) => mustBeAbove(other, run));
    const ready = waiting.filter((run) => !blockerOf(run));
    if (ready.length === 0) {
      // Going from blocker to blocker ends in a cycle.
      const inCycle = waiting.reduce((run) => blockerOf(run) as Run, waiting[0]);
      waiting.splice(waiting.indexOf(inCycle), 1, ...dogleg(inCycle, used));
      continue;
    }
    const regrets = ready.map((run) =>
      waiting.reduce((sum, other) => sum + Math.max(0, crossings(run, other) - crossings(other, run)), 0),
    );
    const next = ready[regrets.indexOf(Math.min(...regrets))];
    next.track = 1 + Math.max(-1, ...placed.filter((run) => overlap(run, next)).map(({ track }) => track));
    placed.push(next);
    waiting.splice(waiting.indexOf(next), 1);
  }
  return [...runs.filter(({ first, last }) => first === last), ...placed];
}
