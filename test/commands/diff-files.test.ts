import { afterAll, expect, test } from 'vitest';
import { Files, irstep, json } from '../support/cli.js';

const files = new Files();
afterAll(() => files.remove());

const define = (name: string, ...lines: string[]) =>
  `define i32 @${name}(i32 %0) {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
const SAME = define('same', 'ret i32 %0');
const OLD = files.write(
  define('f', '%2 = add i32 %0, 1', '%3 = mul i32 %2, 3', 'ret i32 %3') + SAME + define('gone', 'ret i32 7'),
  'old.ll',
);
const NEW = files.write(
  define('f', '%2 = call i32 @same(i32 5)', '%3 = add i32 %0, 1', '%4 = mul i32 %3, 3', 'ret i32 %4') + SAME,
  'new.ll',
);
const signed = (text: string) => text.split('\n').filter((line) => /^[-+]/.test(line));

test('an inserted instruction is the only change, although all later values are renumbered', async () => {
  const { stdout, status } = await irstep(['diff', OLD, NEW, '-f', 'f']);
  expect([status, signed(stdout)]).toEqual([0, ['+   %2 = call i32 @same(i32 5)']]);
});

test('a function that one file lacks is shown whole, and the unchanged are counted', async () => {
  const { stdout, stderr } = await irstep(['diff', OLD, NEW]);
  expect(signed(stdout.slice(stdout.indexOf('gone  only in A')))).toEqual([
    '- define i32 @gone(i32 %0)',
    '- 1:',
    '-   ret i32 7',
  ]);
  expect(stdout).toContain('no change in 1 other function');
  expect(stderr).toContain('outside functions are not compared');
});

test("git's /dev/null stands for a file that was added", async () => {
  expect((await json('diff', '/dev/null', NEW)).map((entry) => [entry.function, entry.only])).toEqual([
    ['f', 'b'],
    ['same', 'b'],
  ]);
});

test('the only functions of two files are paired under different names', async () => {
  const [a, b] = ['src', 'tgt'].map((name, at) =>
    files.write(define(name, `%2 = add i32 %0, ${at}`, 'ret i32 %2'), `${name}.ll`),
  );
  expect(signed((await irstep(['diff', a, b])).stdout)).toContain('+   %2 = add i32 %0, 1');
});

test('several files are one timeline for the other commands, with NAME last', async () => {
  expect((await json('passes', OLD, NEW, OLD, '-f', 'f')).map(({ added, removed }) => [added, removed])).toEqual([
    [1, 0],
    [0, 1],
  ]);
  expect((await json('find', OLD, NEW, '--text', '@same.i32 5')).map(({ pass }) => pass)).toEqual(['new']);
});

test.each([
  [[OLD, 'nope.ll'], 'nope.ll: no such file or directory'],
  [['histroy', OLD], 'unknown command histroy'],
])('%j is refused', async (args, message) => {
  expect(await irstep(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
