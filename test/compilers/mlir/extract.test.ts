import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { Trace } from '../../../source/index.js';
import { type Extraction, isMissing, type Moment } from '../../../source/ir/module.js';
import { dealt } from '../../support/breadth.js';
import * as compilers from '../../support/compilers.js';
import * as mlir from '../../support/mlir.js';
import { EXACT, MLIR_PROGRAMS, type MlirProgram, MODULE_SCOPE } from '../../support/mlir.js';
import * as shapes from '../../support/mlir-shapes.js';
import { AFTER, BEFORE, TRITON, TWINS } from '../../support/mlir-shapes.js';
import { dumpAfter, func, moduleOf } from '../../support/mlir-written.js';
import { MLIR_OPTS, Recording } from '../../support/recording.js';
import { open } from '../../support/traces.js';

const recording = new Recording(import.meta.url);
const mlirLogFile = recording.ofPath(mlir.mlirLogFile);
const runTool = recording.of(compilers.runTool);
const stderrOf = recording.of(shapes.stderrOf);

const moduleAt = (trace: Trace, name: string, moment: Moment) => trace.select(name).moduleAt?.(moment) as Extraction;

/** What is extracted on both sides of each pass of a function. */
const extractionsOf = (trace: Trace, name: string) =>
  trace
    .timeline(name)
    .passes.flatMap((pass) =>
      (['before', 'after'] as const).map((side) => ({ pass, side, result: moduleAt(trace, name, { side, pass }) })),
    );

describe.each(MLIR_OPTS)('extract from a log of %s', (tool) => {
  const logOf = async (program: MlirProgram, flags: string[]) =>
    readFileSync(await mlirLogFile(tool, program, flags), 'utf8');
  const reprinted = new Map<string, string>();
  /** The module as the tool prints it, which it does only if it accepts it. */
  function accepted(text: string) {
    if (!reprinted.has(text)) {
      const { status, stdout, stderr } = runTool(tool, [], text);
      expect(status, stderr).toBe(0);
      reprinted.set(text, stdout);
    }
    return reprinted.get(text);
  }
  const control = MLIR_PROGRAMS.find(({ name }) => name === 'control') as MlirProgram;
  const CASES: [MlirProgram, string][] = [
    [TWINS, 'kern#2'],
    [control, 'gcd'],
  ];

  test.each(dealt(CASES, tool, MLIR_OPTS).map(([program, name]) => ({ program, name })))(
    'each kind of log gives the same module for $name as one with module scope, or names the missing flag',
    async ({ program, name }) => {
      const full = extractionsOf(await open(await logOf(program, [BEFORE, AFTER, ...MODULE_SCOPE])), name);
      expect(full.filter(({ result }) => isMissing(result))).toEqual([]);
      for (const flags of [[...EXACT, ...MODULE_SCOPE], TRITON, EXACT, [AFTER], [BEFORE]]) {
        const log = await logOf(program, flags);
        const tried = extractionsOf(await open(log), name);
        expect(tried.some(({ result }) => !isMissing(result))).toBe(true);
        for (const { pass, side, result } of tried) {
          if (isMissing(result)) {
            expect(result.reason).toMatch(/add --mlir-print-ir-/);
            continue;
          }
          expect(log).toContain(result.text.trimEnd());
          const truths = full.filter((each) => each.pass.name === pass.name && each.side === side);
          const modules = truths.map(({ result }) => (isMissing(result) ? '' : accepted(result.text)));
          expect(modules, `${flags}: ${side} ${pass.name}`).toContain(accepted(result.text));
        }
      }
    },
  );

  test('resources come with the module', async () => {
    const result = moduleAt(await open(await logOf(TWINS, EXACT)), 'kern', 'start');
    expect(result).toMatchObject({ text: expect.stringContaining('blob: "0x04'), command: ['mlir-opt'] });
  });

  test('locations that cannot be read back are refused', async () => {
    const flags = [BEFORE, '--mlir-print-debuginfo', '--mlir-pretty-debuginfo'];
    const trace = await open(stderrOf(tool, ['test/cases/mlir/pair.mlir', '--cse', ...flags]));
    expect(moduleAt(trace, 'ok', 'start')).toEqual({ reason: expect.stringContaining('--mlir-pretty-debuginfo') });
  });

  test.each([['--mlir-print-local-scope'], ['--mlir-elide-resource-strings-if-larger=4']])(
    'resources that %s leaves out get a note that names the flag',
    async (flag) => {
      const result = moduleAt(await open(await logOf(TWINS, [BEFORE, flag])), 'kern', 'start');
      expect(result).toMatchObject({ notes: [expect.stringContaining(flag.replace(/=.*/, ''))] });
    },
  );

  test('a module that is cut off, or lacks an alias, is refused', async () => {
    const log = await logOf(TWINS, [BEFORE]);
    const reasonFor = async (text: string) => moduleAt(await open(text), 'kern', 'start');
    expect(await reasonFor(log.slice(0, log.indexOf('gpu.module @right')))).toEqual({
      reason: 'the dump of the module is cut off',
    });
    expect(await reasonFor(log.slice(0, log.indexOf('blob: ')))).toEqual({
      reason: 'the resources of the module are cut off',
    });
    expect(await reasonFor(log.replace(/^#map = .*\n/m, ''))).toEqual({
      reason: 'the dump uses #map and does not define it',
    });
  });
});

test("the module before flang's lowering is refused if the log begins inside that pass", async () => {
  const module = moduleOf(func('f'));
  const trace = await open(
    dumpAfter('Comdats (llvm-add-comdats)', module) + dumpAfter('Lower (fir-to-llvm-ir)', module),
  );
  const [pass] = trace.timeline('f').passes;
  expect(moduleAt(trace, 'f', { side: 'before', pass })).toEqual({
    reason: expect.stringContaining('--mlir-print-ir-before-all'),
  });
});
