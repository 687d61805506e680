/** IR that a pass or the tool prints with a banner of its own, or with none. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Replay } from '../../../../source/index.js';
import { irstep, json } from '../../../support/cli.js';
import { changers, dumpAfter, dumpBefore, func, moduleOf } from '../../../support/mlir-written.js';
import { bodyOf, open } from '../../../support/traces.js';

describe("the dumps of Triton's pipeliner", () => {
  const LOG = 'test/cases/mlir/inner-dumps.log';

  test('are parts of its pass, in one timeline', async () => {
    expect((await json('list', LOG)).map(({ name }: { name: string }) => name)).toEqual(['ripple']);
    const pipeliner = { name: 'TritonGPUPipeline (tritongpu-pipeline)', stretches: [1, 2, 3] };
    expect(await json('passes', LOG, '--all', '--strict')).toMatchObject([
      { ...pipeliner, changed: true, part: 'after LowerLoops' },
      { ...pipeliner, changed: true, part: 'after ExpandLoops' },
      { ...pipeliner, changed: false },
      { name: 'CSE (cse)', changed: true },
      { name: 'SymbolDCE (symbol-dce)', partial: true },
    ]);
    expect((await irstep(['passes', LOG])).stdout).toContain(
      'up to a dump that the pass printed itself: after LowerLoops',
    );
  });

  test('can be extracted, and the name of the pass selects the end of its run', async () => {
    const at = async (position: string) => (await irstep(['extract', LOG, '--at', position])).stdout;
    expect(await at('pass:1')).toContain('{stage = 1 : i32}');
    expect(await at('pass:tritongpu-pipeline')).toContain('arith.shli %0, %1');
  });

  test("do not split the function, which goes on in LLVM's dumps", async () => {
    const llvm = '; *** IR Dump After SROAPass on ripple ***\ndefine i32 @ripple(i32 %0) {\n  ret i32 %0\n}\n';
    const trace = await open(readFileSync(LOG, 'utf8') + llvm);
    expect(trace.functions.map(({ name }) => name)).toEqual(['ripple']);
    expect(trace.timeline('ripple').passes.at(-1)?.name).toBe('SROAPass');
  });
});

const [start, half, done] = [[], ['muli'], ['muli', 'xori']].map((more) => func('f', 'addi', 'subi', ...more));
const g = func('g', 'shli');

describe.each([
  ['a banner like the usual', `// -----// Tiler internal IR Dump After: Split\n${moduleOf(half, g)}`],
  ['a line of text', `=== split ===\n\n${moduleOf(half, g)}`],
  ['no heading', moduleOf(half, g)],
  ['only the function', `after splitting:\n${half}`],
  ['only the function, and no heading', half],
])('a dump inside a pass, with %s,', (_, inner) => {
  const [first, last] = [moduleOf(start, g), moduleOf(done, g)];

  test.each([
    ['before', [dumpBefore('Open', first), dumpBefore('Tile', first)], [dumpBefore('Close', last)]],
    ['after', [dumpAfter('Open', first)], [dumpAfter('Tile', last), dumpAfter('Close', last)]],
    ['before and after', [dumpBefore('Tile', first)], [dumpAfter('Tile', last), dumpBefore('Close', last)]],
  ])('is attributed to that pass in a log that prints %s', async (_, earlier, later) => {
    const trace = await open(`${earlier.join('')}${inner}\n\n${later.join('')}`);
    expect([trace.problems, changers(trace)]).toEqual([[], { f: ['Tile', 'Tile'], g: [] }]);
    const timeline = trace.timeline('f');
    const part = timeline.passes.find((pass) => pass.part !== undefined);
    const lastStepAt = (position: string) => bodyOf(new Replay(timeline).seek(position)).at(-2);
    expect([lastStepAt(`pass:${part?.index}`), lastStepAt('pass:Tile')]).toEqual([
      expect.stringContaining('muli'),
      expect.stringContaining('xori'),
    ]);
  });
});

test('a crash after a dump inside a pass keeps the changes that the dump shows', async () => {
  const trace = await open(`${dumpBefore('Tile', moduleOf(start))}${moduleOf(half)}\nLLVM ERROR: out of tiles\n`);
  expect(changers(trace)).toEqual({ f: ['Tile'] });
  expect(trace.timeline('f').passes.map(({ crashed }) => crashed)).toEqual([undefined, true]);
});

const inner = (step: string, text: string) => `// -----// Tiler internal IR Dump After: ${step}\n${moduleOf(text)}\n\n`;

test("in a log with no standard banner, a pass's own banners are listed as passes", async () => {
  expect(changers(await open(inner('Split', start) + inner('Peel', half)))).toEqual({ f: ['Peel'] });
});

test("a pass's own dumps of a filtered-out kernel are not attributed to the last pass on another kernel", async () => {
  const compile = dumpBefore('Open', moduleOf(start)) + dumpBefore('Close', moduleOf(half));
  const trace = await open(compile + inner('Split', g) + inner('Peel', func('g', 'shli', 'ori')) + compile);
  expect(changers(trace)).toEqual({ f: ['Open'], g: ['Peel'], 'f#2': ['Open'] });
});

test("a tool's result ends its compile", async () => {
  const compile = `${dumpBefore('Tile', moduleOf(start))}${moduleOf(half)}\n`;
  expect(changers(await open(compile + compile))).toEqual({ f: ['Tile'], 'f#2': ['Tile'] });
});

test('the results of several compiles, printed together, each end the compile that they belong to', async () => {
  const dumps = dumpBefore('Tile', moduleOf(start)) + dumpBefore('Tile', moduleOf(g));
  const results = `${moduleOf(half)}\n// -----\n${moduleOf(func('g'))}\n`;
  expect(changers(await open(dumps + results))).toEqual({ f: ['Tile'], g: ['Tile'] });
});

test('a module of other functions is listed by itself', async () => {
  const trace = await open(`${dumpAfter('Tile', moduleOf(start))}${moduleOf(g)}\n`);
  expect(trace.functions.map((source) => [source.name, source.countPasses()])).toEqual([
    ['f', 1],
    ['g', 0],
  ]);
});

test.each([
  ['before the first banner', `${moduleOf(g)}\n${dumpAfter('Tile', moduleOf(start))}`],
  ['with no end', `${dumpAfter('Tile', start)}module {\n  func.func @g() {\n${dumpAfter('Peel', half)}`],
])('IR %s is left out with a warning', async (_, log) => {
  expect((await open(log)).problems).toMatchObject([{ code: 'skipped-ir' }]);
});
