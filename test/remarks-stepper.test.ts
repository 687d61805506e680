import { afterAll, expect, test } from 'vitest';
import { openTrace } from '../source/index.js';
import { stepViewOf } from '../source/ui/view/step-view.js';
import { Files, irstep } from './support/cli.js';
import { versionsOf } from './support/compilers.js';
import { Headless } from './support/headless.js';

const files = new Files();
afterAll(() => files.remove());

test.each(versionsOf('clang').filter((clang) => clang !== 'clang-14'))(
  'two keys lead from a loop that stays scalar to the reason and its line, with %s',
  async (clang) => {
    const log = `${files.directory}/total.log`;
    const compile = [clang, '-O2', '-c', 'test/programs/remarks.c', '-o', '/dev/null'];
    await irstep(['run', '--only', 'total', '--save', log, '--', ...compile]);
    const ui = new Headless(await openTrace(log), { columns: 160, rows: 40 }, { function: 'total' });
    const state = ui.press('r', 'Enter');
    expect(state.pass?.name).toBe('LoopVectorizePass');
    expect(stepViewOf(state).listing.at(state.cursor.item).body.location).toMatchObject({ line: 8, column: 7 });
    expect(ui.frame).toMatch(/This pass changed nothing\.[\s\S]*cannot prove it is safe/);
    expect(ui.press('r', ...'passed', 'Enter').pass?.name).toBe('LoopUnrollPass');
  },
);

test('r says which flags give remarks', async () => {
  const ui = new Headless(await openTrace('samples/score.llvm.log'));
  ui.press('r');
  expect(ui.frame).toContain('-Rpass-missed=.');
});
