import { expect, test } from 'vitest';
import type { Grammar } from '../../../source/compilers/profile/grammar.js';
import { parsedAs } from '../../support/grammar.js';

const GRAMMAR: Partial<Grammar> = {
  label: /^(\d+):/,
  definition: /(v\d+) =/,
  reference: /v\d+/,
  blockReference: /->(\d+)/,
  ssa: true,
};

const codes = (grammar: Partial<Grammar>, text: string) =>
  parsedAs({ ...GRAMMAR, ...grammar }, text).faults.map((fault) => fault.split(':')[0]);

test('without dominance, a use may come first, but a value still has one definition', () => {
  const text = '0:\n print v1\n v1 = 1\n v2 = 2\n v2 = 3';
  expect(codes({}, text).sort()).toEqual(['multiple-definitions', 'not-dominated']);
  expect(codes({ dominance: false }, text)).toEqual(['multiple-definitions']);
});

test('an external block need not be in the function', () => {
  const text = '0:\n branch ->1 ->7\n1:\n return';
  expect(codes({}, text)).toEqual(['missing-block']);
  expect(parsedAs({ ...GRAMMAR, external: /^\d+$/ }, text)).toMatchObject({ faults: [], edges: ['0 > 1', '1 >'] });
});
