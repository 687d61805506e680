/** Where one compile ends and the next begins in a log, and how a compile ends. */
import { describe, expect, test } from 'vitest';
import { changers, dumpAfter, dumpBefore, func, moduleOf, op } from '../../../support/mlir-written.js';
import { open } from '../../../support/traces.js';

const openDumps = (...dumps: string[]) => open(dumps.join(''));
const namesIn = async (...dumps: string[]) => (await openDumps(...dumps)).functions.map(({ name }) => name);

const f = func('f', 'addi', 'muli');
const g = func('g', 'shli');
const CRASH = 'LLVM ERROR: out of memory\n';

describe('a new compile of the same function begins', () => {
  test('where an llvm.func turns back into a func.func', async () => {
    const lowered = f.replace('func.func', 'llvm.func');
    const dumps = [dumpAfter('Open', f), dumpAfter('Lower', lowered)];
    expect(await namesIn(...dumps, dumpAfter('Other', lowered))).toEqual(['f']);
    expect(await namesIn(...dumps, dumpAfter('Other', f))).toEqual(['f', 'f#2']);
  });

  test('where the first pass comes again and two dialects are back; one dialect gives only a caveat', async () => {
    const body = (...ops: string[]) => op('func.func @f()', ...ops, 'return');
    const twice = (first: string) =>
      openDumps(dumpAfter('Open', first), dumpAfter('Lower', body('llvm.call')), dumpAfter('Open', first));
    expect(changers(await twice(body('affine.load', 'math.exp')))).toEqual({ f: ['Lower'], 'f#2': [] });
    const unsure = await twice(body('arith.constant'));
    expect(changers(unsure)).toEqual({ f: ['Lower', 'Open'] });
    expect(unsure.timeline('f').passes.at(-1)?.remark).toContain('may be the start of another compile');
  });

  test('where the first pass runs again on a function that has failed', async () => {
    const dumps = [dumpAfter('Open', f), dumpAfter('Check Failed', f), dumpAfter('Open', g)];
    expect(await namesIn(...dumps)).toEqual(['f', 'g']);
    expect(await namesIn(...dumps, dumpAfter('Open', f))).toEqual(['f', 'g', 'f#2']);
  });

  test('where a pass runs on the module after a nested pass has failed', async () => {
    const dumps = [dumpAfter('Open', moduleOf(f)), dumpAfter('Check Failed', f)];
    expect(await namesIn(...dumps, dumpAfter('Outer Failed', moduleOf(f)))).toEqual(['f']);
    expect(await namesIn(...dumps, dumpAfter('Other', moduleOf(f)))).toEqual(['f', 'f#2']);
  });

  test("where the dump before the first pass differs from the previous pass's result", async () => {
    const result = moduleOf(func('f', 'addi'));
    const dumps = [dumpBefore('Open', moduleOf(f)), dumpAfter('Open', result)];
    expect(await namesIn(...dumps, dumpBefore('Open', result))).toEqual(['f']);
    expect(await namesIn(...dumps, dumpBefore('Open', moduleOf(func('f', 'xori'))))).toEqual(['f', 'f#2']);
  });
});

describe('a compile that stops early', () => {
  const lastPasses = async (...dumps: string[]) => {
    const trace = await openDumps(...dumps);
    return ['f', 'g'].map((name) => {
      const { name: pass, crashed, partial } = trace.timeline(name).passes.at(-1) ?? {};
      return `${pass} ${crashed ? 'crashed' : partial ? 'partial' : 'whole'}`;
    });
  };
  const [beforeF, afterF] = [dumpBefore('A', f), dumpAfter('A', func('f'))];

  test('on one thread crashed in the last pass, and the passes before it have ended', async () => {
    const dumps = [beforeF, afterF, dumpBefore('B', func('f')), dumpBefore('A', g), CRASH];
    expect(await lastPasses(...dumps)).toEqual(['B whole', 'A crashed']);
  });

  test('with threads may have crashed in the running pass of any function', async () => {
    const dumps = [beforeF, dumpBefore('A', g), afterF, dumpBefore('B', g), dumpBefore('B', func('f')), CRASH];
    expect(await lastPasses(...dumps)).toEqual(['B partial', 'B partial']);
  });

  test('in a dump leaves its pass partial for the functions that the dump did not reach', async () => {
    const cut = dumpAfter('B', moduleOf(f, g)).replace(/ {2}func\.func @g.*/s, '');
    expect(await lastPasses(dumpAfter('A', moduleOf(f, g)), cut)).toEqual(['B whole', 'B partial']);
  });
});

test('after a crash, IR that a pass of the next compile prints belongs to that compile', async () => {
  // A pass on one of two initializers is held back until the next dump shows which of them it changed.
  const initializer = op('util.initializer', 'util.return');
  const module = (body: string) => moduleOf(initializer, initializer, body);
  const first = dumpBefore("Open ('util.initializer' operation)", module(f));
  const dumps = [first, CRASH, first, `half way:\n${module(f)}\n\n`, dumpBefore('Close', module(f))];
  expect((await namesIn(...dumps)).filter((name) => name.startsWith('f'))).toEqual(['f', 'f#2']);
});
