import fc from 'fast-check';
import { expect, test } from 'vitest';
import { alignSequences, type IndexPair, Step } from '../../source/ir/alignment.js';

/** Small scores, so that ties are common. */
const tables = fc.tuple(fc.nat(6), fc.nat(6)).chain(([height, width]) =>
  fc.array(fc.array(fc.integer({ min: -1, max: 2 }), { minLength: width, maxLength: width }), {
    minLength: height,
    maxLength: height,
  }),
);

/** The textbook recursion over the first `a` rows and `b` columns. Of equal totals, the first step in `order` wins. */
function reference(scores: number[][], a: number, b: number, order: Step[]): { total: number; pairs: IndexPair[] } {
  if (a === 0 || b === 0) return { total: 0, pairs: [] };
  const options = order.flatMap((step) => {
    const rest = reference(scores, step === Step.SkipB ? a : a - 1, step === Step.SkipA ? b : b - 1, order);
    if (step !== Step.Pair) return rest;
    const score = scores[a - 1][b - 1];
    return score > 0 ? { total: rest.total + score, pairs: [...rest.pairs, [a - 1, b - 1] as const] } : [];
  });
  return options.reduce((best, option) => (option.total > best.total ? option : best));
}

const problemOf = (scores: number[][], prefer: Step) => ({
  lengths: [scores.length, scores[0]?.length ?? 0] as const,
  score: (a: number, b: number) => scores[a][b],
  prefer,
});

test.each(Object.entries(Step))('the pairs are those of the plain recursion, with ties going to %s', (_, prefer) => {
  const order = [...new Set([prefer, Step.SkipA, Step.SkipB, Step.Pair])];
  const property = fc.property(tables, (scores) => {
    const problem = problemOf(scores, prefer);
    expect(alignSequences(problem)).toEqual(reference(scores, ...problem.lengths, order).pairs);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('with a band, the total is the best that the pairs inside it allow', () => {
  const property = fc.property(tables, fc.integer({ min: 1, max: 3 }), fc.nat(3), (scores, width, slope) => {
    const problem = problemOf(scores, Step.SkipA);
    const clamp = (b: number) => Math.min(b, problem.lengths[1]);
    const band = (a: number) => [clamp(a * slope), clamp(a * slope + width)] as const;
    const inside = scores.map((row, a) => row.map((score, b) => (band(a)[0] <= b && b < band(a)[1] ? score : 0)));
    const gains = alignSequences({ ...problem, band }).map(([a, b]) => inside[a][b]);
    expect(gains).not.toContain(0);
    expect(gains.reduce((sum, gain) => sum + gain, 0)).toBe(
      reference(inside, ...problem.lengths, Object.values(Step)).total,
    );
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});
