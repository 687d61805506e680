import { expect, test } from 'vitest';
import { TracePair } from '../../source/compare/trace-pair.js';
import { Headless } from '../support/headless.js';
import { logOfBodies } from '../support/logs.js';
import { open } from '../support/traces.js';

const LOG = logOfBodies(['%x = mul i32 %0, 2', 'ret i32 %x'], ['%x = shl i32 %0, 1', 'ret i32 %x']);

test.each(['e', 'H', 'P', 'A', 'd'])('%s says that compare lacks it', async (key) => {
  const traces = new TracePair([await open(LOG), await open(LOG)]);
  const ui = new Headless(traces.traces[0], undefined, { compared: { traces, pair: traces.functions[0] } });
  ui.press(key);
  expect(ui.frame).toContain(`${key} does nothing in this view`);
});

test.each([
  ['poison', 'no such name or text: poison'],
  ['%poison', 'no such name: %poison'],
])('a search for %s says what it looked for', async (typed, message) => {
  const ui = new Headless(await open(LOG));
  ui.press('/', ...typed, 'Enter');
  expect(ui.frame).toContain(message);
});
