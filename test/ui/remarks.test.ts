import { afterAll, expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { contentsOf } from '../../source/ui/single/contents.js';
import * as cli from '../support/cli.js';
import { Files } from '../support/cli.js';
import { Headless } from '../support/headless.js';
import { CLANGS, Recording } from '../support/recording.js';

const recording = new Recording(import.meta.url);
const savedLog = recording.of(cli.savedLog);

const files = new Files();
afterAll(() => files.remove());

test.each(CLANGS.filter((clang) => clang !== 'clang-14'))(
  'two keys lead from a loop that stays scalar to the reason and its line, with %s',
  async (clang) => {
    const compile = [clang, '-O2', '-c', 'test/programs/remarks.c', '-o', '/dev/null'];
    const log = files.write(await savedLog('--only', 'total', '--', ...compile));
    const ui = new Headless(await openTrace(log), { columns: 160, rows: 40 }, { function: 'total' });
    const state = ui.press('r', 'Enter');
    expect(state.pass?.name).toBe('LoopVectorizePass');
    expect(contentsOf(state).listing.at(state.cursor.item).body.location).toMatchObject({ line: 8, column: 7 });
    expect(ui.frame).toMatch(/This pass changed nothing\.[\s\S]*cannot prove it is safe/);
    expect(ui.frame).toContain('watching remarks.c:8');
    expect(ui.press('r', ...'passed', 'Enter').pass?.name).toBe('LoopUnrollPass');
  },
);

test('r says which flags give remarks', async () => {
  const ui = new Headless(await openTrace('samples/score.llvm.log'));
  ui.press('r');
  expect(ui.frame).toContain('-Rpass-missed=.');
});
