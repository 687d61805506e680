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
  expect([stdout.split('\n')[0], stderr]).toEqual([`A: ${OLD}  B: ${NEW}`, '']);
});

test("git's /dev/null stands for a file that was added", async () => {
  expect((await json('diff', '/dev/null', NEW)).map((entry) => [entry.function, entry.only])).toEqual([
    ['f', 'b'],
    ['same', 'b'],
    ['(module)', 'b'],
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

const moduleWith = (group: number, node: number) => `; ModuleID = 'm${node}'
target triple = "x86_64-linux"
%pair = type { i32, i32 }
@g = constant i32 1
@text = constant [5 x i8] c"#0;!0"
; Function Attrs: nounwind
define void @f() #${group} {
  ret void
}
declare void @d(i32) #${1 - group}
${[`attributes #${group} = { nounwind }`, `attributes #${1 - group} = { cold }`].sort().join('\n')}
!llvm.ident = !{!${node}}
!${node} = !{!"one"}
`;
const MODULE = files.write(moduleWith(0, 0), 'module.ll');

test.each([
  ['i32 1', 'i32 2', '@g = constant i32 2'],
  ['x86_64', 'aarch64', 'target triple = "aarch64-linux"'],
  ['i32, i32', 'i32, i8', '%pair = type { i32, i8 }'],
  ['#0;!0', '#0;!1', '@text = constant [5 x i8] c"#0;!1"'],
  ['@d(i32)', '@d(i8)', 'declare void @d(i8) { cold }'],
  ['{ nounwind', '{ noreturn nounwind', 'attributes { noreturn nounwind }'],
  ['"one"', '"two"', '!llvm.ident = !{!{!"two"}}'],
])('a change from %s to %s is one of (module)', async (from, to, line) => {
  const { stdout } = await irstep(['diff', MODULE, files.write(moduleWith(0, 0).replace(from, to), 'edited.ll')]);
  expect(signed(stdout.slice(stdout.indexOf('(module)')))).toEqual([expect.stringMatching(/^- /), `+   ${line}`]);
});

test('the numbers of groups and metadata are no change', async () => {
  const { stdout, stderr } = await irstep(['diff', MODULE, files.write(moduleWith(1, 7), 'renumbered.ll')]);
  expect([stdout.split('\n').slice(1), stderr]).toEqual([['no change in 1 function', ''], '']);
});

test('a format whose module is not compared has a note', async () => {
  const mir = files.write('fn f() -> () {\n    let mut _0: ();\n\n    bb0: {\n        return;\n    }\n}\n', 'f.mir');
  expect((await irstep(['diff', mir, mir])).stderr).toContain('outside functions are not compared');
});

test('MLIR has none, though its module holds only functions', async () => {
  const mlir = files.write('func.func @f() {\n  return\n}\n', 'f.mlir');
  expect(await irstep(['diff', mlir, mlir])).toMatchObject({ status: 0, stderr: '' });
});

test('a function that is cut off is not called unchanged', async () => {
  const { stdout } = await irstep(['diff', NEW, files.write(SAME + define('f', 'ret i32 1').slice(0, -6), 'cut.ll')]);
  expect(stdout).toMatch(/^f {2}not compared$.*^no change in 1 other function$/ms);
});

test("under git's difftool, the file has its real name", async () => {
  const git = { BASE: 'lib/f.ll', GIT_DIFF_PATH_COUNTER: '1' };
  const prose = files.write('These words are not the code of any program.\nNor are these words.\n', 'blob');
  expect((await irstep(['diff', OLD, NEW], git)).stdout).toMatch(/^A: lib\/f.ll \(old\) {2}B: lib\/f.ll \(new\)\n/);
  expect((await irstep(['diff', OLD, prose], git)).stderr).toContain('lib/f.ll (new): found text');
  expect((await irstep(['diff', OLD, NEW], { BASE: '/opt' })).stdout).toContain(`A: ${OLD}`);
});
