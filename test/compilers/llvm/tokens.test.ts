import { expect, test } from 'vitest';
import { departure } from '../../support/llvm-tokens.js';

const CALL =
  '  %2 = call i32 @"a;b"(ptr @x, metadata !"#1 !2") #3, !dbg !DILocation(line: 1, scope: !14), !DIAssignID !7, !range !5 ; a comment';
const SHOWN = '%2 = call i32 @"a;b"(ptr @x, metadata !"#1 !2"), !range';

test('the oracle accepts a line less its comment, numbers and location', () => {
  expect(departure(CALL, SHOWN)).toBeUndefined();
});

test.each([
  ['a lost attachment', ', !range', '', 'has nothing for ,'],
  ['numbers taken out of a string', '#1 !2', '', 'has "" for "#1 !2"'],
  ['another name', '%2', '%3', 'has %3 for %2'],
  ['a number that stays', '!range', '!range !5', 'adds !5'],
  ['a lost space', ', metadata', ',metadata', 'spaces metadata otherwise'],
])('the oracle refuses %s', (_, from, to, complaint) => {
  expect(departure(CALL, SHOWN.replace(from, to))).toBe(complaint);
});
