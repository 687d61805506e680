import { expect, test } from 'vitest';
import { Headless } from '../support/headless.js';
import { logOfBodies } from '../support/logs.js';
import { open } from '../support/traces.js';

const body = (line: (at: number) => string) => [
  'entry:',
  ...Array.from({ length: 40 }, (_, at) => line(at)),
  'ret i32 0',
];

async function atEnd(...bodies: string[][]) {
  const ui = new Headless(await open(logOfBodies(...bodies)));
  ui.press('G');
  return ui;
}

/** The screen above the title of the Changes pane, and the rest. */
const panesOf = ({ frame }: Headless) => frame.split(/ Changes .*/);

const everyLineChanges = () =>
  atEnd(
    body((at) => `%v${at} = add i32 %0, ${at}`),
    body((at) => `%v${at} = add nsw i32 %0, ${at}`),
  );

test('the change under the cursor of the Function pane is in view and marked', async () => {
  const ui = await everyLineChanges();
  for (const [keys, line] of [
    ['25j', 25],
    ['j', 26],
    ['20k', 6],
  ] as const) {
    ui.press(...keys);
    expect(panesOf(ui)[1]).toMatch(new RegExp(`›- +%v${line} = add i32.*\\n.*\\+ +%v${line} = add nsw`));
  }
});

test('moving in Changes starts at that change, and takes the Function pane along', async () => {
  const ui = await everyLineChanges();
  ui.press(...'20j', 'Tab', ...'20j');
  expect(panesOf(ui)[0]).toMatch(/› +%v30 = add nsw/);
  expect(panesOf(ui)[1]).toMatch(/›- +%v30 = add i32/);
});

test('on a removed line in Changes, H gives the history of that line', async () => {
  const kept = (at: number) => `%v${at} = add i32 %0, ${at}`;
  const ui = await atEnd(body(kept), body(kept).toSpliced(31, 1).toSpliced(4, 1));
  ui.press('Tab', 'j', 'H');
  expect(ui.frame).toMatch(/History of %v30[\s\S]*removed by P2/);
});

test('a changed word in the middle of a long line is in view, however many lines change', async () => {
  const operands = (from: number) => Array.from({ length: 30 }, (_, at) => `i32 ${from + at}`).join(', ');
  const call = (value: number) => (at: number) => `call void @g${at}(${operands(0)}, i64 ${value}, ${operands(30)})`;
  const ui = await atEnd(body(call(777)), body(call(888)));
  expect(panesOf(ui)[1]).toMatch(/- +call void @g0\([\s\S]*i64 777[\s\S]*\+ +call void @g0\([\s\S]*i64 888/);
});

test('the lines of a merged block have no marks, and its label stands where it was merged', async () => {
  const tail = ['%b = mul i32 %a, 3', 'ret i32 %b'];
  const ui = await atEnd(
    ['entry:', '%a = add i32 %0, 1', 'br label %next', 'next:', '%dead = xor i32 %a, 1', ...tail],
    ['entry:', '%a = add i32 %0, 1', ...tail],
  );
  expect(ui.frame).toContain('+0 -2 ~1');
  expect(panesOf(ui)[0]).not.toContain('│>');
  ui.press('i');
  expect(ui.frame).toMatch(/%a = add.*\n│-. +br label %next.*\n│-. +next:.*\n│-. +%dead.*\n│ . +%b = mul/);
});
