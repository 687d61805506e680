import { expect, test } from 'vitest';
import type { Grammar } from '../../../source/compilers/profile/grammar.js';
import { parsedAs } from '../../support/grammar.js';

const GOOD: Partial<Grammar> = { label: /^(b\d+):/, definition: /(v\d+) = /, reference: /\b[vb]\d+/, ssa: true };
const TEXT = 'b0:\n  v1 = load\n  v2 = neg v1\n  jump b1\nb1:\n  ret v2';

test('a definition that is spelled unlike its uses is blamed on the profile', () => {
  const { complaints, faults } = parsedAs({ ...GOOD, definition: /v(\d+) = / }, TEXT);
  expect(complaints).toEqual([expect.stringMatching(/^profile-finds-no-uses: .*"v1".*"1"/)]);
  expect(faults).toEqual([]);
});

test('labels with no edge are a warning', () => {
  const { complaints } = parsedAs({ ...GOOD, reference: /v\d+/ }, TEXT);
  expect(complaints).toEqual([expect.stringMatching(/^profile-finds-no-edges: .*"b1"/)]);
});

test('keywords that are taken for values point to "external"', () => {
  const { complaints } = parsedAs({ ...GOOD, reference: /\w+/ }, TEXT);
  expect(complaints).toEqual([expect.stringMatching(/"load" and "neg".*"external"/)]);
});

test("the same signs after a pass are the compiler's faults", () => {
  const { complaints, faults } = parsedAs(GOOD, TEXT, TEXT.replace('neg v1', 'neg v8').replace('ret v2', 'ret v9'));
  expect(complaints).toEqual([]);
  expect(faults).toHaveLength(2);
});
