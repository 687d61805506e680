import { expect, test } from 'vitest';
import { TracePair } from '../../source/compare/trace-pair.js';
import { Headless } from '../support/headless.js';
import { logOfBodies } from '../support/logs.js';
import { open } from '../support/traces.js';

test('after a search for a line deep in what only B has, A shows its lines around that stretch', async () => {
  const calls = Array.from({ length: 40 }, (_, at) => `call void @g${at}()`);
  const [a, b] = [[], calls].map((extra) => logOfBodies(['entry:', '%x = add i32 %0, 1', ...extra, 'ret i32 %x']));
  const traces = new TracePair([await open(a), await open(b)]);
  const ui = new Headless(traces.traces[0], undefined, { compared: { traces, pair: traces.functions[0] } });
  ui.press('/', ...'void @g20', 'Enter');
  expect(ui.frame).toMatch(/%x = add.*\n.*40 lines of B here.*\n.*ret i32 %x[\s\S]*\+› +call void @g20/);
});
