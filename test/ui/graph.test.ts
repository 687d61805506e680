import { expect, test } from 'vitest';
import { namingOf } from '../../source/ir/print.js';
import { textOf } from '../../source/text/span.js';
import { contentsOf } from '../../source/ui/single/contents.js';
import { graphPane } from '../../source/ui/single/graph-pane.js';
import { branching, ladder } from '../support/branching.js';
import { pairsOf, readDrawing } from '../support/drawn-graph.js';
import { Headless } from '../support/headless.js';
import { logOfBodies } from '../support/logs.js';
import { open } from '../support/traces.js';

const WHOLE = { width: 200, height: 500 };

async function stepper(graphs: Parameters<typeof branching>[0][], columns = 120, rows = 40) {
  const ui = new Headless(await open(logOfBodies(...graphs.map(branching))), { columns, rows });
  ui.press('d');
  return ui;
}

function focusGraph(ui: Headless) {
  for (let tries = 0; tries < 8 && ui.state.focus !== graphPane; tries++) ui.press('Tab');
}

function cursorBlock({ state }: Headless) {
  const { listing } = contentsOf(state);
  return namingOf(listing.state)(listing.at(state.cursor.item).block ?? -1);
}

const litText = ({ state }: Headless, area: typeof WHOLE) =>
  textOf(
    graphPane
      .rows(state, area)
      .flat()
      .filter(({ inverse }) => inverse),
  );

test('d cycles through the graph, the dominators and the edges', async () => {
  const ui = await stepper([[[1, 2], [2], []]]);
  expect(ui.frame).toContain('Graph of 3 blocks');
  expect(ui.frame).toMatch(/\[b0\]─/);
  ui.press('d');
  expect(ui.frame).toContain('Dominator tree');
  ui.press('d');
  expect(ui.frame).toContain('Edges of 3 blocks');
});

test('a step shows the blocks that it removed', async () => {
  const ui = await stepper([
    [[1], [2], []],
    [[2], undefined, []],
  ]);
  ui.press('G');
  expect(ui.frame).toContain('[-b1');
  expect(textOf(graphPane.title(ui.state, WHOLE))).toBe('Graph of 2 blocks  -1 block  +1 -2 edges');
});

test('a click on a box moves the cursor to its block', async () => {
  const ui = await stepper([[[1, 2], [3], [3], []]]);
  for (const name of ['b2', 'b3', 'b1']) {
    const lines = ui.frame.split('\n');
    const row = lines.findIndex((line) => line.includes(`[${name}]`));
    ui.press(`Click ${lines[row].indexOf(`[${name}]`)} ${row}`);
    expect(cursorBlock(ui)).toBe(name);
  }
});

test.each([30, 70])('j visits each of %i blocks, which is lit and in sight in a small pane', async (length) => {
  const ui = await stepper([ladder(length)]);
  focusGraph(ui);
  ui.press('j', '9', 'k');
  const visited = new Set<string>();
  for (let moves = 0; moves < length; moves++, ui.press('j')) {
    visited.add(cursorBlock(ui));
    for (const area of [
      { width: 16, height: 1 },
      { width: 16, height: 7 },
    ])
      expect(litText(ui, area)).toMatch(new RegExp(`^\\[${cursorBlock(ui)}\\b`));
  }
  expect(visited.size).toBe(length);
});

test('of 2,000 blocks, those around the cursor are drawn, and each counts the edges that are not', async () => {
  const targets = ladder(2000);
  const real = targets.flatMap((each, from) => each.map((to) => ({ from: `b${from}`, to: `b${to}` })));
  const ui = await stepper([targets]);
  focusGraph(ui);
  for (const keys of ['j', '11j', '999j', '9999j']) {
    ui.press(...keys);
    const { boxes, edges } = readDrawing(graphPane.rows(ui.state, WHOLE).map(textOf));
    const names = boxes.map((box) => box.split(' ')[0]);
    const inside = real.filter(({ from, to }) => names.includes(from) && names.includes(to));
    expect(
      pairsOf(edges)
        .map((pair) => pair.replace(/ [↑↓]\d+/g, ''))
        .sort(),
    ).toEqual(pairsOf(inside));
    const counted = names.map((name) => {
      const ins = real.filter(({ from, to }) => to === name && !names.includes(from)).length;
      const outs = real.filter(({ from, to }) => from === name && !names.includes(to)).length;
      return name + (ins ? ` ↑${ins}` : '') + (outs ? ` ↓${outs}` : '');
    });
    expect(boxes).toEqual(counted);
    expect(boxes).toContain(cursorBlock(ui));
    expect(textOf(graphPane.title(ui.state, WHOLE))).toBe('Graph of 30 of 2000 blocks  ↑↓ edges not drawn');
  }
});

test('an exit that many blocks share does not bring in blocks from far away', async () => {
  const exit = 100;
  const ui = await stepper([[...Array.from({ length: exit }, (_, block) => [block + 1, exit]), []]]);
  focusGraph(ui);
  ui.press(...'70j');
  const { boxes } = readDrawing(graphPane.rows(ui.state, WHOLE).map(textOf));
  const numbers = boxes.map((box) => Number.parseInt(box.slice(1), 10));
  expect(numbers.filter((block) => Math.abs(block - 70) > 25)).toEqual([exit]);
});

test('it asks for the room of its drawing, and keeps it when the graph shrinks', async () => {
  const ui = await stepper([ladder(20), [[]], [[0]]]);
  const lines = graphPane.rows(ui.state, WHOLE).map(textOf);
  const need = graphPane.need(ui.state);
  expect(need.rows).toBeGreaterThanOrEqual(lines.length);
  expect(need.width).toBeGreaterThanOrEqual(Math.max(...lines.map(({ length }) => length)));
  expect(graphPane.need(ui.press('G')).rows).toBe(need.rows);
});

test.each([
  [1, 1],
  [10, 5],
  [30, 12],
])('it fits %ix%i', async (columns, rows) => {
  const ui = await stepper([ladder(12)], columns, rows);
  focusGraph(ui);
  ui.press('j', 'j', 'PageDown', 'Click 0 3');
  expect(ui.frame.split('\n').length).toBeLessThanOrEqual(rows);
  expect(Math.max(...ui.frame.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(columns);
});
