/**
 * Sequence alignment after Needleman and Wunsch (1970), with free gaps: the pairs that keep the order of both sequences
 * and have the highest total score. With a score of 1 for equal items, that is their longest common subsequence.
 *
 * Cell (a, b) of the table is the best total for the items up to a and b. Only one row of totals is kept, and for
 * every cell the steps that reach its total, which are then traced back from the last cell.
 */

export type IndexPair = readonly [a: number, b: number];

/** The ways to reach a cell, as bits: by leaving out the item of A, leaving out the item of B, or pairing the two. */
export const Step = { SkipA: 1, SkipB: 2, Pair: 4 } as const;
export type Step = (typeof Step)[keyof typeof Step];

export interface AlignmentProblem {
  readonly lengths: readonly [a: number, b: number];
  /** Two items are never paired if their score is 0 or less. */
  score(a: number, b: number): number;
  /** Chooses between alignments with equal totals: going backwards, take this step, or else the first in `Step`. */
  readonly prefer: Step;
  /**
   * The items of B that an item of A may pair with, `end` excluded; by default all. Neither bound may decrease as `a`
   * grows. A band of fixed width makes the time and memory linear.
   */
  band?(a: number): readonly [start: number, end: number];
}

/** Returns the pairs in ascending order. */
export function alignSequences({
  lengths,
  score,
  prefer,
  band = () => [0, lengths[1]],
}: AlignmentProblem): IndexPair[] {
  if (lengths.includes(0)) return [];
  const totals = new Float64Array(lengths[1] + 1);
  const rows: { start: number; steps: Uint8Array }[] = [];
  for (let a = 0, lastEnd = 0; a < lengths[0]; a++) {
    const [start, end] = band(a);
    // The cells past the previous row's band have the total of its last cell.
    totals.fill(totals[lastEnd], lastEnd, end + 1);
    lastEnd = end;
    const steps = new Uint8Array(end - start);
    for (let b = start, diagonal = totals[start]; b < end; b++) {
      const gain = score(a, b);
      const skipA = totals[b + 1];
      const skipB = totals[b];
      const pair = gain > 0 ? diagonal + gain : -1;
      const best = Math.max(skipA, skipB, pair);
      steps[b - start] =
        (skipA === best ? Step.SkipA : 0) | (skipB === best ? Step.SkipB : 0) | (pair === best ? Step.Pair : 0);
      totals[b + 1] = best;
      diagonal = skipA;
    }
    rows.push({ start, steps });
  }

  const pairs: IndexPair[] = [];
  for (let a = lengths[0] - 1, b = lengths[1] - 1; a >= 0 && b >= 0; ) {
    const { start, steps } = rows[a];
    const possible = b < start ? Step.SkipA : (steps[b - start] ?? Step.SkipB);
    const step = possible & prefer || possible & Step.SkipA || possible & Step.SkipB || Step.Pair;
    if (step === Step.Pair) pairs.push([a, b]);
    if (step !== Step.SkipB) a--;
    if (step !== Step.SkipA) b--;
  }
  return pairs.reverse();
}
