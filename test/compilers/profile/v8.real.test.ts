import { expect, test } from 'vitest';
import { measureScrambled } from '../../support/scrambled.js';
import { shapesLog, TURBOFAN_IDS, v8Log } from '../../support/v8.js';
import { expectV8sOwnReading } from '../../support/v8-judge.js';

const log = shapesLog();

test("each compile has V8's own lines, edges, inputs and histories, and no fault", async () => {
  expect(await expectV8sOwnReading(log)).toEqual([
    'sumOfSquares',
    'guarded',
    'pick',
    'collect',
    'twice',
    'twice#2',
    'countUp',
  ]);
});

test('with scrambled ids, the matcher loses fewer nodes than a text diff', async () => {
  const { survivors, identity } = await measureScrambled(log, TURBOFAN_IDS);
  expect(survivors).toBeGreaterThan(1000);
  expect(identity.irstep.lost).toBeLessThan(identity.blanked.lost);
});

test('WebAssembly is read too', async () => {
  // A module with one function, which adds its two arguments.
  const bytes = '0061736d0100000001070160027f7f017f030201000a09010700200020016a0b';
  const flags = ['--single-threaded', '--no-liftoff', '--no-wasm-lazy-compilation'];
  const wasm = v8Log(process.execPath, [...flags, '-e', `new WebAssembly.Module(Buffer.from('${bytes}', 'hex'))`]);
  expect(await expectV8sOwnReading(wasm)).toEqual(['wasm-function#0']);
});
