import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ownerOfLoop } from '../../../source/compilers/llvm/log/bisect-line.js';
import { search } from '../../../source/drive/bisect/search.js';

async function searched(total, verdictAt) {
  const tried = [total];
  const estimates = [];
  const finding = await search(total, verdictAt(total), async (limit, left) => {
    estimates.push(tried.length + 1 + left);
    tried.push(limit);
    return verdictAt(limit);
  });
  return { finding, tried, estimates };
}

const cases = fc
  .integer({ min: 1, max: 100_000 })
  .chain((total) => fc.tuple(fc.constant(total), fc.integer({ min: 1, max: total })));

describe('the search for the first bad limit', () => {
  test('finds it in log2 + 4 trials, tries both ends first and both neighbours last, and never underestimates the trials left', () =>
    fc.assert(
      fc.asyncProperty(cases, async ([total, first]) => {
        const { finding, tried, estimates } = await searched(total, (limit) => (limit < first ? 'good' : 'bad'));
        expect(finding).toEqual({ is: 'found', limit: first });
        expect(tried.length).toBeLessThanOrEqual(Math.ceil(Math.log2(total)) + 4);
        expect([...tried.slice(0, 2), ...tried.slice(-2)]).toEqual([total, 0, first - 1, first]);
        expect(Math.min(...estimates)).toBe(tried.length);
      }),
      { seed: 1 },
    ));

  test('searches around a range of unknown limits, or reports that range', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 300 }), fc.nat(300), fc.nat(12), async (first, start, length) => {
        const isUntold = (limit) => start <= limit && limit <= start + length;
        const { finding } = await searched(300, (limit) =>
          isUntold(limit) ? 'unknown' : limit < first ? 'good' : 'bad',
        );
        const end = start + length + 1;
        expect(finding).toEqual(
          isUntold(first) || isUntold(first - 1)
            ? { is: 'range', good: start > 0 ? start - 1 : undefined, bad: end <= 300 ? end : undefined }
            : { is: 'found', limit: first },
        );
      }),
      { seed: 2, numRuns: 1000 },
    ));

  test('gives up on a long range of unknown limits', async () => {
    const { finding, tried } = await searched(9000, (limit) =>
      limit < 100 ? 'good' : limit < 8000 ? 'unknown' : 'bad',
    );
    expect(finding).toEqual({ is: 'range', good: 99, bad: 8000 });
    expect(tried.length).toBeLessThan(40);
  });

  test('stops if limit 0 is bad or the last limit is good', async () => {
    expect(await searched(50, () => 'good')).toMatchObject({ finding: { is: 'ends' }, tried: [50, 0] });
    expect(await searched(50, () => 'bad')).toMatchObject({ finding: { is: 'ends' }, tried: [50, 0] });
  });

  test('reports a flaky test if a verdict does not repeat', async () => {
    let seen = 0;
    const { finding } = await searched(64, (limit) => (limit < 20 || (limit === 20 && seen++ > 0) ? 'good' : 'bad'));
    expect(finding).toEqual({ is: 'flaky', limit: 20, first: 'bad', second: 'good' });
  });
});

test('a loop with no function name belongs to the function before it in the optimizer, and after it in the code generator', () => {
  const lines = [
    'LCSSAPass on f',
    'LICMPass on Loop at depth 1 containing: %3<header>',
    'LoopRotatePass on Loop at depth 1 containing: %3<header>',
    'SROAPass on g',
    'X86 LEA Fixup on function (f)',
    'Loop Strength Reduction on loop',
    'Merge contiguous icmps into a memcmp on function (g)',
  ].map((text, at) => ({ number: at + 1, text }));
  expect([ownerOfLoop(lines, 2), ownerOfLoop(lines, 5)]).toEqual(['f', 'g']);
});
