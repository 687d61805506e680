/** Which pass a change is attributed to, with nested passes, nested modules, and functions that come and go. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { CLOSING_LINE } from '../../../../source/compilers/mlir/log/coverage.js';
import { Files, irstep, json } from '../../../support/cli.js';
import * as compilers from '../../../support/compilers.js';
import { EXACT, MODULE_SCOPE } from '../../../support/mlir.js';
import * as shapes from '../../../support/mlir-shapes.js';
import { AFTER, agrees, BEFORE, changesIn } from '../../../support/mlir-shapes.js';
import { dumpAfter, dumpBefore, func, moduleOf } from '../../../support/mlir-written.js';
import { MLIR_OPTS, Recording } from '../../../support/recording.js';
import { open } from '../../../support/traces.js';

const recording = new Recording(import.meta.url);
const runTool = recording.of(compilers.runTool);
const stderrOf = recording.of(shapes.stderrOf);

const files = new Files();
afterAll(() => files.remove());

const tool = MLIR_OPTS.at(-1) as string;
const hasTool = MLIR_OPTS.length > 0;
const logOf = (program: string, passes: string[], flags: string[]) =>
  files.write(stderrOf(tool, ['--mlir-disable-threading', ...passes, ...flags], program));
/** What the tool itself makes of a module. */
const resultOf = (program: string, ...passes: string[]) => runTool(tool, passes, program).stdout;

const CALLS = `func.func private @twice(%x: i32) -> i32 {
  %0 = arith.addi %x, %x : i32
  return %0 : i32
}
func.func @main(%x: i32) -> i32 {
  %c = arith.constant 4 : i32
  %0 = call @twice(%c) : (i32) -> i32
  %1 = arith.muli %0, %x : i32
  %2 = arith.muli %0, %x : i32
  %3 = arith.addi %1, %2 : i32
  return %3 : i32
}`;

describe.runIf(hasTool)('a pass that runs others', () => {
  const PASSES = ['--inline', '--cse', '--inline'];

  test.each([
    ['exact', [...EXACT, ...MODULE_SCOPE]],
    ['before and after', [BEFORE, AFTER, ...MODULE_SCOPE]],
  ])('is selected by name at the end of its whole run (%s)', async (_, flags) => {
    const log = logOf(CALLS, PASSES, flags);
    const at = async (position: string) =>
      resultOf((await irstep(['extract', log, '-f', 'main', '--at', position])).stdout);
    expect(await at('pass:inline')).toBe(resultOf(CALLS, '--inline'));
    expect(await at('pass:inline#2')).toBe(resultOf(CALLS, ...PASSES));
    expect((await irstep(['show', log, '-f', 'main', '--at', 'pass:inline#3'])).stderr).toContain('are 1 to 2');
  });

  test('has a diff of its whole run, and each stretch of its own work lists the others', async () => {
    const log = logOf(CALLS, PASSES, EXACT);
    const diff = async (position: string) => (await irstep(['diff', log, '-f', 'main', '--at', position])).stdout;
    expect(await diff('pass:inline')).toMatch(/passes 1 to 5.*\n.*Canonicalizer \(canonicalize\) x2[\s\S]*call @twice/);
    expect(await diff('pass:1')).toContain('its own work is listed as passes 1, 3 and 5');
    expect((await json('passes', log, '-f', 'main', '--all'))[2].stretches).toEqual([1, 3, 5]);
  });

  test('has a note in diff and extract if the log does not show its end', async () => {
    const log = logOf(CALLS, PASSES, [BEFORE, ...MODULE_SCOPE]);
    const reported = (command: string) => irstep([command, log, '-f', 'main', '--at', 'pass:inline']);
    expect((await reported('diff')).stdout).toContain('does not show where it ends');
    expect((await reported('extract')).stderr).toContain('has not ended');
  });
});

describe.runIf(hasTool)('a last pass with no dump after it', () => {
  const lastOf = async (log: string) => (await json('passes', log, '-f', 'twice', '--all')).at(-1);

  test('is unchanged, though every pass before it changed something', async () => {
    const log = logOf(CALLS, ['--cse', '--symbol-dce'], EXACT);
    expect(await lastOf(log)).toMatchObject({ partial: false, remark: expect.stringContaining('unless the log') });
    const { stdout } = await irstep(['extract', log, '--at', 'pass:symbol-dce']);
    expect(resultOf(stdout)).toBe(resultOf(CALLS, '--cse', '--symbol-dce'));
  });

  test('is partial in a log that prints after unchanged passes too', async () => {
    const log = readFileSync(logOf(CALLS, ['--symbol-dce', '--cse'], [BEFORE, AFTER]), 'utf8');
    const hung = files.write(log.slice(0, log.indexOf('// -----// IR Dump After CSE')));
    expect(await lastOf(hung)).toMatchObject({ name: 'CSE (cse)', partial: true });
  });

  test('is unchanged in a log with no result at all, only if the log has the closing line of irstep run', async () => {
    const log = logOf(CALLS, ['--symbol-dce'], EXACT);
    expect(await lastOf(log)).toMatchObject({ partial: true });
    const closed = await lastOf(files.write(`${readFileSync(log, 'utf8')}${CLOSING_LINE}\n`));
    expect([closed.partial, closed.remark]).toEqual([false, undefined]);
  });
});

describe.runIf(hasTool)('modules inside a module, which are printed before it', () => {
  const square = (name: string, operation: string) => `func.func @${name}(%x: i32) -> i32 {
    %z = arith.constant 0 : i32
    %0 = arith.${operation} %x, %x : i32
    %1 = arith.${operation} %x, %x : i32
    %2 = arith.muli %0, %1 : i32
    %3 = arith.addi %2, %z : i32
    return %3 : i32 }`;
  const [f, g, twin] = [square('f', 'addi'), square('g', 'muli'), square('f', 'muli')];
  const ON_MODULES = 'builtin.module(cse,canonicalize),convert-func-to-llvm';
  const ON_FUNCTIONS = 'builtin.module(func.func(cse,canonicalize),symbol-privatize),cse';
  const read = (program: string, pipeline: string, flags: string[]) =>
    open(stderrOf(tool, [`--pass-pipeline=builtin.module(${pipeline})`, ...flags], program));
  const ONE_THREAD = '--mlir-disable-threading';

  test.each([
    ['with names', `module @outer { module @a { ${f} } module @b { ${g} } }`, ON_MODULES],
    ['with none', `module { module { ${f} } module { ${g} } }`, ON_FUNCTIONS],
    ['with functions of one name', `module { module @a { ${f} } module @b { ${twin} } }`, ON_FUNCTIONS],
    [
      'two deep',
      `module { module @a { module @x { ${f} } } module @b { module @y { ${g} } } }`,
      'builtin.module(builtin.module(cse),canonicalize),cse',
    ],
  ])('are read as with module scope: %s', async (_, program, pipeline) => {
    const scoped = await read(program, pipeline, [ONE_THREAD, ...EXACT, ...MODULE_SCOPE]);
    const { '(module)': _outside, ...truth } = changesIn(scoped);
    expect(Object.values(truth).map(({ length }) => length >= 2)).toEqual([true, true]);
    for (const flags of [EXACT, [BEFORE], [AFTER]]) {
      const trace = await read(program, pipeline, [ONE_THREAD, ...flags]);
      expect(trace.problems).toEqual([]);
      expect(trace.functions.map(({ name, module }) => [name, module])).toEqual(
        scoped.functions.map(({ name, module }) => [name, module]),
      );
      const reported = changesIn(trace);
      for (const [name, changes] of Object.entries(truth)) {
        if (flags === EXACT) expect(reported[name]).toEqual(changes);
        else expect(agrees(changes, reported[name]), `${flags} ${name}: ${reported[name]}`).toBe(true);
      }
    }
  });

  test('are followed when threads interleave their dumps', async () => {
    const program = `module @outer { module @a { ${f} } module @b { ${g} } }`;
    const log = stderrOf(tool, [`--pass-pipeline=builtin.module(${ON_MODULES})`, ONE_THREAD, BEFORE, AFTER], program);
    const dumps = log.split(/^(?=\/\/ -----)/m);
    const shuffled = [0, 4, 1, 5, 6, 2, 7, 3, 8, 9].map((at) => dumps[at]).join('');
    expect(changesIn(await open(shuffled))).toEqual(changesIn(await open(log)));
  });

  test("are joined into one module by the tool's result", async () => {
    const input = `module @outer { module @a { ${f} } module @b { ${g} } }`;
    const args = ['--pass-pipeline=builtin.module(builtin.module(cse))', ONE_THREAD, BEFORE];
    const { stderr, stdout } = runTool(tool, args, input);
    const changes = changesIn(await open(stderr + stdout));
    expect(changes).toEqual({ f: [expect.stringMatching(/^CSE/)], g: [expect.stringMatching(/^CSE/)], '(module)': [] });
  });

  test('give a warning if nothing tells their functions apart', async () => {
    const trace = await read(`module { module { ${f} } module { ${twin} } }`, ON_FUNCTIONS, [ONE_THREAD, AFTER]);
    expect(trace.problems).toMatchObject([{ code: 'same-name' }]);
  });
});

describe.runIf(hasTool)("the sparsifier's own work", () => {
  // The second result needs a copy of %y.
  const SPARSE = `#CSR = #sparse_tensor.encoding<{ map = (i, j) -> (i: dense, j: compressed) }>
func.func @mv(%A: tensor<8x8xf64, #CSR>, %x: tensor<8xf64>, %y: tensor<8xf64>) -> (tensor<8xf64>, tensor<8xf64>) {
  %0 = linalg.matvec ins(%A, %x : tensor<8x8xf64, #CSR>, tensor<8xf64>) outs(%y: tensor<8xf64>) -> tensor<8xf64>
  return %0, %y : tensor<8xf64>, tensor<8xf64>
}`;

  test.each([
    ['false', BEFORE, ['empty-tensor-to-alloc-tensor', 'sparse-buffer-rewrite']],
    ['true', BEFORE, ['empty-tensor-to-alloc-tensor', 'sparse-tensor-conversion']],
    ['false', AFTER, ['sparse-reinterpret-map']],
  ])('is not attributed to an inner pass alone (library %s, %s)', async (library, flag, shared) => {
    const log = logOf(SPARSE, [`--sparsifier=enable-runtime-library=${library}`], [flag]);
    const passes: { name: string; covers?: string[] }[] = await json('passes', log, '-f', 'mv');
    const doubted = passes.filter(({ covers }) => covers?.join().includes('sparsification-and-bufferization'));
    expect(doubted.map(({ name }) => /\((.*)\)/.exec(name)?.[1])).toEqual(shared);
  });
});

describe.runIf(hasTool).each([
  ['the exact flags', EXACT],
  ['before all', [BEFORE]],
  ['after all', [AFTER]],
  ['before all, with module scope', [BEFORE, ...MODULE_SCOPE]],
])('with %s', (_, flags) => {
  const LAUNCH = `func.func @host(%a: memref<32xf32>, %n: index) {
  gpu.launch blocks(%bx, %by, %bz) in (%gx = %n, %gy = %n, %gz = %n) threads(%tx, %ty, %tz) in (%sx = %n, %sy = %n, %sz = %n) {
    %v = memref.load %a[%tx] : memref<32xf32>
    %w = arith.addf %v, %v : f32
    memref.store %w, %a[%tx] : memref<32xf32>
    gpu.terminator
  }
  return
}
func.func private @unused() { return }`;

  test('the passes that make and remove a function are named', async () => {
    const pipeline = 'builtin.module(cse,gpu-kernel-outlining,gpu.module(gpu.func(cse)),symbol-dce,cse)';
    const log = logOf(LAUNCH, [`--pass-pipeline=${pipeline}`], flags);
    expect((await json('history', log, '-f', 'host_kernel', '%1'))[0]).toMatchObject({
      role: 'added',
      pass: expect.stringContaining('gpu-kernel-outlining'),
    });
    expect((await irstep(['passes', log, '-f', 'host_kernel'])).stdout).toMatch(/outlining.*created the function/);
    expect((await irstep(['passes', log, '-f', 'unused'])).stdout).toMatch(/^.*symbol-dce.*removed the function.*\n$/);
    const { stdout } = await irstep(['extract', log, '-f', 'unused', '--at', 'pass:symbol-dce']);
    expect([stdout.includes('@host'), stdout.includes('@unused')]).toEqual([true, false]);
  });

  test('the inliner is named for a function that it removes', async () => {
    const passes = await json('passes', logOf(CALLS, ['--cse', '--inline', '--cse'], flags), '-f', 'twice');
    expect(passes).toMatchObject([{ name: 'Inliner (inline)', removesFunction: true }]);
  });
});

describe.runIf(hasTool)('the output of print-ir', () => {
  const PIPELINE = '--pass-pipeline=builtin.module(print-ir,cse,func.func(print-ir{label=here}),symbol-privatize)';
  const passesIn = async (flags: string[]) => {
    const { stdout, stderr } = await irstep([
      'passes',
      logOf(CALLS, [PIPELINE], flags),
      '-f',
      'main',
      '--all',
      '--json',
      '--strict',
    ]);
    expect(stderr).toBe('');
    return JSON.parse(stdout).map(({ name, changed }: Record<string, string>) => [/\((.*)\)/.exec(name)?.[1], changed]);
  };

  test.each([[EXACT], [[AFTER]]])('gives no warning and no extra pass, with %s', async (flags) => {
    expect(await passesIn(flags)).toEqual([
      ['print-ir', false],
      ['cse', true],
      ['print-ir', false],
      ['symbol-privatize', true],
    ]);
  });

  test('by itself shows changes, and names no pass for them', async () => {
    expect(await passesIn([])).toEqual([['between dumps', true]]);
  });
});

test.runIf(hasTool)("check reports a failed pass as the compiler's finding", async () => {
  const { status, stdout } = await irstep(['check', logOf(CALLS, ['--test-pass-failure'], EXACT)]);
  expect([status, stdout]).toEqual([1, expect.stringContaining('pass-failed (reported by the compiler)')]);
});

test.runIf(hasTool)('bytecode is refused, with the command that turns it into text', async () => {
  const bytecodeOf = (input: string) => spawnSync(tool, ['--emit-bytecode'], { input }).stdout.toString('base64');
  const path = files.write(Buffer.from(recording.of(bytecodeOf)(CALLS), 'base64'));
  expect((await irstep(['list', path])).stderr).toContain(
    `found MLIR bytecode; open it with: mlir-opt ${path} | irstep`,
  );
});

test("a function that flang's lowering makes also lists the rest of that pass's run", async () => {
  const [lowering, comdats] = ['FIRToLLVMLowering (fir-to-llvm-ir)', 'LLVMAddComdats (llvm-add-comdats)'];
  const [before, after] = [moduleOf(func('f')), moduleOf(func('f'), func('g'))];
  const trace = await open(dumpBefore(lowering, before) + dumpBefore(comdats, after) + dumpAfter(lowering, after));
  const { passes } = trace.timeline('g');
  expect(
    passes.map(({ name, makesFunction, partial, stretches }) => [name, !!makesFunction, !!partial, stretches]),
  ).toEqual([
    [lowering, true, false, [1, 3]],
    [comdats, false, false, undefined],
    [lowering, false, false, [1, 3]],
  ]);
});
