import { afterAll, describe, expect, test } from 'vitest';
import { TracePair } from '../../source/compare/trace-pair.js';
import { Files } from '../support/cli.js';
import { Headless } from '../support/headless.js';
import { define, dumpAfter, logOfBodies } from '../support/logs.js';
import { open } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

const SOURCE = files.write('int f(int a) {\n  int twice = a * 2;\n  return twice;\n}\n\nint g(int b) {\n}\n', 'x.c');

const body = (x: string) => [`%x = ${x}, !dbg !3 ; ${SOURCE}:2:3`, `ret i32 %x, !dbg !4 ; ${SOURCE}:3:3`];
const F = logOfBodies(body('mul i32 %0, 2'), body('mul nsw i32 %0, 2'), body('mul nsw nuw i32 %0, 2'));
const G = ['11', '22'].map((result, at) => dumpAfter(`Q${at}`, 'g') + define([`ret i32 ${result}`], 'g')).join('');

const SIZE = { columns: 100, rows: 30 };
const start = async (at?: string, log = F + G, size = SIZE) => new Headless(await open(log), size, { at });

/** The screen above the list with a title, and from there on. */
function split({ frame }: Headless, title: string) {
  const at = frame.indexOf(`┌ ${title}`);
  expect(at).toBeGreaterThan(0);
  return { panes: frame.slice(0, at), list: frame.slice(at) };
}

describe('a preview', () => {
  test('follows the selection and the filter, and Enter stays there', async () => {
    const ui = await start();
    ui.press('p', 'Down');
    expect(split(ui, 'Passes').panes).toContain('mul nsw i32');
    ui.press(...'P3');
    expect(split(ui, 'Passes').panes).toContain('nuw');
    const { overlay, pass } = ui.press('Enter');
    expect([overlay, pass?.name]).toEqual([undefined, 'P3']);
  });

  test('shows where the list was opened while nothing matches', async () => {
    const ui = await start();
    ui.press('p', ...'P3');
    ui.press('z');
    expect(split(ui, 'Passes').panes).toContain('mul i32');
  });

  test.each([
    ['p', 'End'],
    ['f', 'Down'],
    ['H', 'G'],
    ['u', 'j'],
  ])('after %s is undone by Esc', async (key, move) => {
    const ui = await start();
    const before = { ...ui.press('/', 'x', 'Enter', '.', '.'), message: undefined };
    ui.press(key);
    expect(ui.press(move).overlay?.kind).toBe('picker');
    expect(ui.press('Esc')).toEqual(before);
  });

  test('adds nothing to the back stack', async () => {
    const ui = await start();
    const { step } = ui.press('j', 'j');
    for (const key of ['H', 'j', 'j', 'k']) ui.press(key);
    expect(ui.press('Enter').backStack).toHaveLength(1);
    expect(ui.press('Backspace').step).toBe(step);
  });

  test('shows a function at the step where it was left, and keeps the step of each', async () => {
    const ui = await start('end');
    ui.press('f', 'g', 'Enter', 'G', 'f');
    ui.press('Up');
    expect(split(ui, 'Functions').panes).toContain('nuw');
    ui.press('Esc', 'g', 'f', 'Up', 'Enter', 'f');
    ui.press('Down');
    expect(split(ui, 'Functions').panes).toContain('ret i32 11');
  });

  test('does not copy again, and fits a terminal that was resized', async () => {
    const ui = await start();
    ui.press('y', 'p');
    ui.driver.takeCopied();
    ui.driver.resize({ columns: 60, rows: 20 });
    expect(ui.press('Esc').size).toEqual({ columns: 60, rows: 20 });
    expect(ui.driver.takeCopied()).toBeUndefined();
  });

  test('works in compare', async () => {
    const traces = new TracePair([await open(F), await open(F.replace('nuw', 'exact'))]);
    const ui = new Headless(traces.traces[0], SIZE, { compared: { traces, pair: traces.functions[0] } });
    ui.press('.', '.', 'Ctrl+X');
    const { frame } = ui;
    ui.press('p', ...'P2');
    expect(split(ui, 'Passes').panes).toContain('mul nsw i32');
    ui.press('Esc');
    expect(ui.frame).toBe(frame);
  });

  test('that has to wait hides the other function, and is dropped when the selection moves on', async () => {
    const trace = await open(F + G);
    for (const source of trace.functions) Object.assign(source, { closed: true });
    const withdrawn: string[] = [];
    const compiler = {
      request: ({ name }: { name: string }) => name === 'f',
      withdraw: ({ name }: { name: string }) => withdrawn.push(name),
    };
    const ui = new Headless(Object.assign(trace, { compiler }), SIZE, { function: 'f' });
    ui.press('f');
    ui.press('Down');
    expect([ui.driver.waiting, withdrawn.includes('g')]).toEqual([false, false]);
    expect(split(ui, 'Functions').panes).not.toContain('mul');
    ui.press('Up');
    expect(withdrawn).toContain('g');
    expect(split(ui, 'Functions').panes).toContain('mul');
  });

  test('of a function that is not logged shows its source, and asks for no compile', async () => {
    const trace = await open(F + G);
    Object.assign(trace.functions[0], { closed: true });
    Object.defineProperties(trace.functions[1], { bytes: { value: 0 }, start: { value: { path: SOURCE, line: 6 } } });
    const requested: string[] = [];
    const compiler = { request: ({ name }: { name: string }) => requested.push(name) > 0, withdraw: () => {} };
    const ui = new Headless(Object.assign(trace, { compiler }), SIZE, { function: 'f' });
    ui.press('f');
    ui.press('Down');
    const { panes } = split(ui, 'Functions');
    expect(panes).toMatch(/^ g *\n[\s\S]*not logged yet[\s\S]*6 int g\(int b\)/);
    expect(panes).not.toContain('mul');
    expect(requested).not.toContain('g');
  });
});

describe("a source line's history", () => {
  test.each([
    [undefined, 'present before any pass'],
    ['pass:P2', 'updated by P2'],
  ])('opens at the step on screen: %s', async (at, entry) => {
    const ui = await start(at);
    ui.press(...'/:2', 'Enter');
    expect(split(ui, 'History').list).toContain(`› ${entry}`);
  });

  test('opens the source at that line, for good only with Enter', async () => {
    const ui = await start();
    ui.press(...'/x.c:2', 'Enter');
    expect(split(ui, 'History').panes).toMatch(/›2 +int twice/);
    ui.press('Esc');
    expect(ui.frame).not.toContain('int twice');
    ui.press(...'/x.c:3', 'Enter', 'Enter');
    expect(ui.frame).toMatch(/›3 +return twice/);
  });
});

describe('entries of different heights', () => {
  const LONG = 'a'.repeat(50);
  const callees = Array.from({ length: 12 }, (_, at) => `${at % 3 === 0 ? LONG : 'b'}${at}`);
  const log = logOfBodies(...callees.map((callee) => body(`call i32 @${callee}()`)));
  const history = async (size: typeof SIZE) => {
    const ui = await start(undefined, log, size);
    ui.press(...'/:2', 'Enter');
    return ui;
  };

  test.each([24, 12])('are each whole when selected, in %i rows', async (rows) => {
    const ui = await history({ columns: 80, rows });
    for (const callee of callees) {
      const below = callee.startsWith(LONG) ? '.*\\n' : '';
      expect(split(ui, 'History').list).toMatch(new RegExp(`›${below}.*@${callee}\\(`));
      ui.press('j');
    }
  });

  test('are selected by a click on any of their rows', async () => {
    const ui = await history({ columns: 80, rows: 24 });
    ui.press(`Click 9 ${ui.frame.split('\n').findLastIndex((row) => row.includes(`@${LONG}3`))}`);
    expect(split(ui, 'History').list).toContain('› updated by P4');
  });
});
