/** Suggests function names for one that was not found. */

import { typos } from '../../../ir/spelling.js';

export interface Candidate {
  /** What is offered. */
  readonly name: string;
  /** `F` or `T.M`. */
  readonly key: string;
  /** What was typed, in each of the forms that could be such a key. */
  readonly typed: readonly string[];
}

/** A shorter text is a part of too many names. */
const SHORTEST_PART = 3;

/** Lower is nearer: a misspelling; then the right name with a wrong receiver or package, or a part of the name. */
function rank(typed: string, key: string): number {
  const last = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
  const isPart = typed.length >= SHORTEST_PART && key.includes(typed);
  const whole = typos(typed, key);
  return whole < Infinity ? whole : typed.length + (isPart ? 1 : typos(last(typed), last(key)));
}

/** The names that are near, nearest first. Case does not count. */
export const nearNames = (candidates: readonly Candidate[]): string[] =>
  candidates
    .map(({ name, key, typed }) => ({
      name,
      rank: Math.min(...typed.map((each) => rank(each.toLowerCase(), key.toLowerCase()))),
    }))
    .filter((each) => each.rank < Infinity)
    .sort((a, b) => a.rank - b.rank)
    .map(({ name }) => name);
