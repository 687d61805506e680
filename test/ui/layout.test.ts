import { expect, test } from 'vitest';
import { textOf } from '../../source/text/span.js';
import { shiftLine } from '../../source/ui/shared/fit.js';
import { paneStacks } from '../../source/ui/shared/layout.js';
import { Headless } from '../support/headless.js';
import { logOfBodies } from '../support/logs.js';
import { open } from '../support/traces.js';

const LONG = `call void @${'long'.repeat(18)}(i32 %0, i32 777)`;
const LOG = logOfBodies([LONG, 'ret i32 0'], [LONG, 'ret i32 1'], ['ret i32 1']);
const WIDE = { columns: 160, rows: 50 };
const areas = (ui: Headless) => paneStacks(ui.state).flatMap((column) => column.map(({ area }) => area));

test('long lines get more than half of a wide screen, which does not shrink when they are removed', async () => {
  const rest = Array.from({ length: 30 }, (_, at) => `call void @g(i32 ${at})`);
  const log = logOfBodies(
    [LONG, LONG, ...rest, 'ret i32 0'],
    [LONG, LONG, ...rest, 'ret i32 1'],
    [...rest, 'ret i32 1'],
  );
  const ui = new Headless(await open(log), WIDE);
  expect(paneStacks(ui.state)).toHaveLength(2);
  expect(ui.frame).toContain(LONG);
  const before = areas(ui);
  ui.press(']', ']');
  expect(areas(ui)).toEqual(before);
  ui.press('Tab');
  expect(ui.frame).toContain(`-   ${LONG}`);
});

test('a short function with long lines is stacked above its changes, which get the whole width', async () => {
  const ui = new Headless(await open(LOG), WIDE);
  ui.press(']', ']');
  expect(areas(ui).map(({ width }) => width)).toEqual([158, 158, 158]);
  expect(ui.frame).toContain(`-   ${LONG}`);
});

test('the edges of a single block leave their rows to the changes', async () => {
  const lines = Array.from({ length: 30 }, (_, at) => `call void @g(i32 ${at})`);
  const [, changes, edges] = areas(new Headless(await open(logOfBodies([...lines, 'ret i32 0'], ['ret i32 0']))));
  expect(edges.height).toBeLessThanOrEqual(2);
  expect(changes.height + edges.height).toBe(8);
});

test('a short function leaves its rows to the changes', async () => {
  const [main, changes, edges] = areas(new Headless(await open(LOG), { columns: 80, rows: 50 }));
  expect(changes.height).toBeGreaterThan(main.height + edges.height);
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
