import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from './support/cli.js';
import { define } from './support/logs.js';
import { furnace, replayOf } from './support/traces.js';

const files = new Files();
afterAll(() => files.remove());

describe('faults planted in one dump of a real log', () => {
  const log = readFileSync('samples/score.llvm.log', 'utf8');
  const start = log.indexOf('*** IR Dump After ReassociatePass on score ***');
  const dump = log.slice(start, log.indexOf('\n}\n', start));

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
  ])('%s (%s) is found once, at its pass', async (code, pattern, replacement) => {
    expect(dump).toMatch(pattern);
    const path = files.write(log.replace(dump, () => dump.replace(pattern, replacement)));
    const pass = (await json('passes', path)).find(({ name }) => name === 'ReassociatePass');
    const [fault, ...others] = await json('check', path);
    expect(fault).toMatchObject({ function: 'score', code, pass: 'ReassociatePass' });
    expect(others).toEqual([]);
    expect(fault.step).toBeGreaterThan(pass.from);
    expect(fault.step).toBeLessThanOrEqual(pass.to);
    expect(fault.resolvedAt).toBeGreaterThan(pass.to);
  });
});

test('the step is the very event, and a fault that a pass mends itself is none', async () => {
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

test('the buggy sample is broken by Sink, and the others by nothing', async () => {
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
