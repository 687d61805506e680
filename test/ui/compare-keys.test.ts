import { afterAll, describe, expect, test } from 'vitest';
import { TracePair } from '../../source/compare/trace-pair.js';
import { Files, irstep } from '../support/cli.js';
import { Headless } from '../support/headless.js';
import { define, dumpAfter } from '../support/logs.js';
import { open } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

const logOf = (passes: Record<string, string[]>) =>
  Object.entries(passes)
    .map(([pass, body]) => dumpAfter(pass.replace(/#\d$/, '')) + define(body))
    .join('');

const body = (x: string, y: string, call = 'g') => [
  `%x = ${x}`,
  `%y = ${y}`,
  'call void @same(i32 %y)',
  `call void @${call}(i32 %x)`,
  'ret i32 %y',
];
const START = body('mul i32 %0, 2', 'add i32 %x, 1');
const SHIFTED = body('shl i32 %0, 1', 'add i32 %x, 1');
const DIVERGED = body('shl i32 %0, 7', 'add i32 %x, 7');

/** Shift changes both alike, Diverge changes two adjacent lines of B, and Grow one more. */
const A = logOf({ First: START, Shift: SHIFTED, Idle: SHIFTED, Diverge: SHIFTED, Rest: SHIFTED, Grow: SHIFTED });
const B = logOf({
  First: START,
  Shift: SHIFTED,
  Idle: SHIFTED,
  Diverge: DIVERGED,
  Rest: DIVERGED,
  Grow: body('shl i32 %0, 7', 'add i32 %x, 7', 'other'),
});

async function compare(a = A, b = B, size = { columns: 80, rows: 24 }) {
  const traces = new TracePair([await open(a), await open(b)]);
  return new Headless(traces.traces[0], size, { compared: { traces, pair: traces.functions[0] } });
}

const passOf = (ui: Headless) => ui.frame.split('\n')[1].trim().split('  ')[0];
const footerOf = (ui: Headless) => ui.frame.split('\n').slice(-2).join('\n');
/** The text after each cursor on screen. */
const cursorLines = (ui: Headless) => [...ui.frame.matchAll(/›(.*?)│/g)].map(([, line]) => line.trim());

function passesAfter(ui: Headless, keys: string) {
  return [...keys].map((key) => {
    ui.press(key);
    return passOf(ui);
  });
}

describe('moving', () => {
  test('h stops only at passes that change a side, and after . at every pass', async () => {
    const ui = await compare();
    expect(passOf(ui)).toBe('Diverge');
    expect(passesAfter(ui, 'hl.hh')).toEqual(['Shift', 'Diverge', 'Diverge', 'Idle', 'Shift']);
  });

  test('> and < go to the passes that change the size of the difference', async () => {
    expect(passesAfter(await compare(), '><')).toEqual(['Grow', 'Diverge']);
  });

  test('n takes adjacent differing lines as one difference', async () => {
    const ui = await compare();
    ui.press('G', 'n');
    expect(footerOf(ui)).toContain('difference 2/2');
    expect(cursorLines(ui)).toEqual(['call void @g(i32 %x)', 'call void @other(i32 %x)']);
  });

  test('= returns to the diverging pass, and to its first difference', async () => {
    const ui = await compare();
    ui.press('G', '9', 'j', '=');
    expect(passOf(ui)).toBe('Diverge');
    expect(cursorLines(ui)).toEqual(['%x = shl i32 %0, 1', '%x = shl i32 %0, 7']);
  });

  test('both cursors are on a line that has moved', async () => {
    const [first, ...rest] = ['call void @a()', 'call void @b()', 'call void @c()'];
    const ui = await compare(logOf({ P: [first, ...rest, 'ret i32 0'] }), logOf({ P: [...rest, first, 'ret i32 0'] }));
    expect(cursorLines(ui)).toEqual([first, first]);
  });

  test('a difference is not left on the last row, also when the source pane takes rows', async () => {
    const same = Array.from({ length: 6 }, (_, at) => `call void @same${at}()`);
    const logWith = (value: number) =>
      logOf({ P: [...same, `%x = add i32 %0, ${value}`, 'call void @below()', ...same, 'ret i32 %x'] });
    const ui = await compare(logWith(1), logWith(2));
    expect(ui.frame.match(/@below/g)).toHaveLength(2);
    ui.press('k', 'k', 'k', 'k', 'k', 'k', 'k', 'k', '8', 'j', 's');
    expect(ui.frame.match(/@below/g)).toHaveLength(2);
  });

  test('} scrolls both sides', async () => {
    const long = (end: number) => logOf({ P: [`call void @${'long'.repeat(30)}(i32 ${end})`, 'ret i32 0'] });
    const ui = await compare(long(111), long(222));
    ui.press('9', '}');
    expect(ui.frame).toMatch(/\(i32 111\)[\s\S]*\(i32 222\)/);
  });

  test("the footer counts B's warnings too", async () => {
    expect(footerOf(await compare(A, `${B}${dumpAfter('Cut')}define i32 @f(i32 %0) {\n`))).toContain('W 1 warning');
  });
});

describe('positions', () => {
  const withExtra = logOf({ First: START, Extra: SHIFTED, Grow: SHIFTED });

  test(': goes to a pass, and completes the passes that only B ran', async () => {
    const ui = await compare(A, withExtra);
    ui.press(...':pass:Idle', 'Enter');
    expect(passOf(ui)).toBe('Idle');
    ui.press(...':pass:Ex', 'Tab', 'Enter');
    expect(passOf(ui)).toBe('Extra');
    ui.press(...':pass:None', 'Enter');
    expect(footerOf(ui)).toContain('no pass called None');
  });

  test('a click on the bar goes to that pass', async () => {
    const ui = await compare();
    ui.press('Click 78 1');
    expect(passOf(ui)).toBe('Grow');
  });
});

describe('search', () => {
  test('text is found in the pass and on the side that introduces it', async () => {
    const ui = await compare();
    ui.press(...'/other', 'Enter');
    expect(passOf(ui)).toBe('Grow');
    expect(footerOf(ui)).toContain('1/1 in B');
    expect(ui.state.focus.name).toBe('B');
    expect(cursorLines(ui)[1]).toBe('call void @other(i32 %x)');
  });

  test('a match that both sides have is one stop', async () => {
    const ui = await compare();
    ui.press(...'/mul', 'Enter');
    expect([passOf(ui), footerOf(ui)]).toEqual(['First', expect.stringContaining('1/2 in both')]);
    expect(passesAfter(ui, 'nN')).toEqual(['Shift', 'First']);
  });

  test('n follows a name through both logs, and after Esc goes to differences again', async () => {
    const ui = await compare();
    ui.press(...'/y', 'Enter', '9', '9', 'n');
    expect([passOf(ui), footerOf(ui)]).toEqual(['Diverge', expect.stringMatching(/in B: updated +%y = add i32 %x, 7/)]);
    ui.press('Esc', 'N');
    expect(footerOf(ui)).toContain('difference 1/1');
  });

  test('the prompt offers the value of each side, and the chosen one is searched alone', async () => {
    const ui = await compare();
    ui.press('/', 'y');
    expect(ui.frame).toMatch(/A {2}y +now +%y = add i32 %x, 1.*\n.*B {2}y +now +%y = add i32 %x, 7/);
    ui.press('Down', 'Enter');
    expect(footerOf(ui)).toContain('in A');
    ui.press('9', '9', 'n');
    expect(passOf(ui)).toBe('First');
  });

  test('a miss leaves n on the differences', async () => {
    const ui = await compare();
    ui.press('G', ...'/%nothing', 'Enter');
    expect(footerOf(ui)).toContain('no such name');
    ui.press('n');
    expect(footerOf(ui)).toContain('difference 2/2');
  });
});

test('y copies the focused line, then the diff, then the function of that side', async () => {
  const ui = await compare();
  const copied = (...keys: string[]) => ui.press(...keys) && ui.driver.takeCopied();
  expect(copied('y')).toBe('%x = shl i32 %0, 1');
  expect(copied('Tab', 'y')).toBe('%x = shl i32 %0, 7');
  const diff = copied('y') as string;
  expect(diff).toMatch(/- +%x = shl i32 %0, 1\n\+ +%x = shl i32 %0, 7\n/);
  expect((await irstep(['compare', files.write(A), files.write(B)])).stdout).toContain(diff);
  expect(copied('y')).toBe(define(DIVERGED));
});

test('the help lists the shared keys, and none that do nothing here', async () => {
  const ui = await compare();
  ui.press('?');
  expect(ui.frame).toMatch(/\/ n N +name, text/);
  expect(ui.frame).toMatch(/y Y +copy/);
  expect(ui.frame).not.toMatch(/history|more ↓/);
});

describe.each([
  { columns: 80, rows: 24 },
  { columns: 160, rows: 50 },
])('the source pane at $columns x $rows', (size) => {
  const path = files.write('int f(int a) {\n  int x = a * 2;\n  g(x);\n  return x;\n}\n', 'x.c');
  const METADATA = [
    `!1 = !DIFile(filename: "${path}", directory: "/")`,
    '!9 = distinct !DISubprogram(name: "f", scope: !1, file: !1, line: 1)',
    ...[2, 3, 4].map((line) => `!${line} = !DILocation(line: ${line}, column: 3, scope: !9)`),
  ].join('\n');
  const dump = (pass: string, lines: string[]) =>
    `${dumpAfter(pass, '[module]')}; ModuleID = 'x.c'\n${define(lines).replace(' {', ' !dbg !9 {')}\n${METADATA}\n`;
  const [mul, shl, call, ret] = [
    '%x = mul i32 %0, 2, !dbg !2',
    '%x = shl i32 %0, 1, !dbg !2',
    'call void @g(i32 %x), !dbg !3',
    'ret i32 %x, !dbg !4',
  ];
  const first = dump('First', [mul, call, ret]);
  const both = () => compare(first + dump('Fold', [mul, call, ret]), first + dump('Fold', [shl, ret]), size);

  test('marks the lines that differ, and those that only one side has', async () => {
    const ui = await both();
    ui.press('s');
    expect(ui.frame).toMatch(/│~›2 +int x = a \* 2;.*\n│- 3 +g\(x\);.*\n│ {2}4 +return x;/);
    expect(ui.frame).toMatch(/%x = mul[\s\S]*%x = shl[\s\S]*Source/);
  });

  test('marks the instructions of a watched line on both sides, from pass to pass', async () => {
    const ui = await both();
    ui.press('s', 'j');
    expect(ui.frame).toContain('watching x.c:3; only A has instructions from it');
    expect(ui.frame.match(/›\* +call void @g/g)).toHaveLength(1);
    ui.press(...':pass:First', 'Enter');
    expect(ui.frame.match(/›\* +call void @g/g)).toHaveLength(2);
  });

  test("Enter lists a line's history in both logs", async () => {
    const ui = await both();
    ui.press('s', 'j', 'Enter');
    expect(ui.frame).toMatch(/History of x\.c:3[\s\S]*in both[\s\S]*› removed by Fold.* in B/);
    ui.press('Up', 'Enter');
    expect(passOf(ui)).toBe('First');
  });

  test('takes clicks', async () => {
    const ui = await both();
    ui.press('s');
    ui.press(`Click 9 ${ui.frame.split('\n').findIndex((row) => row.includes('return x;'))}`);
    expect(ui.frame).toContain('watching x.c:4');
  });
});
