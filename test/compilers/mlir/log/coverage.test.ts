/** The caveats on a change, when a log with dumps on one side of each pass may hide which pass made it. */
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../../../support/cli.js';
import { EXACT } from '../../../support/mlir.js';
import * as shapes from '../../../support/mlir-shapes.js';
import { AFTER, BEFORE } from '../../../support/mlir-shapes.js';
import { changers, dumpAfter, dumpBefore, func, moduleOf, op } from '../../../support/mlir-written.js';
import { MLIR_OPTS, Recording } from '../../../support/recording.js';
import { open } from '../../../support/traces.js';

const recording = new Recording(import.meta.url);
const stderrOf = recording.of(shapes.stderrOf);

const files = new Files();
afterAll(() => files.remove());

const NOTE = 'does not show whether other passes ran';
type ListedPass = { name: string; covers?: string[]; unprinted?: boolean; assumed?: boolean };
const isExact = ({ covers, unprinted, assumed }: ListedPass) => !covers && !unprinted && !assumed;

describe.runIf(MLIR_OPTS.length > 0)('a log of mlir-opt', () => {
  const PROGRAM = `func.func private @twice(%x: i32) -> i32 {
  %0 = arith.addi %x, %x : i32
  return %0 : i32
}
func.func @main(%x: i32) -> i32 {
  %0 = call @twice(%x) : (i32) -> i32
  %1 = arith.muli %0, %x : i32
  %2 = arith.muli %0, %x : i32
  %3 = arith.subi %1, %0 : i32
  %4 = arith.xori %2, %3 : i32
  return %4 : i32
}`;
  const OTHERS = 'sccp mem2reg sroa symbol-dce control-flow-sink loop-invariant-code-motion lower-affine arith-expand';
  const others = OTHERS.split(' ');
  const logOf = (passes: string[], flags: string[]) =>
    stderrOf(
      MLIR_OPTS.at(-1) as string,
      ['--mlir-disable-threading', ...passes.map((pass) => `--${pass}`), ...flags],
      PROGRAM,
    );

  test.each(['after', 'before'])(
    'that prints %s eight named passes, but not cse, notes that other passes may have run',
    async (side) => {
      const log = files.write(logOf(others.toSpliced(2, 0, 'cse'), [`--mlir-print-ir-${side}=${others}`]));
      expect(await json('passes', log, '-f', 'main')).toMatchObject([{ assumed: true }]);
      expect((await irstep(['passes', log, '-f', 'main'])).stderr).toContain(NOTE);
    },
  );

  const wrapped = async (flags: string[]): Promise<ListedPass[]> => {
    const log = logOf([...others, 'inline', 'cse', 'symbol-dce'], flags).replace(
      /Inliner\w* \(inline\)/g,
      'Wrap (wrap)',
    );
    return json('passes', files.write(log), '-f', 'main');
  };

  test.each([AFTER, BEFORE])(
    'with %s does not attribute the work of an unknown outer pass to an inner pass alone',
    async (flag) => {
      const passes = await wrapped([flag]);
      expect(passes[0]).toMatchObject({ name: expect.stringContaining('canonicalize'), unprinted: true });
      expect(passes.filter(isExact)).toEqual([]);
    },
  );

  test('with dumps on both sides names the unknown outer pass, and has no other caveat', async () => {
    const passes = await wrapped(EXACT);
    expect(passes[0].covers).toEqual(['Wrap (wrap)']);
    expect(passes.slice(1).map((pass) => [pass.name, isExact(pass)])).toEqual([['CSE (cse)', true]]);
  });
});

describe('a log of a known compiler', () => {
  const [start, done] = [moduleOf(func('f', 'addi')), moduleOf(func('f', 'addi', 'muli'))];
  const numbered = (name: string, count: number) =>
    Array.from({ length: count }, (_, at) => `${name}${at} (iree-${at})`);
  const lastOf = async (earlier: string[], last = 'Tile (iree-tile)') =>
    (await open(earlier.map((pass) => dumpAfter(pass, start)).join('') + dumpAfter(last, done)))
      .timeline('f')
      .passes.at(-1) as ListedPass;

  test.each([
    ['19 passes', numbered('Fuse', 18), false],
    ['20 passes', numbered('Fuse', 19), true],
    ['one verifier', numbered('Verify', 1), false],
    ['two verifiers', numbered('Verify', 2), true],
    ['a pass with no command-line argument', ['Fuse ()'], true],
  ])('with %s is assumed to print every pass: $2', async (_, earlier, isComplete) => {
    expect(isExact(await lastOf(earlier))).toBe(isComplete);
  });

  test('has unprinted passes after all if CSE seems to add an operation', async () => {
    expect(await lastOf(numbered('Fuse', 36), 'CSE (cse)')).toMatchObject({ unprinted: true });
  });

  test("shares the last change inside Triton's warp specialization with that pass", async () => {
    const [outer, inner] = [
      'Specialize (tritongpu-automatic-warp-specialization)',
      'Schedule (tritongpu-schedule-loops)',
    ];
    const log =
      dumpBefore(inner, start) + dumpBefore(outer, done) + dumpBefore(inner, done) + dumpBefore('Next', start);
    const { passes } = (await open(log)).timeline('f');
    expect(passes.map(({ covers }) => covers)).toEqual([undefined, undefined, [outer], undefined]);
  });
});

describe("IREE's lowering to the LLVM dialect, which runs an adaptor half way,", () => {
  const [start, half, done] = [func('f'), func('f', 'muli'), func('f', 'muli', 'xori')].map((text, at) =>
    moduleOf(at > 0 ? text.replace('func.func', 'llvm.func') : text),
  );
  const [outer, convert, adaptor] = ['Translate', 'Convert (iree-convert-to-llvm)', 'Adapt (iree-op-pipeline-adaptor)'];

  test.each([
    ['after', [dumpAfter('Open', start), dumpAfter(adaptor, half), dumpAfter(convert, done)]],
    [
      'after, with threads',
      [
        dumpAfter('Open', start),
        dumpAfter(adaptor, half),
        dumpAfter('Other', 'util.global @g : i32'),
        dumpAfter(convert, done),
      ],
    ],
    ['before', [dumpBefore(convert, start), dumpBefore(adaptor, half), dumpBefore('Close', done)]],
    [
      'before and after',
      [
        dumpBefore(outer, start),
        dumpBefore(convert, start),
        dumpBefore(adaptor, half),
        dumpAfter(convert, done),
        dumpAfter(outer, done),
      ],
    ],
  ])("is credited with the changes in the adaptor's dump, in a log that prints %s", async (_, dumps) => {
    const trace = await open(dumps.join(''));
    expect(changers(trace)).toEqual({ f: [convert, convert] });
    expect(trace.timeline('f').passes.filter(({ covers }) => covers)).toEqual([]);
  });
});

test("a change to the round counter of IREE's fixed-point iterator is shared with the iterator", async () => {
  const [iterator, f] = ['Iterate (iree-util-fixed-point-iterator)', func('f')];
  const counted = op('module attributes {iree.fixedpoint.iteration = 0 : index}', f);
  const trace = await open(
    dumpAfter('Open', moduleOf(f)) + dumpAfter('Fold', counted) + dumpAfter(iterator, moduleOf(f)),
  );
  expect(trace.timeline('(module)').passes.map(({ covers }) => covers)).toEqual([undefined, [iterator], undefined]);
});

test('a new function is attributed to the last pass on its own container', async () => {
  const job = (...functions: string[]) => op('gpu.module @job', func('k'), ...functions);
  const other = op('gpu.module @other', func('o'));
  const log = dumpBefore('Prune', moduleOf(job(), other)) + dumpBefore('Make', job()) + dumpBefore('Idle', other);
  const [made] = (await open(log + dumpBefore('Next', job(func('g', 'addi'))))).timeline('g').passes;
  expect([made.name, made.makesFunction, made.covers]).toEqual(['Make', true, undefined]);
});

test('a change to (module) is shared with a pass on an inner module, whose dump does not show (module)', async () => {
  const inner = (size: number) => op('gpu.module @job', `memref.global @g : memref<${size}xi8>`, func('k'));
  const log =
    dumpAfter('Open', moduleOf(inner(1))) + dumpAfter('Grow', inner(2)) + dumpAfter('Next', moduleOf(inner(2)));
  expect((await open(log)).timeline('(module)').passes.at(-1)).toMatchObject({ name: 'Next', covers: ['Grow'] });
});

test('a remark belongs to a pass only if it stands between the two dumps of that pass on one function', async () => {
  const remark = 'x.mlir:3:5: remark: unrolled\n';
  const strays = async (after: string) => (await open(dumpBefore('P', func('f')) + remark + after)).otherRemarks.length;
  expect(await strays(dumpAfter('P', func('f')))).toBe(0);
  expect(await strays(dumpAfter('P', func('g')))).toBe(1);
  expect(await strays(dumpAfter('Q', func('f')))).toBe(1);
});
