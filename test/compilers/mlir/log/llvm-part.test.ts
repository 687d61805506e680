/** Logs in which LLVM's dumps follow those of MLIR. */
import { expect, test } from 'vitest';
import { Replay } from '../../../../source/index.js';
import { dumpAfter, func, moduleOf, op } from '../../../support/mlir-written.js';
import { open } from '../../../support/traces.js';

const llvm = (banner: string, module: string, ...names: string[]) =>
  `${banner}\n; ModuleID = '${module}'\n${names.map((name) => `\ndefine i32 @"${name}"(i32 %0) {\n  ret i32 %0\n}\n`).join('')}`;
const optimized = (...names: string[]) => llvm('; *** IR Dump After GlobalOptPass on [module] ***', 'm', ...names);
const generated = (module: string, ...names: string[]) => llvm('*** IR Dump After Lower (lower) ***', module, ...names);

async function passesIn(log: string) {
  const trace = await open(log);
  expect(trace.problems).toEqual([]);
  const named = (source: (typeof trace.functions)[number]) =>
    trace.timeline(source).passes.flatMap(({ name, unnamed }) => (unnamed ? [] : name));
  return trace.functions.map((source) => [source.name, ...named(source)]);
}

const ALL = ['Convert', 'GlobalOptPass', 'Lower (lower)'];

test('a kernel that is handed to a second LLVM has one timeline, each time that it is compiled', async () => {
  const compile = dumpAfter('Convert', moduleOf(func('k'))) + optimized('k', 'helper') + generated('codegen', 'k');
  expect(await passesIn(compile + compile)).toEqual([
    ['k', ...ALL],
    ['helper', 'GlobalOptPass'],
    ['k#2', ...ALL],
    ['helper#2', 'GlobalOptPass'],
  ]);
});

test('a function keeps its timeline when it is renamed for PTX', async () => {
  const log = dumpAfter('Convert', moduleOf(func('a.b'))) + optimized('a.b') + generated('m', 'a_$_b');
  expect(await passesIn(log)).toEqual([['a.b', ...ALL]]);
});

test('the host goes on after LLVM has compiled a kernel', async () => {
  const host = func('host');
  const first = dumpAfter('Convert', moduleOf(host, op('gpu.module @kernels', func('k'))));
  const passes = await passesIn(first + optimized('k') + dumpAfter('Serialize', moduleOf(host)));
  expect(passes.slice(0, -1)).toEqual([
    ['host', 'Convert', 'Serialize'],
    ['k', 'Convert', 'GlobalOptPass'],
  ]);
});

test("LLVM's banner at the start of a module is not taken for an unknown one of MLIR's", async () => {
  const start = (module: string) => llvm('*** IR Dump At Start ***', module, 'k');
  const trace = await open(dumpAfter('Convert', moduleOf(func('k'))) + start('m') + start('m.bc'));
  expect([trace.problems, trace.functions.map(({ name }) => name)]).toEqual([[], ['k']]);
  expect(trace.timeline('k').passes.map(({ name }) => name)).toEqual([
    'Convert',
    '(translation to LLVM IR)',
    '(new LLVM module)',
  ]);
});

test('the instructions of a kernel keep their identity in the second LLVM', async () => {
  const kernel = (banner: string, module: string, ...lines: string[]) =>
    `${banner}\n; ModuleID = '${module}'\n\ndefine i32 @k(i32 %0) {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
  const last = ['%2 = add i32 %0, 1', '%3 = mul i32 %0, 3', '%4 = xor i32 %2, %3', 'ret i32 %4'];
  const trace = await open(
    dumpAfter('Convert', moduleOf(func('k'))) +
      kernel(
        '; *** IR Dump After VerifierPass on [module] ***',
        'm',
        '%2 = mul i32 %0, 3',
        '%3 = xor i32 %0, %2',
        'ret i32 %3',
      ) +
      kernel('; *** IR Dump After GlobalOptPass on [module] ***', 'm', ...last) +
      kernel('*** IR Dump After Lower (lower) ***', 'codegen', ...last),
  );
  const timeline = trace.timeline('k');
  const handing = timeline.passes.find(({ name }) => name === '(new LLVM module)');
  expect(new Replay(timeline).seek('end').diff(handing.from)).toEqual([]);
});
