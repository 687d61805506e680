/** The ways in which tools print a remark, and what the commands make of one. The lines are as the tools print them. */
import { afterAll, expect, test } from 'vitest';
import { openTrace, Replay } from '../../source/index.js';
import { Files, irstep, json } from '../support/cli.js';

const files = new Files();
afterAll(() => files.remove());

const dump = (name: string) => `define void @${name}() {\n  ret void\n}\n`;
const unchanged = (pass: string, name = 'f') => `*** IR Dump After ${pass} on ${name} omitted because no change ***\n`;
const logWith = (lines: string) =>
  `*** IR Dump At Start ***\n; ModuleID = 'x.c'\n${dump('f')}${unchanged('SROAPass')}${lines}\n${unchanged('LICMPass')}`;
const AT = { file: 'x.c', line: 3, column: 5 };
const HOISTS = { kind: 'passed', message: 'hoisting load', location: AT };

test.each<[string, string, object | undefined, string[]?]>([
  ['clang', 'x.c:3:5: remark: hoisting load [-Rpass=licm]\n    3 |   a = *p;\n      |       ^', HOISTS],
  ['clang 14', 'x.c:3:5: remark: hoisting load [-Rpass=licm]\n  a = *p;\n      ^~', HOISTS],
  [
    'an include stack',
    'In file included from a.c:1:\nIn file included from b.h:2:\nx.c:3:5: remark: hoisting load [-Rpass=licm]',
    HOISTS,
  ],
  ['colour', '\x1b[1mx.c:3:5: \x1b[0m\x1b[0;1;34mremark: \x1b[0m\x1b[1mhoisting load [-Rpass=licm]\x1b[0m', HOISTS],
  ['hotness', 'x.c:3:5: remark: hoisting load (hotness: 30) [-Rpass=licm]', { ...HOISTS, hotness: 30 }],
  ['clang-cl', 'C:\\a b\\x.c(3,5): remark: hoisting load [-Rpass=licm]', { location: { ...AT, file: 'C:\\a b\\x.c' } }],
  ['no column', 'x.c:3: remark: hoisting load [-Rpass=licm]', { location: { ...AT, column: 0 } }],
  ['no location', 'remark: <unknown>:0:0: hoisting load [-Rpass=licm]', { ...HOISTS, location: undefined }],
  [
    'a file that clang cannot find',
    'x.c:1:1: note: could not determine the original source location for x.c:3:5\nx.c:1:1: remark: hoisting load [-Rpass=licm]\nx.c:1:1: note: could not determine the original source location for x.c:3:5',
    HOISTS,
  ],
  [
    'several lines',
    'x.c:3:5: remark: one\n          to label %2 [-Rpass-missed=licm]',
    { kind: 'missed', message: 'one to label %2' },
  ],
  ['opt', 'remark: x.c:3:5: hoisting load', HOISTS],
  ['opt, with a wording that is not known', 'remark: x.c:3:5: so it goes', { kind: undefined, name: undefined }],
  ['lld', 'x.c:3:5: hoisting load', HOISTS],
  ['rustc', 'note: x.c:3:5 licm (success): hoisting load\n', HOISTS],
  [
    'a record',
    "--- !Passed\nPass: licm\nDebugLoc: { File: x.c, Line: 3, \n   Column: 5 }\nFunction: f\nArgs:\n  - String: 'hoisting '\n  - Inst: load\n...",
    HOISTS,
  ],
  [
    'a count',
    'x.c:3:5: remark: \nFunction: f\nOffset: [SP-8], Type: Spill, Align: 16, Size: 8 [-Rpass-analysis=stack-frame-layout]',
    undefined,
  ],
  [
    'a count from llc',
    'remark: x.c:3:5: BasicBlock: \nRET64: 1\n\nremark: x.c:3:5: 1 instructions in function',
    undefined,
  ],
  ...[
    'x.c:3:5: warning: no [-Wframe-larger-than]',
    "x.c:3:5: remark: building module 'm' [-Rmodule-build]",
    'x.c:3:5: error: no',
  ].map((line): [string, string, undefined, string[]] => [
    line,
    `In file included from a.c:1:\n${line}`,
    undefined,
    ['In file included from a.c:1:', line],
  ]),
  ['a message after it', 'remark: x.c:3:5: hoisting load\n1 warning generated.', HOISTS, ['1 warning generated.']],
])('%s', async (_, lines, expected, messages = []) => {
  const trace = await openTrace(Buffer.from(logWith(lines)));
  expect(new Replay(trace.timeline('f')).remarks()).toMatchObject(expected ? [expected] : []);
  expect([trace.messages, trace.problems]).toEqual([messages, []]);
});

test('a transformation that was asked for and failed is a warning as well', async () => {
  const line = 'x.c:3:5: warning: loop not vectorized: no [-Wpass-failed=transform-warning]';
  const trace = await openTrace(Buffer.from(`${logWith('')}${line}\n${unchanged('WarnMissedTransformationsPass')}`));
  expect(new Replay(trace.timeline('f')).remarks()).toMatchObject([{ kind: 'missed', pass: { index: 3 } }]);
  expect(trace.messages).toEqual([line]);
});

test("a dump with one of rustc's remarks inside it is not misread", async () => {
  const broken = dump('f').replace('ret v', 'ret vnote: x.rs:3:5 licm (success): hoisting load\n\n');
  const trace = await openTrace(
    Buffer.from(`${logWith('')}*** IR Dump After GVNPass on f ***\n${broken}${unchanged('DCEPass')}`),
  );
  expect(trace.timeline('f').passes.at(-2)).toMatchObject({ name: 'GVNPass', partial: true });
  expect(trace.problems.map(({ code }) => code)).toEqual(['interleaved-remark']);
});

test('remarks in the output of the commands', async () => {
  const log = files.write(logWith('x.c:3:5: remark: no \x07way [-Rpass-missed=licm]'));
  const remark = { kind: 'missed', message: 'no \x07way', location: AT, name: 'licm' };
  expect(await json('remarks', log)).toEqual([{ function: 'f', pass: 'LICMPass', index: 2, ...remark }]);
  expect(await json('remarks', log, '--at', 'pass:1')).toEqual([]);
  expect((await json('diff', log, '--at', 'pass:2')).remarks).toEqual([remark]);
  const { stdout } = await irstep(['remarks', log]);
  expect(stdout).toMatch(/^function f\n2 {2}LICMPass {2}missed {2}x\.c:3:5 {2}no \S+way\n$/);
  expect(stdout).not.toContain('\x07');
  expect((await irstep(['passes', log])).stderr).toContain('1 pass made remarks and no change');
  expect((await irstep(['remarks', files.write(logWith(''))])).stderr).toContain(
    'has no remarks; LLVM prints them for clang -Rpass=.',
  );
});

test('with --at and no -f, an empty result names the function that was searched', async () => {
  const log = logWith('x.c:3:5: remark: hoisting load [-Rpass=licm]').replace(dump('f'), dump('f') + dump('g'));
  const { stderr } = await irstep(['remarks', files.write(log), '--at', 'pass:SROAPass']);
  expect(stderr).toContain('no remark is attributed to the pass at pass:SROAPass in f; -f picks another function');
});
