import { expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { textOf } from '../../source/text/span.js';
import { SourceFiles } from '../../source/trace/source-files.js';
import { shiftLine } from '../../source/ui/shared/fit.js';
import { paneStacks } from '../../source/ui/shared/layout.js';
import { showMessage } from '../../source/ui/shared/view.js';
import { Headless } from '../support/headless.js';
import { logOfBodies } from '../support/logs.js';
import { Random } from '../support/random.js';
import { open } from '../support/traces.js';

const LONG = `call void @${'long'.repeat(18)}(i32 %0, i32 777)`;
const LOG = logOfBodies([LONG, 'ret i32 0'], [LONG, 'ret i32 1'], ['ret i32 1']);
const WIDE = { columns: 160, rows: 50 };
const areas = (ui: Headless) => paneStacks(ui.state).flatMap((column) => column.map(({ area }) => area));

const areaNamed = (ui: Headless, name: string) =>
  paneStacks(ui.state)
    .flat()
    .find(({ pane }) => pane.name === name)?.area;
const weeks = async (size) =>
  new Headless(await openTrace('samples/weeks.log.gz'), size, {
    sources: new SourceFiles({ directories: ['samples'] }),
  });
const calls = (length: number, first = 0) => Array.from({ length }, (_, at) => `call void @g(i32 ${first + at})`);

/** The rows of a pane as they are drawn. */
function rowsOf(ui: Headless, name: string) {
  const { row, column, width, height } = areaNamed(ui, name);
  return ui.frame
    .split('\n')
    .slice(row, row + height)
    .map((line) => line.slice(column, column + width).trimEnd());
}

test('long lines get their width, which does not shrink when they are removed', async () => {
  const log = logOfBodies(
    [LONG, LONG, ...calls(30), 'ret i32 0'],
    [LONG, LONG, ...calls(30), 'ret i32 1'],
    [...calls(30), 'ret i32 1'],
  );
  const ui = new Headless(await open(log), WIDE);
  expect(ui.frame).toContain(LONG);
  const widths = () => areas(ui).map(({ width }) => width);
  const before = widths();
  ui.press(']', ']');
  expect(widths()).toEqual(before);
  expect(ui.frame).toContain(`-   ${LONG}`);
});

test('the edges of a single block take one row', async () => {
  const ui = new Headless(await open(logOfBodies([...calls(30), 'ret i32 0'], ['ret i32 0'])));
  ui.press(']');
  expect(areaNamed(ui, 'edges').height).toBe(1);
});

test('on the first screen, the rows of the empty Changes pane go to the function', async () => {
  const ui = new Headless(await open(logOfBodies([...calls(30), 'ret i32 0'], ['ret i32 0'])));
  // 19 rows, less two borders, the hint and the one block.
  expect(areaNamed(ui, 'function').height).toBe(15);
});

test('a diff that is hidden in part takes the blank rows of the function', async () => {
  const ui = new Headless(await open(logOfBodies([...calls(30), 'ret i32 0'], ['ret i32 0'])), {
    columns: 80,
    rows: 44,
  });
  ui.press(']');
  expect(rowsOf(ui, 'changes').filter((row) => row.includes('-   call'))).toHaveLength(30);
  expect(rowsOf(ui, 'function').join()).toContain('ret i32 0');
});

test.each([
  [120, 40],
  [160, 50],
  [200, 60],
])('the first screen at %ix%i shows the source, the IR and the pipeline', async (columns, rows) => {
  const { frame } = await weeks({ columns, rows });
  for (const title of ['Source', 'Function', 'Pipeline']) expect(frame).toContain(` ${title} `);
  expect(frame).toContain('total += days[i] / 7;');
});

test.each([120, 160, 200])(
  'at %i columns, the panes keep their places from the first pass to the last',
  async (columns) => {
    const ui = await weeks({ columns, rows: 50 });
    const places = () => paneStacks(ui.state).map((stack) => stack.map(({ pane }) => pane.name));
    const first = places();
    for (let step = -1; step !== ui.state.step; ui.press(']')) {
      step = ui.state.step;
      expect(places()).toEqual(first);
    }
  },
);

test('80x24 has three panes', async () => {
  const ui = await weeks({ columns: 80, rows: 24 });
  expect(
    paneStacks(ui.state)
      .flat()
      .map(({ pane }) => pane.name),
  ).toEqual(['function', 'changes', 'edges']);
});

test('s moves to a source pane that opened by itself, and then closes it', async () => {
  const ui = await weeks(WIDE);
  expect(ui.press('s').focus.name).toBe('source');
  ui.press('s');
  expect(areaNamed(ui, 'source')).toBeUndefined();
});

test('a step puts a change that was out of sight in the middle', async () => {
  const log = logOfBodies(
    [...calls(40), 'call void @h(i32 0)', ...calls(40, 40), 'ret i32 0'],
    [...calls(40), 'call void @h(i32 1)', ...calls(40, 40), 'ret i32 0'],
  );
  const ui = new Headless(await open(log), WIDE);
  ui.driver.resize({ columns: 80, rows: 30 });
  ui.press('z', ']');
  const rows = rowsOf(ui, 'function');
  expect(rows.findIndex((row) => row.includes('@h(i32 1)'))).toBe(Math.floor((rows.length - 1) / 2));
});

test.each([
  [80, 1],
  [160, 5],
])('at %i columns, the cursor scrolls the function by %i rows or more at once', async (columns, least) => {
  const ui = new Headless(await open(logOfBodies([...calls(200), 'ret i32 0'], ['ret i32 0'])), { columns, rows: 50 });
  while (ui.state.top.item === 0) ui.press('j');
  expect(Math.min(ui.state.top.item, 5)).toBe(least);
  expect(rowsOf(ui, 'function').join()).toContain('›');
});

test('a message leaves the hints, and a long one the changes too', async () => {
  const ui = new Headless(await open(LOG));
  ui.press(']', ']');
  ui.driver.state = showMessage(ui.state, 'word '.repeat(40));
  expect(ui.frame.split('\n').at(-1)).toContain('? help');
  expect(ui.frame).toMatch(/Edges of 1 block.*\n.*│\n word/);
});

test('at any size and with any panes, the panes tile the body without overlap', async () => {
  const random = new Random(25);
  const ui = await weeks(WIDE);
  for (let round = 0; round < 300; round++) {
    const size = { columns: 24 + random.below(200), rows: 8 + random.below(60) };
    ui.driver.resize(size);
    ui.press(random.pick([']', '[', 'P', 'A', 's', 'd', 'Tab', 'i', 'w', '|']));
    const cells = new Set<number>();
    let total = 0;
    const stacks = paneStacks({ ...ui.state, message: undefined });
    for (const stack of stacks) {
      const [{ area: first }, { area: last }] = [stack[0], stack.at(-1)];
      for (let row = first.row - 1; row <= last.row + last.height; row++)
        for (let column = first.column - 1; column <= first.column + first.width; column++, total++)
          cells.add(row * 1000 + column);
    }
    expect([cells.size, total]).toEqual(Array(2).fill(size.columns * (size.rows - 3)));
    expect(stacks.flat().map(({ pane }) => pane)).toContain(ui.state.focus);
  }
});

test('z shows the focused pane alone, until it is pressed again', async () => {
  const ui = new Headless(await open(LOG), WIDE);
  const before = ui.frame;
  ui.press('z');
  expect(areas(ui)).toEqual([{ column: 1, row: 3, width: 158, height: 45 }]);
  ui.press('Tab');
  expect(ui.frame).not.toContain('Function');
  ui.press('Shift+Tab', 'z');
  expect(ui.frame).toBe(before);
});

test('scrolling sideways keeps the margin, and stops at the end of the longest line', async () => {
  const ui = new Headless(await open(LOG));
  ui.press('j', 'j');
  const before = ui.frame;
  ui.press('9', '}');
  expect(ui.frame).toMatch(/│ › …[long]+\(i32 %0, i32 777\)│/);
  ui.press('Shift+Left', '{');
  expect(ui.frame).toBe(before);
  ui.press('w', 'Shift+Right');
  expect(ui.frame).toContain('no line in this pane is cut off');
});

test.each([
  [1, '>…界x'],
  [2, '>… x'],
  [3, '>…x'],
])('a shift by %i keeps wide characters in their columns', (by, wanted) => {
  expect(textOf(shiftLine([{ text: '>界界x' }], 1, by, { color: false, ascii: false }))).toBe(wanted);
});
