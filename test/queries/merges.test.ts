import { expect, test } from 'vitest';
import { countChanges, countUpdated, diffSteps, printChanges } from '../../source/queries/diff.js';
import { ChangePrinter } from '../../source/text/changes.js';
import { textOf } from '../../source/text/span.js';
import { logOfBodies } from '../support/logs.js';
import { open } from '../support/traces.js';

async function diffOf(before: string[], after: string[]) {
  const timeline = (await open(logOfBodies(before, after))).timeline();
  const diff = diffSteps(timeline, 1, timeline.length);
  return { diff, lines: [...new ChangePrinter(diff, false).lines()].map(textOf) };
}

const [head, tail] = [['%a = add i32 %0, 1'], ['%b = mul i32 %a, 3', '%c = xor i32 %b, 5', 'ret i32 %c']];
const APART = ['entry:', ...head, 'br label %next', 'next:', ...tail];
const JOINED = ['entry:', ...head, ...tail];

test('a merged block is one line and one change, and JSON still lists each move', async () => {
  const { diff, lines } = await diffOf(APART, JOINED);
  expect(lines).toEqual(['  entry:', '-   br label %next', '- next:  (merged into entry, with 3 instructions)']);
  expect(countChanges(diff)).toEqual({ added: 0, removed: 1, changed: 1 });
  expect(countUpdated(diff)).toBe(3);
  expect(printChanges(diff).filter(({ kind }) => kind === 'moved')).toHaveLength(3);
});

test('so is a split block', async () => {
  const { lines } = await diffOf(JOINED, APART);
  expect(lines).toEqual(['  entry:', '+   br label %next', '+ next:  (split from entry, with 3 instructions)']);
});

test('a block may be merged into its successor', async () => {
  const { lines } = await diffOf(APART, ['next:', ...head, ...tail]);
  expect(lines).toEqual(['- entry:  (merged into next, with 1 instruction)', '-   br label %next']);
});

test('an instruction that is rewritten on the way is shown as rewritten', async () => {
  const { lines } = await diffOf(APART, JOINED.with(3, '%c = xor i32 %b, 6'));
  expect(lines).toContain('+   %c = xor i32 %b, 6');
  expect(lines.join('\n')).not.toContain('moved');
});

test('an instruction that passes another on the way is still a move', async () => {
  const calls = ['%x = call i32 @x(i32 %a)', '%y = call i32 @y(i32 %a)', '%z = call i32 @z(i32 %0)', 'ret i32 %a'];
  const { lines } = await diffOf(
    ['entry:', ...head, 'br label %next', 'next:', ...calls],
    ['entry:', calls[2], ...head, calls[0], calls[1], calls[3]],
  );
  expect(lines.filter((line) => line.includes('('))).toEqual([
    '>   %z = call i32 @z(i32 %0)  (moved from next)',
    '- next:  (merged into entry, with 3 instructions)',
  ]);
});

test('speculation is a move, although its block goes', async () => {
  const test = '%t = icmp eq i32 %0, 0';
  const { lines } = await diffOf(
    [
      'entry:',
      test,
      'br i1 %t, label %then, label %end',
      'then:',
      '%q = sdiv i32 7, %0',
      'br label %end',
      'end:',
      'ret i32 0',
    ],
    ['entry:', test, '%q = sdiv i32 7, %0', 'ret i32 0'],
  );
  expect(lines).toContain('>   %q = sdiv i32 7, %0  (moved from then)');
  expect(lines).toContain('- end:  (merged into entry, with 1 instruction)');
});

test('hoisting into a new preheader is a move', async () => {
  const rest = ['%t = call i1 @g(i32 %a)', 'br i1 %t, label %loop, label %end', 'end:', 'ret i32 0'];
  const { lines } = await diffOf(
    ['entry:', 'br label %loop', 'loop:', ...head, ...rest],
    ['entry:', 'br label %pre', 'pre:', ...head, 'br label %loop', 'loop:', ...rest],
  );
  expect(lines).toContain('>   %a = add i32 %0, 1  (moved from loop)');
});
