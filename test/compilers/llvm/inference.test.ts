/** What the reader infers where a log's banners are silent: its options, deleted functions, and where it stopped. */
import { describe, expect, test } from 'vitest';
import { define, dumpAfter, moduleOf } from '../../support/logs.js';
import { open } from '../../support/traces.js';

const returning = (number: number, name = 'f') => define([`ret i32 ${number}`], name);
const banner = (text: string) => `*** ${text} ***\n`;
const machineCode = (name: string, instruction: string) =>
  `# Machine code for function ${name}: NoPHIs\n\nbb.0:\n  ${instruction}\n\n# End machine code for function ${name}.\n\n`;
const start = (...functions: string[]) => banner('IR Dump At Start') + moduleOf('m', ...functions);
const passesOf = async (log: string) => (await open(log)).timeline('f').passes;
const presentIn = async (log: string) => (await open(log)).functions.map(({ name, present }) => [name, present]);

describe('whether a log prints every pass', () => {
  test.each([
    ['-print-after', 19, true],
    ['-print-after', 20, undefined],
    ['-print-changed=quiet', 7, true],
    ['-print-changed=quiet', 8, undefined],
  ])('with the banners of %s and %i distinct passes, assumed is %s', async (option, count, assumed) => {
    const mark = option === '-print-after' ? '; ' : '';
    const dumps = Array.from({ length: count }, (_, at) => mark + banner(`IR Dump After P${at} on f`) + returning(at));
    expect((await passesOf(dumps.join('')))[1].assumed).toBe(assumed);
  });
});

describe('a log with -filter-print-funcs', () => {
  test.each([
    ['DeadArgumentEliminationPass', undefined],
    ['IPSCCPPass', ['ArgumentPromotionPass']],
  ])('a call that %s rewrites after the CGSCC walk has the other suspects %j', async (pass, covers) => {
    const calling = (argument: string, result: string) =>
      define([`%2 = call i32 @g(${argument})`, `ret i32 ${result}`]);
    const log =
      start(calling('ptr null', '%2'), returning(0, 'g')) +
      banner('IR Dump After ArgumentPromotionPass on (f) omitted because no change') +
      banner('IR Dump After A on g filtered out') +
      (banner('IR Dump After A on f') + calling('ptr null', '0')) +
      (banner(`IR Dump After ${pass} on [module]`) + calling('i32 1', '0'));
    expect((await passesOf(log)).at(-1)?.covers).toEqual(covers);
  });

  test("a function that the optimizer's last pass does not visit has been deleted", async () => {
    const log =
      start(returning(0), returning(0, 'g')) +
      banner('IR Dump After AnnotationRemarksPass on f filtered out') +
      banner('IR Pass ModuleToFunctionPassAdaptor on [module] ignored');
    expect(await presentIn(log)).toEqual([
      ['f', true],
      ['g', false],
    ]);
  });

  test('a banner for an outlined function shows that the outliner has run', async () => {
    const log =
      banner('IR Dump After Early Pass (early) on f') +
      machineCode('f', 'RET 0') +
      banner('IR Dump After Late Pass (late) on OUTLINED_FUNCTION_0 filtered out');
    expect((await passesOf(log)).at(-1)).toMatchObject({ name: 'Machine Outliner (machine-outliner)', partial: true });
  });
});

test('DummyCGSCCPass, which prints the stale IR of a machine function, is not listed', async () => {
  const log =
    `# *** IR Dump After Early Pass (early) ***:\n${machineCode('f', 'RET 0')}` +
    (banner('IR Dump After DummyCGSCCPass (DummyCGSCCPass)') + returning(0));
  expect((await passesOf(log)).map(({ name }) => name)).toEqual(['Early Pass (early)']);
});

test.each([
  ['the same module is one compile', 0, ['f']],
  ['another module begins a second compile', 1, ['f', 'f#2']],
])('VerifierPass twice in a row on %s', async (_, second, names) => {
  const log = [0, second].map((number) => dumpAfter('VerifierPass', '[module]') + moduleOf('m', returning(number)));
  expect((await open(log.join(''))).functions.map(({ name }) => name)).toEqual(names);
});

test('a dump that breaks into another is skipped too, as it holds lines of both', async () => {
  const log = `${dumpAfter('A') + returning(0) + dumpAfter('B')}define i32 @f(i32 %0) {\n${dumpAfter('A', 'g') + returning(7, 'g')}`;
  expect(await presentIn(log)).toEqual([['f', true]]);
});

test.each([
  ['has no hidden change if only a number shifts', ', !range !7', undefined],
  ['has a hidden change if it drops a debug location', ', !range !1, !dbg !2', true],
])('a module pass that LLVM reports as a change %s', async (_, before, hiddenChange) => {
  const loading = (suffix: string) => define([`%2 = load i32, ptr null${suffix}`, 'ret i32 %2']);
  const log = start(loading(before)) + banner('IR Dump After A on [module]') + moduleOf('m', loading(', !range !1'));
  expect((await passesOf(log))[0].hiddenChange).toBe(hiddenChange);
});

describe('where the compiler stopped', () => {
  const both = start(returning(0), returning(0, 'g')) + banner('IR Dump After A on f') + returning(1);

  test.each([
    ['Running pass: LICMPass on loop %2 in function g\n', 'g'],
    ['Running pass: LICMPass on Loop at depth 1 containing: %2<header>\n', 'f'],
    ['Running pass: LICMPass on [module]\n', undefined],
  ])('the latest pass of %j is on %s', async (line, name) => {
    const { latest } = await open(both + line);
    expect([latest?.pass, latest?.source?.name, latest?.isRunning]).toEqual(['LICMPass', name, true]);
  });

  test("a crash in a loop pass is in the loop's function", async () => {
    const trace = await open(`${both}Running pass: LICMPass on loop %2 in function g\nStack dump:\n`);
    expect([trace.problems[0].message, trace.crashedIn?.name]).toEqual(['the compiler crashed in LICMPass on g', 'g']);
  });

  test('a crash in a module pass opens on the latest function, and does not blame it', async () => {
    const trace = await open(`${both}Running pass: IPSCCPPass on [module]\nStack dump:\n`);
    expect([trace.problems[0].message, trace.crashedIn?.name]).toEqual(['the compiler crashed in IPSCCPPass', 'f']);
  });

  test('the pass whose result the machine verifier prints is marked as rejected', async () => {
    const log = `# After Late Pass\n${machineCode('f', 'RET 0')}*** Bad machine code: MBB has no terminator ***\n`;
    expect(await passesOf(log)).toMatchObject([{ name: 'Late Pass', rejected: true }]);
  });
});
