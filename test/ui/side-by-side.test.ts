import { expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { textLines } from '../../source/queries/nesting.js';
import { contentsOf } from '../../source/ui/single/contents.js';
import type { SideBySideItem } from '../../source/ui/single/side-by-side-listing.js';
import { Headless } from '../support/headless.js';
import { logOfBodies } from '../support/logs.js';
import { open, SAMPLES } from '../support/traces.js';

const LOG = logOfBodies(
  [
    '1:',
    '%2 = mul i32 %0, 3',
    '%3 = add i32 %0, 1',
    'call void @g()',
    '%4 = xor i32 %0, 9',
    '%5 = sub i32 %3, %4',
    'ret i32 %5',
  ],
  ['1:', '%2 = xor i32 %0, 9', '%3 = add i32 %0, 1', 'call void @g()', '%4 = sub nsw i32 %3, %2', 'ret i32 %4'],
);

async function sideBySide(log = LOG, columns = 80) {
  const ui = new Headless(await open(log), { columns, rows: 24 });
  ui.press('G', '|', 'z');
  return ui;
}

/** The text of each row's two sides. */
const sidesOf = ({ frame }: Headless) =>
  frame
    .split('\n')
    .map((row) =>
      row
        .split('│')
        .slice(1, -1)
        .map((side) => side.replace('›', ' ').replace(/ +/g, ' ').trim()),
    )
    .filter((sides) => sides.length === 2 && sides.join('') !== '');

test('each side has its own names, and each line stands beside its own self', async () => {
  expect(sidesOf(await sideBySide())).toEqual([
    ['define i32 @f(i32 %0)', 'define i32 @f(i32 %0)'],
    ['1:', '1:'],
    ['- %2 = mul i32 %0, 3', ''],
    ['', '> %2 = xor i32 %0, 9 (moved up)'],
    ['%3 = add i32 %0, 1', '%3 = add i32 %0, 1'],
    ['call void @g()', 'call void @g()'],
    ['< %4 = xor i32 %0, 9 (moved up)', ''],
    ['~ %5 = sub i32 %3, %4', '~ %4 = sub nsw i32 %3, %2'],
    ['ret i32 %5', 'ret i32 %4'],
  ]);
});

test('a long line wraps whole, and the next line is level again', async () => {
  const call = (count: number) => `call void @g(${Array.from({ length: count }, (_, at) => `i32 ${at}`).join(', ')})`;
  const sides = sidesOf(await sideBySide(logOfBodies(['1:', call(12), 'ret i32 0'], ['1:', call(20), 'ret i32 0'])));
  const joined = (side: number) =>
    sides
      .slice(2, -1)
      .map((row) => row[side])
      .join('')
      .replace(/[~↳ ]/g, '');
  expect([joined(0), joined(1)]).toEqual([call(12), call(20)].map((text) => text.replaceAll(' ', '')));
  expect(sides.at(-1)).toEqual(['ret i32 0', 'ret i32 0']);
});

test('H, u, Enter, Backspace and a search work on both sides', async () => {
  const ui = await sideBySide();
  ui.press('PgUp', '2', 'j', 'H');
  expect(ui.frame).toMatch(/History of %old.2[\s\S]*removed by P2/);
  ui.press('Esc', '4', 'j', 'u');
  expect(ui.frame).toMatch(/Users of %2[\s\S]*%4 = sub nsw/);
  ui.press('Enter', 'Enter');
  expect(ui.frame).toMatch(/› +%3 = add i32 %0, 1 +│ › +%3 = add/);
  ui.press('|', 'Backspace');
  expect(ui.frame).toMatch(/~› +%4 = sub nsw i32 %3, %2/);
  ui.press('|', '/', ...'sub nsw', 'Enter');
  expect(ui.frame).toMatch(/│~› +%\d = sub nsw/);
});

test.each(SAMPLES)('in every pass of %s, each side lists its whole function in order', async (path) => {
  const ui = new Headless(await openTrace(path));
  ui.press('|');
  for (let step = ui.state.step; ui.press(']').step > step; step = ui.state.step) {
    const { listing, diff } = contentsOf(ui.state);
    const items = Array.from({ length: listing.length }, (_, item): SideBySideItem => listing.at(item));
    for (const [side, state] of [
      ['left', diff.from],
      ['right', diff.to],
    ] as const) {
      const listed = items.flatMap((item) => (item[side]?.instruction ? item[side].id : []));
      expect(listed).toEqual([...textLines(state)].flatMap(({ id, instruction }) => (instruction ? id : [])));
    }
    if (diff.from.traits.language === diff.to.traits.language)
      expect(items.filter(({ left, right, fold }) => left && right && !fold && left.id !== right.id)).toEqual([]);
  }
});
