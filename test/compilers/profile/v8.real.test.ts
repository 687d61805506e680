import { expect, test } from 'vitest';
import { measureScrambled } from '../../support/scrambled.js';
import { shapesLog, TURBOFAN_IDS } from '../../support/v8.js';
import { expectV8sOwnReading } from '../../support/v8-judge.js';

const log = shapesLog();

test("each compile has V8's own lines, edges, inputs and histories, and no fault", async () => {
  expect(await expectV8sOwnReading(log)).toEqual(['sumOfSquares', 'guarded', 'pick', 'twice', 'twice#2', 'countUp']);
});

test('with scrambled ids, the matcher loses fewer nodes than a text diff', async () => {
  const { survivors, identity } = await measureScrambled(log, TURBOFAN_IDS);
  expect(survivors).toBeGreaterThan(1000);
  expect(identity.irstep.lost).toBeLessThan(identity.blanked.lost);
});
