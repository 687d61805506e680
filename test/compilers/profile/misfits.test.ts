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

const loop = (merge: string): string => `b0:\n  v1 = load\n  jump b1\nb1:\n  v2 = ${merge}\n  v3 = neg v2\n  jump b1`;

test.each([
  ['phi v1, v3', undefined, /has no "phi"/],
  ['merge b0 v1, b1 v3', /<- merge/, /"phi" does not match it/],
])('"%s" that the profile misses is no fault of the pass that made it', (merge, phi, words) => {
  const { complaints, faults } = parsedAs({ ...GOOD, phi }, loop('neg v1'), loop(merge));
  expect([complaints, faults]).toEqual([[expect.stringMatching(words)], []]);
});

test('a use before its definition is a fault where nothing looks like a phi', () => {
  const { complaints, faults } = parsedAs(GOOD, loop('neg v1'), loop('neg v3'));
  expect([complaints, faults.length]).toEqual([[], 1]);
});

test('a label that the profile misses is blamed on "label"', () => {
  const { complaints, faults } = parsedAs({ ...GOOD, label: /^ (b\d+):/ }, TEXT);
  expect([complaints, faults]).toEqual([[expect.stringMatching(/^profile-finds-no-label: "b0:"/)], []]);
});

test('one value is enough to show a definition that is spelled unlike its use', () => {
  const { complaints, faults } = parsedAs({ ...GOOD, definition: /v(\d+) = / }, 'b0:\n  v1 = load\n  ret v1');
  expect([complaints, faults]).toEqual([[expect.stringMatching(/^profile-finds-no-uses/)], []]);
});
