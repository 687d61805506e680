/** The forms that the flags of `irstep run` give a log. The tests that run it are in run*.real.test.ts. */
import { expect, test } from 'vitest';
import { define, dumpAfter, moduleOf } from '../../support/logs.js';
import { open } from '../../support/traces.js';

const returning = (number: number, name = 'f') => define([`ret i32 ${number}`], name);
const banner = (text: string) => `*** ${text} ***\n`;
const START = `${banner('IR Dump At Start')}${moduleOf('m', returning(0), returning(0, 'g'))}`;
const ran = (number: number, pass: string, text: string, name = 'f') =>
  ` Running pass ${number} ${pass} on ${name}\n${dumpAfter(pass, name)}${text}${banner(`IR Dump After ${pass} on ${name} filtered out`)}`;

test('a pass that has a dump and is also "filtered out" is listed once, and is not partial', async () => {
  const trace = await open(START + ran(1, 'A', returning(1)) + ran(2, 'A', returning(1)) + ran(3, 'B', returning(2)));
  const { passes } = trace.timeline('f');
  expect(passes.map(({ name, from, to }) => [name, to > from + 1])).toEqual([
    ['A', true],
    ['A', false],
    ['B', true],
  ]);
  expect(passes.filter(({ partial, covers, unprinted, assumed }) => partial || covers || unprinted || assumed)).toEqual(
    [],
  );
  expect([trace.problems, trace.messages]).toEqual([[], []]);
});

test('a function with only "filtered out" banners has partial passes', async () => {
  const trace = await open(START + ran(1, 'A', returning(1)) + banner('IR Dump After A on g filtered out'));
  expect(trace.timeline('g').passes).toMatchObject([{ name: 'A', partial: true }]);
});

test('a crash is in the last pass that was announced', async () => {
  const trace = await open(
    `${START + ran(1, 'A', returning(1))} Running pass 2 GVNPass on g\nStack dump:\n0.\tProgram arguments: opt\n`,
  );
  expect(trace.problems).toMatchObject([{ code: 'compiler-crash', message: 'the compiler crashed in GVNPass on g' }]);
});

test('the one pass that runs unprinted between two dumps is named, with no number', async () => {
  const guarded = define(['call void @llvm.stackprotector(ptr null, ptr null)', 'ret i32 0']);
  const log = [
    banner('IR Dump After Module Verifier (verify)') + returning(0),
    banner('IR Dump After Safe Stack instrumentation pass (safe-stack)') + returning(0),
    banner('Final LLVM Code input to ISel') + guarded,
  ];
  expect((await open(log.join(''))).timeline('f').passes.at(-1)).toMatchObject({
    name: 'Insert stack protectors',
    index: null,
  });
});

test("the module printed before one function's instruction selection is not recorded for the others", async () => {
  const module = (group: string) =>
    `${moduleOf('m', ...['f', 'g'].map((name) => returning(0, name).replace(' {', ' #0 {')))}\ntarget triple = "wasm32"\nattributes #0 = { ${group} }\n`;
  const turn = (name: string) =>
    `${banner('IR Dump Before Expand Atomic instructions (atomic-expand)').trim()} (function: ${name})\n${module('"a"')}` +
    `${banner('IR Dump After Expand Atomic instructions (atomic-expand)').trim()} (function: ${name})\n${module('"a"')}` +
    banner('Final LLVM Code input to ISel') +
    module('"a"');
  const trace = await open(
    `${banner('IR Dump After Module Verifier (verify)')}${module('"b"')}${turn('f')}${turn('g')}`,
  );
  for (const name of ['f', 'g'])
    expect(trace.timeline(name).passes[1]).toMatchObject({ name: 'CoalesceFeaturesAndStripAtomics', index: null });
});

test.each([
  ['before and after', true],
  ['only after', false],
])('a machine pass that LLVM 15 prints %s, and also calls unchanged, is listed once', async (_, printsBefore) => {
  const code = '# Machine code for function f: IsSSA\n\nbb.0:\n  RET 0\n\n# End machine code for function f.\n\n';
  const dump = (when: string) => `# *** IR Dump ${when} Early Pass (early) ***:\n${code}`;
  const unchanged = banner('IR Dump After Early Pass on f omitted because no change');
  const selected = banner('IR Dump After Instruction Selection () on f') + code;
  const trace = await open(START + selected + (printsBefore ? dump('Before') : '') + unchanged + dump('After'));
  const { passes } = trace.timeline('f');
  expect(passes.map(({ name, partial }) => [name.replace(' (early)', ''), partial === true])).toEqual([
    ['Instruction Selection', false],
    ['Early Pass', false],
  ]);
});

test('a log that ends after a pass was announced names that pass', async () => {
  const trace = await open(`${START + ran(1, 'A', returning(1))} Running pass 2 GVNPass on f\n`);
  expect(trace.problems).toMatchObject([{ code: 'cut-off', message: expect.stringContaining('ends in GVNPass on f') }]);
  expect(trace.timeline('f').passes.at(-1)).toMatchObject({ name: 'GVNPass', partial: true });
});
