/** Following a function from dump to dump, where its name is missing, shared or changed. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Replay } from '../../../../source/index.js';
import { changers, dumpAfter, dumpBefore, func, moduleOf, op } from '../../../support/mlir-written.js';
import { open } from '../../../support/traces.js';

const openCase = (name: string) => open(readFileSync(`test/cases/mlir/${name}.log`, 'utf8'));
const changersIn = async (...dumps: string[]) => changers(await open(dumps.join('')));

describe('operations with no symbol', () => {
  const initializer = (global: string, ...steps: string[]) =>
    op(
      'util.initializer',
      '%0 = arith.constant 3 : i32',
      ...steps.map((step, at) => `%${at + 1} = arith.${step} %${at}, %${at} : i32`),
      `util.global.store %${steps.length}, @${global} : i32`,
      'util.return',
    );
  const [a, b, c] = ['a', 'b', 'c'].map((global) => initializer(global, 'addi'));

  test('keep their timelines when another is inserted before them', async () => {
    expect(changers(await openCase('initializers'))).toEqual({
      'util.initializer': [],
      'util.initializer#2': [],
      'util.initializer#3': ['AddClock (add-clock)'],
    });
  });

  test.each([
    ['reordered', [b, a], [], []],
    ['reordered and changed', [initializer('b', 'muli', 'xori'), a], [], ['P']],
    ['removed', [b], ['P removes'], []],
    ['given another global', [a, c], [], ['P']],
  ])('are followed when %s', async (_, later, first, second) => {
    expect(await changersIn(dumpAfter('Start', moduleOf(a, b)), dumpAfter('P', moduleOf(...later)))).toEqual({
      'util.initializer': first,
      'util.initializer#2': second,
    });
  });

  test('are not taken for an unrelated one in their place', async () => {
    const unrelated = initializer('c', 'muli', 'xori');
    expect(await changersIn(dumpAfter('Start', moduleOf(a, b)), dumpAfter('P', moduleOf(a, unrelated)))).toEqual({
      'util.initializer': [],
      'util.initializer#2': ['P removes'],
      'util.initializer#3': ['P'],
    });
  });

  test('are followed through a lowering into a new module', async () => {
    const lowered = op('vm.module @module', a.replaceAll('util.', 'vm.'));
    expect(await changersIn(dumpBefore('Lower', moduleOf(a)), dumpBefore('Next', lowered))).toEqual({
      'util.initializer': ['Lower'],
    });
  });

  test('are identified by their globals when printed alone, whatever the order and however often a pass runs', async () => {
    const folded = initializer('b');
    const trace = await open(
      dumpAfter('Start', moduleOf(a, b)) + dumpAfter('P', b) + dumpAfter('P', folded) + dumpAfter('P', a),
    );
    expect(changers(trace)).toEqual({ 'util.initializer': [], 'util.initializer#2': ['P'] });
    expect(trace.timeline('util.initializer#2').passes.filter((pass) => pass.unprinted)).toEqual([]);
  });
});

describe('a symbol in several tables', () => {
  const exported = op('hal.executable.export public @k ordinal(0)', 'hal.return');

  test('selects the function, whose dumps are kept apart from those of the export', async () => {
    const trace = await openCase('export-and-kernel');
    expect(changers(trace)).toEqual({ job_square: ['Unshare (unshare)', 'CSE (cse)'], 'job_square (export)': [] });
    expect(trace.timeline('job_square').passes.filter((pass) => pass.unprinted || pass.assumed)).toEqual([]);
    for (const name of ['job_square', 'square'])
      expect(new Replay(trace.timeline(name)).seek('end').show().signature).toMatch(/^func.func/);
  });

  test('selects the function, though the export is printed first', async () => {
    const job = (...ops: string[]) => moduleOf(op('hal.executable @job', ...ops));
    expect(
      await changersIn(
        dumpAfter('Start', job(exported)),
        dumpAfter('P', job(exported, op('builtin.module', func('k')))),
      ),
    ).toEqual({ k: ['P'], 'k (export)': [] });
  });

  test('is followed by its body through modules with no names', async () => {
    const [add, multiply, other] = ['addi', 'muli', 'xori'].map((step) => moduleOf(func('k', step, step)));
    expect(
      await changersIn(dumpAfter('Start', moduleOf(add, multiply)), dumpAfter('P', moduleOf(other, add, multiply))),
    ).toEqual({
      k: [],
      'k#2': [],
      'k#3': ['P'],
    });
  });

  test('has moved to another table only if the body there is similar', async () => {
    const [k, keep] = [func('k', 'addi', 'addi', 'addi'), func('keep')];
    const start = dumpAfter('Start', moduleOf(op('module @left', keep, k)));
    const later = (text: string) => dumpAfter('P', moduleOf(op('module @left', keep), op('module @right', text)));
    expect(await changersIn(start, later(k))).toEqual({ keep: [], k: [] });
    expect(await changersIn(start, later(func('k', 'muli', 'xori')))).toEqual({
      keep: [],
      k: ['P removes'],
      'k#2': ['P'],
    });
  });

  test('is followed into a container that is first printed by itself', async () => {
    const job = (name: string, ...ops: string[]) => op(`hal.executable @${name}`, op('builtin.module', ...ops));
    const [f, g] = [func('f', 'addi'), func('g', 'muli')];
    expect(
      await changersIn(
        dumpBefore('Link', moduleOf(job('one', f), job('two', g))),
        dumpBefore('P', job('linked', f, g)),
        dumpBefore('Q', op('builtin.module', f, func('g'))),
        dumpBefore('R', moduleOf(job('linked', f, func('g')))),
      ),
    ).toEqual({ f: [], g: ['P'] });
  });

  test('does not make a function of a container that has lost its functions', async () => {
    const job = (inside: string) => moduleOf(op('hal.executable @job', inside), func('main'));
    expect(
      await changersIn(dumpAfter('Start', job(func('k'))), dumpAfter('P', job('hal.executable.binary @elf'))),
    ).toEqual({
      k: ['P removes'],
      main: [],
    });
  });
});

describe('a function that is renamed', () => {
  const STEPS = ['addi', 'muli', 'xori', 'shli', 'ori'];
  const main = func('main');

  test('together with its export keeps one timeline, which both names select', async () => {
    const trace = await openCase('renamed-kernel');
    const renamed = ['NameJobs (name-jobs)'];
    expect(changers(trace)).toEqual({ job_0_square_i32: renamed, 'job_0_square_i32 (export)': renamed });
    expect(trace.timeline('job_0').name).toBe('job_0_square_i32');
  });

  test('and changed a little keeps its timeline, but an unrelated function starts a new one', async () => {
    const start = dumpAfter('Start', moduleOf(main, func('f', ...STEPS)));
    expect(await changersIn(start, dumpAfter('P', moduleOf(main, func('g', ...STEPS, 'subi'))))).toEqual({
      main: [],
      g: ['P'],
    });
    expect(await changersIn(start, dumpAfter('P', moduleOf(main, func('g', 'subi', 'andi'))))).toEqual({
      main: [],
      f: ['P removes'],
      g: ['P'],
    });
  });

  test('beside one with the same body is identified by its module', async () => {
    const both = (suffix: string) =>
      moduleOf(main, ...['a', 'b'].map((name) => op(`module @${name}`, func(name + suffix, 'addi'))));
    expect(await changersIn(dumpAfter('Start', both('')), dumpAfter('P', both('_i32')))).toEqual({
      main: [],
      a_i32: ['P'],
      b_i32: ['P'],
    });
  });

  test('to the name of one that is removed keeps its own history', async () => {
    const start = dumpAfter('Start', moduleOf(main, func('k0', 'subi', 'andi'), func('k1', ...STEPS)));
    expect(await changersIn(start, dumpAfter('P', moduleOf(main, func('k0', ...STEPS))))).toEqual({
      main: [],
      k0: ['P removes'],
      'k0#2': ['P'],
    });
  });

  test('is not confused with a caller that has inlined it', async () => {
    const caller = op('func.func @f(%0: i32) -> i32', '%1 = call @g(%0) : (i32) -> i32', 'return %1 : i32');
    const start = dumpAfter('Start', moduleOf(caller, func('g', ...STEPS)));
    expect(await changersIn(start, dumpAfter('P', moduleOf(func('f', ...STEPS))))).toEqual({
      f: ['P'],
      g: ['P removes'],
    });
  });
});

describe('a compile that a pass starts in the middle of another', () => {
  const [f, folded] = [func('f', 'addi', 'muli', 'xori'), func('f', 'addi', 'muli')];
  const [outer, inner] = [moduleOf(f), moduleOf(func('evaluate', 'shli'))];

  test.each([
    ['after', [dumpAfter('Open', outer), dumpAfter('Open', inner), dumpAfter('Fold', moduleOf(folded))]],
    [
      'before',
      [dumpBefore('Open', outer), dumpBefore('Fold', outer), dumpBefore('Open', inner), dumpBefore('Next', folded)],
    ],
  ])('does not split the outer compile, in a log that prints %s', async (_, dumps) => {
    expect(await changersIn(...dumps)).toEqual({ f: ['Fold'], evaluate: [] });
  });

  test('does not hide that the pass removed a function', async () => {
    const first = moduleOf(f, func('weights', 'ori'));
    const dumps = [
      dumpBefore('Open', first),
      dumpBefore('Fold', first),
      dumpBefore('Open', inner),
      dumpBefore('Next', outer),
    ];
    expect(await changersIn(...dumps)).toEqual({ f: [], weights: ['Fold removes'], evaluate: [] });
  });

  test('is not assumed where the first function is compiled again', async () => {
    const dumps = [outer, inner, moduleOf(folded)].map((text) => dumpAfter('Open', text));
    expect(await changersIn(...dumps)).toEqual({ f: [], evaluate: [], 'f#2': [] });
  });
});

test.each(['', 'comdat(@c::@g) {addr_space = 0 : i32} '])(
  'a global keeps its timeline when lowered to @g() %s: i32',
  async (more) => {
    const before = op('fir.global @g : i32', '%0 = arith.constant 1 : i32', 'fir.has_value %0 : i32');
    const after = op(
      `llvm.mlir.global external @g() ${more}: i32`,
      '%0 = llvm.mlir.constant(1 : i32) : i32',
      'llvm.return %0 : i32',
    );
    expect(await changersIn(dumpAfter('Start', moduleOf(before)), dumpAfter('P', moduleOf(after)))).toEqual({
      g: ['P'],
    });
  },
);

test('constants that get another layout and order keep their values', async () => {
  const constant = (at: number, value: string, layout: number) =>
    `%c${at} = arith.constant dense<${value}> : tensor<16xf32, #x.layout<${layout}>>`;
  const body = (layout: number, values: string[]) =>
    moduleOf(op('tt.func @f()', ...values.map((value, at) => constant(at, value, layout)), 'tt.return'));
  const trace = await open(
    dumpAfter('Start', body(1, ['1.0', '2.0', '3.0'])) + dumpAfter('P', body(2, ['3.0', '1.0', '2.0'])),
  );
  const replay = new Replay(trace.timeline('f')).seek('end');
  const valueIn = (text?: string) => /dense<(.*?)>/.exec(text ?? '')?.[1];
  const pairs = replay.diff(replay.timeline.opening).map(({ before, after }) => [valueIn(before), valueIn(after)]);
  expect(pairs.toSorted()).toEqual(['1.0', '2.0', '3.0'].map((value) => [value, value]));
});
