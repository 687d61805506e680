import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { openTrace, type Trace } from '../../source/index.js';
import { pipelineOf } from '../../source/queries/pipeline.js';
import { textOf } from '../../source/text/span.js';
import { widthOfLine } from '../../source/ui/shared/fit.js';
import { paneStacks } from '../../source/ui/shared/layout.js';
import { pipelinePane } from '../../source/ui/single/pipeline-pane.js';
import { Headless } from '../support/headless.js';
import { keptLog } from '../support/kept-logs.js';
import { furnace, open } from '../support/traces.js';

const WIDE = { columns: 160, rows: 50 };
const triton = await open(keptLog('triton-amd-double'));

const rowsOf = ({ state }: Headless, height = 60, width = 34) =>
  pipelinePane.rows(state, { width, height }).map(textOf);

/** The rows without their bars and rules. */
const words = (ui: Headless, height?: number) =>
  rowsOf(ui, height).map((row) =>
    row
      .replace(/[─▉-▏█]/g, '')
      .replace(/ +/g, ' ')
      .trim(),
  );

function mouse({ state }: Headless, kind: string, text: string) {
  const { area } = paneStacks(state)
    .flat()
    .filter(({ pane }) => pane === pipelinePane)[0];
  const row = pipelinePane.rows(state, area).findIndex((line) => textOf(line).includes(text));
  return `${kind} ${area.column + 2} ${area.row + row}`;
}

function focused(trace: Trace) {
  const ui = new Headless(trace, WIDE);
  ui.press('P', 'P');
  return ui;
}

const dump = (pass: string, result: number) =>
  `*** IR Dump After ${pass} on f ***\ndefine i32 @f() {\n  ret i32 ${result}\n}\n`;

test('the first screen lists the passes that changed the function, under their stages', async () => {
  const ui = new Headless(await openTrace('samples/mean.gcc'), WIDE);
  expect(words(ui)).toEqual([
    'GIMPLE',
    '›start size 18',
    'lower +2 -2',
    'cfg -5 ~9',
    'ssa +2 ~8',
    'ccp1 -2 ~2',
    'forwprop1 ~1',
    'RTL',
    'expand +17 -13 ~1',
  ]);
  expect(ui.frame).toMatch(/ expand +\+17 -13 ~1 █/);
});

test('the bar is in proportion to the size', () => {
  const rows = rowsOf(new Headless(triton, WIDE), 60, 33);
  // 94 and 40 instructions: 32 eighths, and 13.6.
  expect(rows.find((row) => row.includes('+90'))).toMatch(/ ████$/);
  expect(rows.find((row) => row.includes(' cse '))).toMatch(/ █▊ {2}$/);
});

test('j, k, the wheel and clicks step at once', async () => {
  const ui = focused(await openTrace('samples/mean.gcc'));
  expect(ui.press('j').pass?.name).toBe('lower');
  expect(ui.press('3', 'j').pass?.name).toBe('ccp1');
  expect(ui.press('k').pass?.name).toBe('ssa');
  expect(ui.press(mouse(ui, 'WheelDown', 'lower')).pass?.name).toBe('ccp1');
  expect(ui.press(mouse(ui, 'Click', 'cfg')).pass?.name).toBe('cfg');
  expect(ui.press(mouse(ui, 'Click', 'RTL')).pass?.name).toBe('expand (rtl)');
  expect(ui.press('j').pass?.name).toBe('expand (rtl)');
  expect(ui.press('9', 'k')).toMatchObject({ pass: undefined, step: 1, justOpened: true });
  expect(ui.press('Enter').focus.name).toBe('function');
});

test('a pass that changed nothing is listed while it is the current one', () => {
  const ui = focused(triton);
  ui.press(...':pass:13', 'Enter');
  const at = words(ui).findIndex((row) => row.startsWith('›'));
  expect(words(ui).slice(at - 1, at + 1)).toEqual(['tritongpu-coalesce +3 ~2', expect.stringMatching(/ unchanged$/)]);
  expect(ui.press('j').pass?.index).toBe(14);
  expect(words(ui).join()).not.toContain('unchanged');
});

test.each([1, 3, 4, 12])('in %i rows the current pass stays in sight, and the list seldom moves', (height) => {
  const ui = new Headless(triton, WIDE);
  let [moves, before] = [0, ''];
  for (const key of [...']'.repeat(38), 'g', 'G', '[', '[', 'h', 'h']) {
    ui.press(key);
    const rows = words(ui, height);
    expect(rows.filter((row) => row.startsWith('›'))).toHaveLength(1);
    if (height >= 4) expect(rows[0]).toMatch(/^(\w+ dialect|LLVM IR|Machine IR)$/);
    if (rows.join().replace('›', '') !== before) moves++;
    before = rows.join().replace('›', '');
  }
  if (height === 12) expect(moves).toBeLessThan(9);
});

test('rows fill any width, and are plain ASCII if asked', () => {
  const ui = new Headless(triton, WIDE, { ascii: true });
  for (const width of [4, 12, 26, 34, 48, 80])
    for (const row of pipelinePane.rows(ui.state, { width, height: 60 })) {
      expect(widthOfLine(row, ui.state.look)).toBe(width);
      expect(textOf(row)).toMatch(/^[ -~]*$/);
    }
  expect(rowsOf(ui, 60, 80).join('\n')).toMatch(/^ +54 convert-triton-amdgpu-to-llvm +\+90 -2 ~5 +94 #+$/m);
});

test('a fault, a doubt about the pass and a crash are marked', async () => {
  const { define, place, remove, pass, value } = furnace;
  const built = [define('x', 'neg'), place('x'), define('y', 'neg', [value('x')]), place('y', 1)];
  const broken = await open([furnace.function(...built, pass('Drop'), remove('x'), pass('Mend'), remove('y'))]);
  expect(words(new Headless(broken, WIDE)).slice(1)).toEqual(['Drop! -1', 'Mend -1']);
  // The log has no dump after the pass before it.
  expect(words(new Headless(triton, WIDE))).toContain('greedy? ~1');
  const crash = 'Stack dump:\n0.\tProgram arguments: opt\n1.\tRunning pass "gvn" on function "f"\n';
  const crashed = new Headless(await open(dump('A', 0) + dump('B', 1) + crash), WIDE);
  crashed.press('g');
  expect(words(crashed).at(-1)).toMatch(/^gvn! crashed$/i);
});

test('a pass that changed nothing is listed for a missed optimization, and not for other remarks', async () => {
  const remark = (flag: string) => `x.c:1:1: remark: why [-Rpass${flag}]\n`;
  const before = (pass: string) => dump(pass, 0).replace('After', 'Before');
  const run = (pass: string, flag: string) => before(pass) + remark(flag) + dump(pass, 0);
  const log = run('LoopVectorizePass', '-missed=loop-vectorize') + run('LICMPass', '-analysis=licm');
  expect(words(new Headless(await open(log), WIDE)).slice(2)).toEqual(['LoopVectorize* missed']);
});

test('runs of one pass that only miss share a row', async () => {
  const run = `${dump('LICMPass', 0).replace('After', 'Before')}x.c:1:1: remark: why [-Rpass-missed=licm]\n${dump('LICMPass', 0)}`;
  expect(words(new Headless(await open(run.repeat(3)), WIDE)).slice(2)).toEqual(['LICM* missed x3']);
});

test('it fills as the log is read, and builds no state to be drawn', async () => {
  const log = readFileSync('samples/score.llvm.log', 'utf8');
  const { state } = new Headless(await open(log), WIDE);
  const trace = await open(log);
  const timeline = trace.peek(trace.select('score'));
  const rows = () => pipelinePane.rows({ ...state, timeline, step: 1 }, { width: 34, height: 60 }).map(textOf);
  const stateAt = vi.spyOn(timeline, 'stateAt');
  while (timeline.passes.length < 10) timeline.read(true);
  expect(rows().at(-1)).toMatch(/^ SROA +[▉-▏█]+ *$/);
  while (timeline.read(true));
  expect(rows().join()).toContain('EarlyCSE');
  expect(stateAt).not.toHaveBeenCalled();
  while (pipelineOf(timeline).summarizeMore());
  expect(rows().join()).toMatch(/SROA +\+3 -27 ~10/);
});
