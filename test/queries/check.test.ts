import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test, vi } from 'vitest';
import type { Pass } from '../../source/index.js';
import { Files, irstep, json } from '../support/cli.js';
import { define, dumpAfter } from '../support/logs.js';
import { furnace, replayOf } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

describe('faults planted in one dump of a real log', () => {
  const log = readFileSync('samples/score.llvm.log', 'utf8');
  const start = log.indexOf('*** IR Dump After ReassociatePass on score ***');
  const dump = log.slice(start, log.indexOf('\n}\n', start));
  const bannerLine = log.slice(0, start).split('\n').length;

  test.each([
    ['undefined-value', /\n {2}%\d+ = mul nsw i32 %\d+, 3/, ''],
    ['undefined-value', /(?<=ret i32 )%\d+/, '%999'],
    ['undefined-value', /(?<=ret i32 )%\d+/, '<badref>'],
    ['not-dominated', /(?<=ret i32 )%\d+(?=[\s\S]*?(%\d+) = load)/, '$1'],
    ['not-dominated', /(\n.* = getelementptr .*)(\n.* = load .*)/, '$2$1'],
    ['missing-block', /(?<=i32 7, label )%\d+/, '%999'],
    ['phi-predecessors', /(?<=phi i32 )\[ 0, %\d+ \], /, ''],
    ['phi-not-first', /(\n.* = phi .*)/, '\n  call void @early()$1'],
    ['no-terminator', /\n {2}ret .*/, ''],
    ['early-terminator', /(\n {2}ret .*)/, '$1\n  call void @late()'],
  ])('%s (%s) is found once, in the run that printed it', async (code, pattern, replacement) => {
    expect(dump).toMatch(pattern);
    const planted = log.replace(dump, () => dump.replace(pattern, replacement));
    const path = files.write(planted);
    const { passes } = (await replayOf(planted, 'score')).timeline;
    const pass = passes.find(({ line }) => line === bannerLine) as Pass;
    const [fault, ...others] = await json('check', path);
    expect(fault).toMatchObject({ function: 'score', code, pass: 'ReassociatePass' });
    expect(others).toEqual([]);
    expect(fault.step).toBeGreaterThan(pass.from);
    expect(fault.step).toBeLessThanOrEqual(pass.to);
    expect(fault.resolvedAt).toBeGreaterThan(pass.to);
  });
});

test('a fault has its exact step, and one that is fixed within the same pass is not reported', async () => {
  const { define, place, remove, pass, value } = furnace;
  const built = [define('x', 'one'), place('x'), define('y', 'use', [value('x')]), place('y', 1)];
  const replay = await replayOf(
    furnace.function(
      ...built,
      pass('Fine'),
      remove('x'),
      place('x'),
      pass('Bad'),
      define('z', 'two'),
      place('z'),
      remove('x'),
      remove('z'),
      pass('Idle'),
      pass('Mend'),
      define('y', 'use'),
    ),
  );
  expect(replay.check()).toMatchObject([
    {
      code: 'undefined-value',
      step: 15,
      pass: { name: 'Bad' },
      resolvedAt: 19,
      message: '"int %y = use %x" uses %x, which was removed at step 15',
    },
  ]);
});

test('unreachable code need not be dominated by what it uses', async () => {
  const replay = await replayOf(
    define([
      'br label %end',
      'dead:',
      '%x = add i32 %x, %y',
      'br label %end',
      'end:',
      '%y = phi i32 [ 0, %1 ], [ %y, %dead ]',
      'ret i32 %y',
    ]),
  );
  expect(replay.check()).toEqual([]);
});

test("an invoke's result is defined only where it returns", async () => {
  const using = (ok: string, failed: string) =>
    define([
      '%x = invoke i32 @g() to label %ok unwind label %failed',
      'ok:',
      `ret i32 ${ok}`,
      'failed:',
      `ret i32 ${failed}`,
    ]);
  expect((await replayOf(using('%x', '0'))).check()).toEqual([]);
  expect((await replayOf(using('0', '%x'))).check()).toMatchObject([{ code: 'not-dominated' }]);
});

test('the buggy sample is broken by Sink, and the loop sample has no faults', async () => {
  expect(await json('check', 'samples/buggy.json')).toMatchObject([
    { code: 'not-dominated', pass: 'Sink', resolvedAt: null },
  ]);
  expect((await irstep(['check', 'samples/buggy.json'])).status).toBe(1);
  expect(await irstep(['check', 'samples/loop.json'])).toEqual({
    status: 0,
    stdout: 'no faults in 3 functions\n',
    stderr: '',
  });
});

test('Replay checks a function once, however often it is asked', async () => {
  const replay = await replayOf(define(['ret i32 %x']));
  replay.check().pop();
  const stateAt = vi.spyOn(replay.timeline, 'stateAt');
  expect([replay.check(), replay.unchecked()]).toMatchObject([[{ code: 'undefined-value' }], []]);
  expect(stateAt).not.toHaveBeenCalled();
});

test('damage to the trace is reported too', async () => {
  expect(await json('check', files.write(JSON.stringify(furnace.function(furnace.remove('x')))))).toMatchObject([
    { function: 'f', code: 'unknown-instruction', step: 5 },
  ]);
});

test('a pass that breaks a thousand things gets the right step for each', async () => {
  const { define, place, remove, pass, value } = furnace;
  const names = Array.from({ length: 1000 }, (_, at) => `x${at}`);
  const built = names.flatMap((name) => [
    define(`u${name}`, 'use', [value(name)]),
    place(`u${name}`),
    define(name, 'one'),
    place(name),
  ]);
  const faults = (await replayOf(furnace.function(...built, pass('Bad'), ...names.map(remove)))).check();
  expect(faults.map(({ step }) => step)).toEqual(names.map((_, at) => 4006 + at));
});

const faultsOf = async (lines: string[]) =>
  (await replayOf(define(lines))).check().map(({ code, message }) => `${code}: ${message.replace(/^"[^"]*" /, '')}`);

/** A phi in a block that the entry reaches by two edges, and `side` by one. */
const joining = (operands: string) => [
  'switch i32 %0, label %side [ i32 1, label %end i32 2, label %end ]',
  'side:',
  '%s = add i32 %0, 1',
  'br label %end',
  'end:',
  `%p = phi i32 ${operands}`,
  'ret i32 %p',
];

test.each([
  ['a value that uses itself', ['%x = add i32 %x, 1', 'ret i32 %x'], ['not-dominated: uses %x before it is defined']],
  ['a phi with a value for each edge', joining('[ 0, %1 ], [ 0, %1 ], [ %s, %side ]'), []],
  [
    'a phi with one value for two edges',
    joining('[ 0, %1 ], [ %s, %side ]'),
    ['phi-predecessors: lists 1 once for 2 edges'],
  ],
  [
    'a phi with two values for one edge',
    joining('[ 0, %1 ], [ 0, %1 ], [ %s, %side ], [ %s, %side ]'),
    ['phi-predecessors: lists side 2 times for one edge'],
  ],
  [
    'a phi that names a block that is not a predecessor',
    joining('[ 0, %1 ], [ 0, %1 ], [ %s, %side ], [ 0, %end ]'),
    ['phi-predecessors: lists end, which is not a predecessor of block end'],
  ],
  [
    'a phi whose value is not defined on its edge',
    joining('[ %s, %1 ], [ %s, %1 ], [ %s, %side ]'),
    ['not-dominated: uses %s, but its block side does not dominate block 1'],
  ],
  [
    'two phis after another instruction',
    ['br label %b', 'b:', 'call void @g()', '%p = phi i32 [ 0, %1 ]', '%q = phi i32 [ 0, %1 ]', 'ret i32 0'],
    ['phi-not-first: follows an instruction that is not a phi in block b'],
  ],
  [
    'the address of a block that is gone',
    ['store ptr blockaddress(@f, %gone), ptr @p', 'ret i32 0'],
    ['missing-block: names block gone, which is not in the function'],
  ],
  [
    "an invoke's result in a block that its unwind edge reaches too",
    ['%x = invoke i32 @g() to label %ok unwind label %failed', 'failed:', 'br label %ok', 'ok:', 'ret i32 %x'],
    ['not-dominated: uses %x on a path where its "invoke" may not have returned'],
  ],
  [
    'two undefined values in one instruction',
    ['%z = add i32 %x, %y', 'ret i32 %z'],
    ['undefined-value: uses %x, which is not defined', 'undefined-value: uses %y, which is not defined'],
  ],
])('the verifier on %s', async (_, lines, faults) => {
  expect(await faultsOf(lines)).toEqual(faults);
});

test.each([
  ['IsSSA, TracksLiveness', ['multiple-definitions']],
  ['NoPHIs, TracksLiveness', []],
])('a register defined twice in machine code that says %s', async (properties, codes) => {
  const body = 'bb.0:\n  %0:gr32 = MOV32ri 1\n  %0:gr32 = MOV32ri 2\n  RET 0, %0:gr32';
  const log = `# *** IR Dump After A (a) ***:\n# Machine code for function f: ${properties}\n\n${body}\n\n# End machine code for function f.\n`;
  expect((await replayOf(log)).check().map(({ code }) => code)).toEqual(codes);
});

test('of several runs of one pass, each fault is attributed to the run that made it, also when it recurs', async () => {
  const [sound, broken] = [define(['%x = add i32 %0, 1', 'ret i32 %x']), define(['ret i32 %x'])];
  const log = [sound, sound, broken, broken, sound, broken].map((body) => dumpAfter('Same') + body).join('');
  const replay = await replayOf(log);
  const runAt = (step: number | null) => step && replay.seek(step).pass?.index;
  expect(replay.check().map(({ pass, step, resolvedAt }) => [pass?.index, runAt(step), runAt(resolvedAt)])).toEqual([
    [3, 3, 5],
    [6, 6, null],
  ]);
});

test("a fault's step is the one that made it, though later ones touch the same instruction", async () => {
  const { define, place, remove, pass, value } = furnace;
  const built = [define('x', 'one'), place('x'), define('y', 'use', [value('x')]), place('y', 1)];
  const rewrites = ['first', 'second', 'third'].map((opcode) => define('y', opcode, [value('x')]));
  const events = furnace.function(...built, pass('Bad'), remove('x'), ...rewrites);
  expect((await replayOf(events)).check()).toMatchObject([{ step: events.events.length - rewrites.length }]);
});
