/** Suggests function names for one that was not found. */

export interface Candidate {
  /** What is offered. */
  readonly name: string;
  /** `F` or `T.M`. */
  readonly key: string;
  /** What was typed, in each of the forms that could be such a key. */
  readonly typed: readonly string[];
}

/** One typo is allowed for this many letters, so that `smu` finds `sum`, but not every name of three letters. */
const LETTERS_PER_TYPO = 4;
/** A shorter text is a part of too many names. */
const SHORTEST_PART = 3;

/** The fewest letters to add, drop, replace or swap: the optimal string alignment distance. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= a.length; i++) {
    const [above, row] = [rows[i - 1], [i]];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = above[j - 1] + Number(a[i - 1] !== b[j - 1]);
      row.push(Math.min(above[j] + 1, row[j - 1] + 1, replaced, isSwap ? rows[i - 2][j - 2] + 1 : Infinity));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

function typos(typed: string, key: string): number {
  const most = Math.ceil(typed.length / LETTERS_PER_TYPO);
  const count = Math.abs(typed.length - key.length) > most ? Infinity : distance(typed, key);
  return count > most ? Infinity : count;
}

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
