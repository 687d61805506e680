import { expect, test } from 'vitest';
import { textOf } from '../../source/text/span.js';
import { timelineBar } from '../../source/ui/single/timeline-bar.js';
import { Headless } from '../support/headless.js';
import { keptLog } from '../support/kept-logs.js';
import { furnace, open } from '../support/traces.js';

const { define, place, pass } = furnace;
const adds = (...names: string[]) => names.flatMap((name) => [define(name, 'neg'), place(name)]);
const barOf = ({ state }: Headless, width: number) => textOf(timelineBar(state, width));

test('each changing pass has the same length, however many steps it takes', async () => {
  const events = [pass('A'), ...adds('a'), pass('Idle'), pass('B'), ...adds(...'bcdefghijk'), pass('C'), ...adds('l')];
  const ui = new Headless(await open([furnace.function(...adds('z'), ...events)]), undefined, { ascii: true });
  const after = (...keys: string[]) => ui.press(...keys) && barOf(ui, 13);
  expect([after(), after(']'), after('5', 'l'), after(']'), after(']')]).toEqual([
    'O---+---+---+',
    '====O---+---+',
    '====+=O-+---+',
    '====+===O---+',
    '====+===+===O',
  ]);
});

test("Triton's stages are apart, and a click goes to the pass that is drawn in its cell", async () => {
  const ui = new Headless(await open(keptLog('triton-amd-double')), { columns: 160, rows: 50 });
  // Six of the 38 changing passes come before the LLVM dialect.
  const stages = barOf(ui, 72).split('│');
  expect(stages).toHaveLength(5);
  expect(stages.slice(0, 2).join('│')).toHaveLength(12);
  for (let visited = 0; visited < 38; visited++) {
    const { pass } = ui.press(']');
    const column = 160 - 1 - 72 + barOf(ui, 72).indexOf('●');
    expect(ui.press('Click 87 1').pass).toBeUndefined();
    expect(ui.press(`Click ${column} 1`).pass).toBe(pass);
  }
});

test('without a pass, the bar stands for the steps', async () => {
  const ui = new Headless(await open([furnace.function(...adds(...'abcdef'))]));
  expect([ui.press('Click 62 1').step, ui.press('Click 70 1').step, ui.press('Click 78 1').step]).toEqual([0, 8, 16]);
});
