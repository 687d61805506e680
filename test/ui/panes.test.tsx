import { expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { span } from '../../source/text/span.js';
import { Renderer } from '../../source/ui/components.js';
import { paneStacks } from '../../source/ui/shared/layout.js';
import { suggestionsOf } from '../../source/ui/shared/prompt.js';
import { FIRST_ROW } from '../../source/ui/shared/scroll.js';
import type { Pane } from '../../source/ui/shared/view.js';
import { showMessage } from '../../source/ui/shared/view.js';
import { codeList } from '../../source/ui/single/code-rows.js';
import { contentsOf } from '../../source/ui/single/contents.js';
import type { SingleState } from '../../source/ui/single/state.js';
import { positionOf, withPosition } from '../../source/ui/single/state.js';
import { Headless } from '../support/headless.js';

const renderer = new Renderer((error) => {
  throw error;
});
const draw = (ui: Headless) => renderer.draw(ui.element, ui.state.size);

test.each([
  ['two traces', 'samples/score.llvm.log'],
  ['one timeline', undefined],
])('viewpoints on %s are drawn in turn without evicting each other', async (_, otherPath) => {
  const trace = await openTrace('samples/loop.json');
  const both = [new Headless(trace), new Headless(otherPath ? await openTrace(otherPath) : trace)];
  both[0].press(']', '/', '1');
  both[1].press(']', ']', ':', 'p');
  const results = (ui: Headless) => {
    draw(ui);
    return [contentsOf(ui.state), codeList(ui.state), suggestionsOf(ui.state)];
  };
  const first = both.flatMap(results);
  const second = both.flatMap(results);
  expect(new Set(first).size).toBe(6);
  for (const [index, result] of second.entries()) expect(result).toBe(first[index]);
});

/** A pane that shows how far its cursor has moved. */
const counterPane = (weight: number): Pane<SingleState> => ({
  name: 'counter',
  need: () => ({ width: 20, rows: Infinity, weight }),
  title: () => [span('Counter')],
  rows: (state) => [[span(`at item ${positionOf(state, 'counter').cursor.item}`)]],
  move(state, _area, distance) {
    const item = positionOf(state, 'counter').cursor.item + distance;
    return withPosition(state, 'counter', { top: FIRST_ROW, cursor: { item, row: 0 } });
  },
  enter: (state) => showMessage(state, 'counter entered'),
});

async function withPane(pane: Pane<SingleState>, columns: number, rows: number) {
  const ui = new Headless(await openTrace('samples/loop.json'), { columns, rows });
  const { view } = ui.state;
  const panes = [...view.panes, pane];
  ui.driver.state = { ...ui.state, view: { ...view, panes, arrangements: [panes] }, cache: new Map() };
  return ui;
}

test.each([
  [160, 50],
  [80, 24],
  [40, 10],
])('a pane added to the table is drawn, takes keys and keeps its position at %ix%i', async (columns, rows) => {
  const ui = await withPane(counterPane(2), columns, rows);
  ui.press('Shift+Tab', '3', 'j', 'l', 'Enter');
  const frame = draw(ui);
  expect(frame).toMatch(/Counter.*\n.*at item 3/);
  expect(frame).toContain('counter entered');
  expect(frame.split('\n')).toHaveLength(rows);
});

test('a pane that asks for the whole column leaves the main pane some rows', async () => {
  const ui = await withPane(counterPane(1000), 160, 50);
  expect(paneStacks(ui.state)[0][0].area.height).toBe(4);
});

test('a pane that is switched off has no area, is skipped by Tab, and gives up the focus', async () => {
  const ui = await withPane({ ...counterPane(2), isShown: ({ blame }) => blame }, 160, 50);
  expect(draw(ui)).not.toContain('Counter');
  ui.press('Shift+Tab');
  expect(ui.state.focus.name).toBe('pipeline');
  ui.press('b', 'Tab');
  expect(draw(ui)).toContain('Counter');
  expect(ui.state.focus.name).toBe('counter');
  ui.press('b');
  expect(ui.state.focus.name).toBe('function');
});
