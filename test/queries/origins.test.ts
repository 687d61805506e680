import { afterAll, describe, expect, test } from 'vitest';
import { openTrace, Replay } from '../../source/index.js';
import { sameChain } from '../../source/queries/origins/origin.js';
import { textOf } from '../../source/text/span.js';
import { cursorItem } from '../../source/ui/single/cursor.js';
import { Files, irstep, json } from '../support/cli.js';
import * as compilers from '../support/compilers.js';
import { mllvm } from '../support/compilers.js';
import { Headless } from '../support/headless.js';
import { define, dumpAfter } from '../support/logs.js';
import * as origins from '../support/origins.js';
import { measureOrigins } from '../support/origins.js';
import { canAsk, Recording } from '../support/recording.js';
import { furnace, open, replayOf } from '../support/traces.js';

const recording = new Recording(import.meta.url);
const logFile = recording.ofPath(compilers.logFile);
const markedLog = recording.of(origins.markedLog);

const files = new Files();
afterAll(() => files.remove());

const callee = (constant: number) => define([`%2 = mul i32 %0, ${constant}`, '%3 = xor i32 %2, 5', 'ret i32 %3'], 'g');
/** `g` changes again after it is inlined. */
const INLINING = [
  dumpAfter('P', 'g') + callee(7),
  dumpAfter('P') + define(['%2 = call i32 @g(i32 %0)', '%3 = add i32 %2, 1', 'ret i32 %3']),
  dumpAfter('InlinerPass') + define(['%2 = mul i32 %0, 7', '%3 = xor i32 %2, 5', '%4 = add i32 %3, 1', 'ret i32 %4']),
  dumpAfter('Later', 'g') + callee(9),
].join('');

describe('an inlined instruction', () => {
  test('comes from the callee as it was then, also where it looks like the call rewritten', async () => {
    const path = files.write(INLINING);
    const [product] = await json('history', path, '%2', '-f', 'f');
    expect(product.origin).toMatchObject({
      kind: 'inlined',
      function: 'g',
      text: '%2 = mul i32 %0, 7',
      inferred: true,
    });
    expect((await irstep(['history', path, '%3', '-f', 'f'])).stdout.split('\n').slice(1, 3)).toEqual([
      expect.stringMatching(/updated +%3 = xor/),
      '    inlined from g (inferred): %3 = xor i32 %2, 5',
    ]);
  });

  test('is identified by the arguments of the call if the callee has no other instruction', async () => {
    const entries = await json('history', 'samples/score.llvm.log', '%17', '-f', 'score', '--at', 'pass:23');
    expect(entries.find(({ pass }: { pass: string }) => pass === 'InlinerPass').origin).toMatchObject({
      function: 'square',
      text: '%2 = mul nsw i32 %0, %0',
    });
  });

  test('has its origin in the library, given the trace', async () => {
    const trace = await open(INLINING);
    expect(new Replay(trace.timeline('f'), trace).seek('end').history('%2')[0].origin?.function).toBe('g');
    expect(new Replay(trace.timeline('f')).seek('end').history('%2')[0].origin).toBeUndefined();
  });

  test('is followed into the callee by Enter, and back by Backspace', async () => {
    const stepper = new Headless(await open(INLINING), undefined, { function: 'f', at: 'end' });
    const start = stepper.press('9', 'k', 'j', 'j');
    const there = stepper.press('H', 'j', 'Enter');
    expect([there.timeline.name, cursorItem(there).body.parts.at(-1)]).toEqual(['g', ', 7']);
    const back = stepper.press('Backspace');
    expect([back.timeline.name, back.step, back.cursor]).toEqual(['f', start.step, start.cursor]);
  });

  test('has its callee compiled by Enter, and not by H', async () => {
    const trace = await open(
      dumpAfter('P', 'g') + callee(7) + INLINING.replace('After P on g', 'After CoroSplitPass on g'),
    );
    for (const source of trace.functions) Object.assign(source, { closed: true });
    const requested = new Set<string>();
    const compiler = {
      needsChoice: false,
      logsApart: true,
      activity: undefined,
      request: ({ name }: { name: string }) => Boolean(requested.add(name)),
      withdraw: () => {},
    };
    const stepper = new Headless(Object.assign(trace, { compiler }), undefined, { function: 'f', at: 'end' });
    const { overlay } = stepper.press('9', 'k', 'j', 'j', 'H');
    expect(overlay?.kind === 'picker' && textOf(overlay.choices[1].lines(80)[0])).toContain('perhaps inlined from g');
    expect(requested.has('g')).toBe(false);
    const there = stepper.press('j', 'Enter');
    expect([there.timeline.name, cursorItem(there).body.parts.at(-1)]).toEqual(['g', ', 7']);
  });
});

describe('a clone', () => {
  const step = (name: string, input: string) => [`%${name} = mul i32 ${input}, 3`, `call void @use(i32 %${name})`];
  const originOf = async (pass: string, before: string[], name: string) => {
    const after = [...step('a.1', '%0'), ...before];
    const log = dumpAfter('P') + define([...before, 'ret i32 0']) + dumpAfter(pass) + define([...after, 'ret i32 0']);
    return (await replayOf(log)).history(name)[0].origin;
  };

  test('has an origin only after a pass that clones', async () => {
    expect(await originOf('JumpThreadingPass', step('a', '%0'), 'a.1')).toMatchObject({
      kind: 'cloned',
      text: '%a = mul i32 %0, 3',
    });
    expect(await originOf('InstCombinePass', step('a', '%0'), 'a.1')).toBeUndefined();
  });

  test('has no origin where two instructions fit', async () => {
    const twins = ['br label %b', 'b:', ...step('1', '%0'), 'br label %c', 'c:', ...step('2', '%0')];
    expect(await originOf('JumpThreadingPass', ['br label %e', 'e:', ...twins], 'a.1')).toBeUndefined();
  });
});

test.each([
  ['src/x.c', true],
  ['src/xx.c', false],
])('for origins, a location in x.c is the same as one in %s: %s', (file, isSame) => {
  const at = (name: string) => [{ file: name, line: 3, column: 1 }];
  expect([sameChain(at('x.c'), at(file)), sameChain(at(file), at('x.c'))]).toEqual([isSame, isSame]);
});

test('a replacement that a trace records is not inferred', async () => {
  const { define: make, place, value, int, pass, remove } = furnace;
  const events = [
    ...[make('x', 'mul', [int(4), int(2)]), place('x'), make('y', 'neg', [value('x')]), place('y', 1), pass('Reduce')],
    ...[make('z', 'shl', [int(4), int(1)]), place('z'), make('y', 'neg', [value('z')]), remove('x')],
  ];
  const history = (await replayOf([furnace.function(...events)])).history('z');
  expect(history.find(({ role }) => role === 'added')?.origin).toMatchObject({
    kind: 'replaces',
    text: expect.stringContaining('mul'),
    inferred: false,
  });
});

const PROGRAM = 'test/programs/origins.c';

describe.runIf(canAsk('clang-22', 'opt-22'))('LLVM', () => {
  test('confirms the origin of every copy, by marks planted in the IR', async () => {
    const log = markedLog(PROGRAM, 'function(sroa,simplifycfg)', 'cgscc(inline),function(loop(loop-rotate))');
    const { inlined, cloned, replaces } = await measureOrigins(log);
    expect([inlined.wrong, cloned.wrong, replaces.wrong]).toEqual([0, 0, 0]);
    expect(inlined.right).toBe(inlined.copies);
    expect(cloned.right).toBeGreaterThan(0);
  });

  test('selects a machine instruction from the one with its constant, load or call', async () => {
    const flags = mllvm('-print-after-all', '-print-inst-debug-locs', '-filter-print-funcs=mix');
    const args = ['--target=x86_64-linux', '-O1', '-g', '-c', PROGRAM, '-o', '/dev/null', ...flags];
    const trace = await openTrace(await logFile('clang-22', args));
    const replay = new Replay(trace.timeline('mix')).seek('pass:x86-isel');
    const lines = replay.show().blocks.flatMap(({ instructions }) => instructions.map(({ text }) => text));
    const originsOf = (word: string) => {
      const [name] = /^%\d+/.exec(lines.find((line) => line.includes(word)) as string) as string[];
      const [{ origin, otherOrigins = [] }] = replay.history(name);
      return [origin, ...otherOrigins].map((each) => `${each?.kind} ${each?.text}`).join('; ');
    };
    expect(originsOf(' 1009')).toMatch(/^selected %\d+ = mul .*, 1009; selected %\d+ = load [^;]*$/);
    expect(originsOf(' 2003')).toMatch(/^selected %\d+ = xor .*, 2003$/);
    expect(originsOf('COPY $eax')).toMatch(/^selected .* call i32 @outside[^;]*$/);
  });
});
