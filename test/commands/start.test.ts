import { afterAll, describe, expect, test } from 'vitest';
import { openTrace, Replay } from '../../source/index.js';
import { Files, irstep, json } from '../support/cli.js';
import { Headless } from '../support/headless.js';
import { define, dumpAfter } from '../support/logs.js';

const files = new Files();
afterAll(() => files.remove());

/** Each input, with a function and a line that its first dump has and its last lacks. */
describe.each([
  ['samples/score.llvm.log', 'score', 'alloca i32'],
  ['samples/gcd.machine.log', 'gcd', ' = PHI '],
  ['samples/sum.go.log', 'sum', 'SliceLen'],
  ['samples/dot.mlir.log', 'dot', 'affine.for'],
  ['samples/mean.gcc', 'mean', 'goto <D.'],
  ['samples/tally.mir', 'tally', 'FakeRead'],
])('the start of %s', (path, name, line) => {
  test('is the first dump for show', async () => {
    const shown = async (at: string) => (await irstep(['show', path, '-f', name, '--at', at])).stdout;
    expect(await shown('start')).toContain(line);
    expect(await shown('end')).not.toContain(line);
    expect(JSON.stringify(await json('show', path, '-f', name, '--at', 'start'))).toContain(line);
  });

  test('is the first dump for cfg and diff', async () => {
    expect((await json('cfg', path, '-f', name, '--at', 'start')).blocks).not.toEqual([]);
    const { changes } = await json('diff', path, '-f', name, '--from', 'start');
    expect(changes).toContainEqual(expect.objectContaining({ before: expect.stringContaining(line) }));
  });

  test('is the first dump for the library and the stepper', async () => {
    const trace = await openTrace(path);
    expect(JSON.stringify(new Replay(trace.timeline(name)).seek('start').show())).toContain(line);
    const stepper = new Headless(trace, { columns: 160, rows: 300 }, { function: name, at: 'start' });
    expect(stepper.frame).toContain(line);
    stepper.press('G', 'g');
    expect(stepper.frame).toContain(line);
    trace.close();
  });
});

test('history takes a name as the first dump has it', async () => {
  const log = files.write(
    dumpAfter('A') +
      define(['%2 = add i32 %0, 0', '%3 = mul i32 %2, 7', 'ret i32 %3']) +
      dumpAfter('B') +
      define(['%2 = mul i32 %0, 7', 'ret i32 %2']),
  );
  expect((await json('history', log, '%2', '--at', 'start')).at(-1)).toMatchObject({ role: 'removed', pass: 'B' });
});

test('a function that a pass created starts at the end of that pass', async () => {
  const module = (...names: string[]) =>
    `module {\n${names.map((name) => `  func.func @${name}() {\n    return\n  }\n`).join('')}}\n\n`;
  const banner = (side: string) => `// -----// IR Dump ${side} Outline (outline) //----- //\n`;
  const log = files.write(banner('Before') + module('f') + banner('After') + module('f', 'g'));
  expect((await irstep(['show', log, '-f', 'g', '--at', 'start'])).stdout).toContain('return');
  expect((await irstep(['extract', log, '-f', 'g', '--at', 'start'])).stdout).not.toContain('@g');
});

test('step 0 of a log stays empty, and a note says where the first dump is', async () => {
  const { stdout, stderr } = await irstep(['show', 'samples/score.llvm.log', '-f', 'score', '--at', '0', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ step: 0, blocks: [] });
  expect(stderr).toContain('--at start');
});

test.each(['samples/loop.json', 'samples/objects.json'])('%s starts before its first event', async (path) => {
  expect(await json('show', path, '--at', 'start')).toMatchObject({ step: 0, blocks: [] });
});
