import { expect, test } from 'vitest';
import { markChangedWords } from '../../source/text/words.js';

test.each([
  ['x = add i32 a, 1', 'x = add i32 a, 2', ['1', '2']],
  ['x = add i32 a, b', 'x = add nuw nsw i32 a, b', ['', 'nuw nsw']],
  ['x = mul i32 a, b', 'x = shl i64 c, 3', ['', '']],
  ['x = f(a, b, c)', 'x = g(d, e, h)', ['', '']],
])('from %s to %s, the marked words are %j', (before, after, wanted) => {
  const marked = markChangedWords([[{ text: before }]], [[{ text: after }]]);
  expect(marked.map(([row]) => row.map(({ text, inverse }) => (inverse ? text : '')).join(''))).toEqual(wanted);
});
