/** Real logs made with each combination of printing flags, compared with a log that prints both sides of every pass. */
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { openTrace, Replay, type Trace } from '../../../../source/index.js';
import { dealt } from '../../../support/breadth.js';
import { Files } from '../../../support/cli.js';
import * as compilers from '../../../support/compilers.js';
import { mllvm } from '../../../support/compilers.js';
import * as mlir from '../../../support/mlir.js';
import { EXACT, FLANG, MLIR_PROGRAMS, type MlirProgram, MODULE_SCOPE, pipelineArgs } from '../../../support/mlir.js';
import * as shapes from '../../../support/mlir-shapes.js';
import { AFTER, agrees, BEFORE, CHANGE, changesIn, changesOf, TRITON, TWINS } from '../../../support/mlir-shapes.js';
import { byTools, canAsk, liveOnly, MLIR_OPTS, Recording } from '../../../support/recording.js';
import { brief, open } from '../../../support/traces.js';

const recording = new Recording(import.meta.url);
const logFile = recording.ofPath(compilers.logFile);
const mlirLogFile = recording.ofPath(mlir.mlirLogFile);
const flangLogFile = recording.ofPath(mlir.flangLogFile);
const stderrOf = recording.of(shapes.stderrOf);

const files = new Files();
afterAll(() => files.remove());

const PROGRAMS = [
  ...byTools(
    MLIR_PROGRAMS.filter(({ name }) => name === 'control'),
    MLIR_PROGRAMS,
  ),
  TWINS,
];
const ONE_THREAD = '--mlir-disable-threading';
type Shape = (tool: string, program: MlirProgram) => Promise<string>;
const plain =
  (...flags: string[]): Shape =>
  (tool, program) =>
    mlirLogFile(tool, program, flags);
const threaded =
  (...flags: string[]): Shape =>
  (tool, program) =>
    logFile(tool, [...pipelineArgs(program), '-o', '/dev/null', ...flags]);
const treeOf = recording.ofPath(function treeOf(tool: string, args: string[]) {
  const directory = `${files.write('')}.tree`;
  shapes.stderrOf(tool, [...args, `--mlir-print-ir-tree-dir=${directory}`]);
  return directory;
});
const tree =
  (...flags: string[]): Shape =>
  async (tool, program) =>
    treeOf(tool, [...pipelineArgs(program), ...flags]);

/** Each way to print a log, with the number of places in a function at which the pass may be uncertain. */
const SHAPES: [string, Shape, number][] = [
  ['before and after all', plain(BEFORE, AFTER), 0],
  ['aliased locations', plain(...EXACT, '--mlir-print-debuginfo'), 0],
  ['module scope', plain(...EXACT, ...MODULE_SCOPE), 0],
  ['threads', threaded(...EXACT), 0],
  ['a tree', tree(...EXACT), 0],
  // The first dump, and the inliner.
  ['after all', plain(AFTER), 2],
  ['after changes', plain(AFTER, CHANGE), 2],
  ['after all, with module scope', plain(AFTER, ...MODULE_SCOPE), 2],
  ['after all, with threads', threaded(AFTER), 2],
  ['after all, as a tree', tree(AFTER), 2],
  // The last pass, and the inliner.
  ['before all', plain(BEFORE), 3],
  ['before all, with threads', threaded(BEFORE), 3],
  ["Triton's", plain(...TRITON), 3],
];

const doubtsIn = (changes: string[]) =>
  changes.filter((change, at) => change === '?' && changes[at - 1] !== '?').length;
const names = ({ functions }: Trace) => functions.map(({ name }) => name);
const passesOf = (trace: Trace, name: string) =>
  trace.timeline(name).passes.map((pass) => /\((\S+)\)$/.exec(pass.name)?.[1] ?? pass.name);

/** `whole` has module scope, which alone shows what a pass over an inner module does outside its functions. */
function expectAgreement(exact: Trace, tried: Trace, mostDoubts: number, whole = exact) {
  const [truth, reported] = [changesIn(exact), changesIn(tried)];
  expect(tried.problems).toEqual([]);
  expect(Object.keys(truth)).toEqual(expect.arrayContaining(Object.keys(reported)));
  for (const [name, changes] of Object.entries(truth)) {
    const own = reported[name] ?? [];
    const known = changes.includes('?', 1) ? changesIn(whole)[name] : changes;
    expect(agrees(known, own), `${name}: ${own}, and not ${known}`).toBe(true);
    expect(doubtsIn(own), `${name}: ${own}`).toBeLessThanOrEqual(doubtsIn(changes) + mostDoubts);
  }
}

describe.runIf(MLIR_OPTS.length > 0)('logs of mlir-opt', () => {
  describe.each(MLIR_OPTS)('%s', (tool) => {
    describe.each(dealt(PROGRAMS, tool, MLIR_OPTS))('$name', (program) => {
      let exact: Trace | undefined;
      afterAll(() => exact?.close());

      test.each(SHAPES)(
        '%s attributes each change as the exact flags do, or marks it as uncertain',
        async (_, shape, doubts) => {
          exact ??= await openTrace(await mlirLogFile(tool, program));
          const tried = await openTrace(await shape(tool, program));
          const whole = await openTrace(await plain(...EXACT, ...MODULE_SCOPE)(tool, program));
          expectAgreement(exact, tried, doubts, whole);
          for (const trace of [tried, whole]) trace.close();
        },
      );
    });

    test('the passes that change a function are those that MLIR prints a result for', async () => {
      const loops = MLIR_PROGRAMS.find(({ name }) => name === 'loops') as MlirProgram;
      const log = readFileSync(await mlirLogFile(tool, loops), 'utf8');
      const printed = [...log.matchAll(/Dump After (.*) \/\/-.*\nfunc.func @gemm/g)].map(([, pass]) => pass);
      const changed = changesIn(await open(log)).gemm.map((change) => change.replace(/ \w+$/, ''));
      expect(printed.length).toBeGreaterThan(5);
      expect(changed.slice(0, printed.length)).toEqual(printed);
    });

    test('functions are recognised in any dialect, and keep their names through lowering', async () => {
      const trace = await openTrace(await mlirLogFile(tool, TWINS));
      expect(trace.functions.map(({ name, module }) => [name, module])).toEqual([
        ['kern', 'left'],
        ['kern#2', 'right'],
        ['odd name {%0}', undefined],
        ['(module)', undefined],
      ]);
      const at = (name: string, position: string) => new Replay(trace.timeline(name)).seek(position);
      expect(at('right::kern', 'end').show().signature).toContain('memref<8xi32>');
      expect(at('odd name {%0}', '1').show().signature).toMatch(/^func.func @"odd/);
      expect(at('odd name {%0}', 'end').show().signature).toMatch(/^llvm.func @"odd/);
      expect(brief(at('(module)', 'pass:1').diff('1'))).toEqual([
        expect.stringMatching(/^removed memref.global.*@unused/),
      ]);
      trace.close();
    });

    const failing = (...flags: string[]) =>
      open(
        stderrOf(tool, [
          'test/cases/mlir/pair.mlir',
          '--pass-pipeline=builtin.module(func.func(cse,test-pass-create-invalid-ir,sccp))',
          ONE_THREAD,
          ...flags,
        ]),
      );

    test.each([
      ['the exact flags', EXACT],
      ['after all', [AFTER]],
      ['module scope', [...EXACT, ...MODULE_SCOPE]],
      ["Triton's flags", [...TRITON, '--mlir-print-ir-after-failure']],
    ])(
      'with %s, a failure that turns the dump to generic form is reported, and its diff is one added operation',
      async (_, flags) => {
        const trace = await failing(...flags);
        expect(['ok', 'f']).toEqual(expect.arrayContaining(names(trace)));
        expect(trace.problems[0]).toMatchObject({
          code: 'pass-failed',
          message: expect.stringContaining('invalid-ir) failed on ok'),
        });
        expect(trace.messages.join('\n')).toContain("error: 'test.any_attr_of_i32_str' op requires attribute");
        // Later releases go on to the next function.
        for (const name of tool === 'mlir-opt-19' ? ['ok'] : ['ok', 'f']) {
          expect(passesOf(trace, name)).toEqual(['cse', 'test-pass-create-invalid-ir']);
          const timeline = trace.timeline(name);
          const { from, to } = timeline.passes[1];
          expect(brief(new Replay(timeline).seek(to).diff(from))).toEqual([
            'added "test.any_attr_of_i32_str"() : () -> ()',
          ]);
        }
        expect(trace.timeline('ok').passes[1].remark).toMatch(/the pass failed.*generic form/);
      },
    );

    test('a crash is attributed to the pass that had begun', async () => {
      const pipeline = '--pass-pipeline=builtin.module(func.func(cse,test-pass-crash))';
      const trace = await open(
        stderrOf(tool, [
          'test/cases/mlir/pair.mlir',
          pipeline,
          ONE_THREAD,
          ...EXACT,
          '--mlir-print-stacktrace-on-diagnostic=false',
        ]),
      );
      expect(trace.problems).toMatchObject([
        { code: 'compiler-crash', message: expect.stringContaining('(test-pass-crash) on ok') },
      ]);
      expect(trace.timeline('ok').passes.at(-1)?.crashed).toBe(true);
    });

    test.each([
      ['whole', TRITON],
      ['exact', EXACT],
    ])('a kernel that is compiled twice has two timelines in a %s log', async (_, flags) => {
      const log = readFileSync(await mlirLogFile(tool, TWINS, flags), 'utf8');
      const [once, twice] = [changesIn(await open(log)), changesIn(await open(log + log))];
      expect(Object.keys(twice)).toHaveLength(2 * Object.keys(once).length);
      expect([twice['odd name {%0}'], twice['odd name {%0}#2']]).toEqual([
        once['odd name {%0}'],
        once['odd name {%0}'],
      ]);
    });

    test.each([[[AFTER]], [[BEFORE]], [TRITON]])(
      'changes to two similar kernels of one name are attributed to the right passes with %s',
      async (flags) => {
        const kernel = (
          name: string,
          factor: number,
        ) => `gpu.module @${name} { gpu.func @kern(%m: memref<8xi32>, %i: index) kernel {
        %a = arith.constant ${factor} : i32
        %b = affine.load %m[0] : memref<8xi32>
        %c = affine.load %m[1] : memref<8xi32>
        %d = arith.muli %a, %b : i32
        %e = arith.muli %a, %b : i32
        %f = arith.addi %d, %e : i32
        affine.store %f, %m[0] : memref<8xi32>
        gpu.return } }`;
        const pipeline =
          '--pass-pipeline=builtin.module(symbol-privatize{exclude=a,b},gpu.module(gpu.func(cse,lower-affine,canonicalize,cse)),strip-debuginfo)';
        const logWith = (flags: string[]) =>
          open(stderrOf(tool, [pipeline, ONE_THREAD, ...flags], kernel('a', 3) + kernel('b', 5)));
        const exact = await logWith(EXACT);
        expect(
          Object.values(changesIn(exact))
            .slice(0, 2)
            .map(({ length }) => length),
        ).toEqual([3, 3]);
        expectAgreement(exact, await logWith(flags), 3);
      },
    );
  });
});

describe.runIf(canAsk(FLANG))("flang's nested dumps, which spell out attributes within attributes,", () => {
  async function changesWith(flags: string[]) {
    const trace = await openTrace(await flangLogFile(flags));
    const changes = changesOf(trace.timeline('_QMheatPboundary'));
    trace.close();
    return changes;
  }

  test('show no change where only that spelling differs', async () => {
    const changes = await changesWith(EXACT);
    expect(changes).toContainEqual(expect.stringContaining('convert-hlfir-to-fir'));
    expect(changes.filter((change) => /abstract-result|convert-math/.test(change))).toEqual([]);
  });

  // That log has some 200 MB.
  test.each(liveOnly(MODULE_SCOPE))('attribute each change as a log with module scope does', async (...scope) => {
    expect(await changesWith(EXACT)).toEqual(await changesWith([...EXACT, ...scope]));
  });
});

test.runIf(canAsk(FLANG))("flang's dumps of MLIR and then of LLVM IR are one timeline", async () => {
  const trace = await openTrace(await flangLogFile([AFTER, CHANGE], mllvm('-print-changed')));
  expect(trace.problems).toEqual([]);
  expect(names(trace).filter((name) => name.startsWith('_QMheatPboundary'))).toEqual(['_QMheatPboundary']);
  const timeline = trace.timeline('_QMheatPboundary');
  const landmarks = ['convert-hlfir-to-fir', 'fir-to-llvm-ir', '(translation to LLVM IR)', 'InstCombinePass'];
  expect([...new Set(passesOf(trace, '_QMheatPboundary').filter((pass) => landmarks.includes(pass)))]).toEqual(
    landmarks,
  );
  // Its work shows first in the dump of a pass that it runs.
  expect(changesOf(timeline).filter((change) => change.includes('llvm-add-comdats'))).toEqual([]);
  const signatureAt = (position: string) => new Replay(timeline).seek(position).show().signature;
  expect([signatureAt('1'), signatureAt('pass:InstCombinePass#1')]).toEqual([
    expect.stringMatching(/^func.func /),
    expect.stringMatching(/^define /),
  ]);
  trace.close();
});
