import { expect, test } from 'vitest';
import { dice, jaccard } from '../../source/ir/collections.js';

test.each([
  ['mulf', 'fmul', 1],
  ['addi', 'add', 6 / 7],
  ['addi', 'and', 4 / 7],
  ['and', 'addi', 4 / 7],
  ['or', 'add', 0],
  ['', '', 0],
])('the Dice coefficient of the letters of "%s" and "%s" is %d', (a, b, expected) => {
  expect(dice([...a], [...b])).toBe(expected);
});

test.each([
  ['abc', 'bcd', 2 / 4],
  ['ab', 'ba', 1],
  ['a', 'b', 0],
  ['', '', 0],
])('the Jaccard index of the letters of "%s" and "%s" is %d', (a, b, expected) => {
  expect(jaccard(new Set(a), new Set(b))).toBe(expected);
});
