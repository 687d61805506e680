/** Tells how far a typed name is from a known one. */

/** One typo is allowed for this many letters, so that `smu` finds `sum`, but not every name of three letters. */
const LETTERS_PER_TYPO = 4;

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

/** The distance, or Infinity if it is too great for a misspelling. */
export function typos(typed: string, key: string): number {
  const most = Math.ceil(typed.length / LETTERS_PER_TYPO);
  const count = Math.abs(typed.length - key.length) > most ? Infinity : distance(typed, key);
  return count > most ? Infinity : count;
}
