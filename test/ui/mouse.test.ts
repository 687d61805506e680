import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { readKeys } from '../../source/ui/terminal/keyboard.js';
import { Headless } from '../support/headless.js';
import { IRSTEP, Pty } from '../support/pty.js';

const LOOP = 'samples/loop.json';

/** The event for the first cell of a text on the screen. */
function at({ frame }: Headless, kind: string, text: string) {
  const rows = frame.split('\n');
  const row = rows.findLastIndex((each) => each.includes(text));
  return `${kind} ${rows[row].indexOf(text)} ${row}`;
}

test.each([
  ['\x1b[<0;201;5M\x1b[<0;201;5ml', ['Click 200 4', 'l']],
  ['\x1b[<65;1;1M\x1b[<2;1;1M\x1b[<68;2;3M', ['WheelDown 0 0', 'WheelLeft 1 2']],
  ['\x1b[M q!\x1b[M#q!j', ['Click 80 0', 'j']],
  ['\x1b[<0;1j', ['j']],
  ['\x1b[1;2C\x1b[1;2D\x1b[Z', ['Shift+Right', 'Shift+Left', 'Shift+Tab']],
])('%j, a byte at a time, is %j', async (bytes, wanted) => {
  const input = new PassThrough();
  const keys: string[] = [];
  readKeys(input, (key) => keys.push(key));
  for (const byte of bytes) input.write(byte);
  await new Promise((done) => input.on('end', done).end());
  expect(keys).toEqual(wanted);
});

test.each([
  [80, 40],
  [160, 50],
])('at %ix%i a click selects an operand, a second follows it, and other panes take clicks', async (columns, rows) => {
  const ui = new Headless(await openTrace(LOOP), { columns, rows });
  ui.press('G');
  const click = at(ui, 'Click', '%more, label');
  ui.press(click);
  expect(ui.frame).toMatch(/› +branch_if/);
  ui.press(click);
  expect(ui.frame).toMatch(/› +bool %more/);
  ui.press(at(ui, 'Click', 'body ->'));
  expect(ui.state.focus.name).toBe('edges');
  expect(ui.frame).toContain('›body ->');
});

test('the wheel scrolls the pane under the pointer, and leaves the focus', async () => {
  const ui = new Headless(await openTrace(LOOP));
  ui.press('Tab', 'WheelDown 5 4');
  expect([ui.state.top.item, ui.state.focus.name]).toEqual([3, 'changes']);
});

test('clicks choose from a list, and go to a pass on the timeline', async () => {
  const ui = new Headless(await openTrace(LOOP));
  ui.press('p');
  const click = at(ui, 'Click', 'FoldConstants');
  expect(ui.press(click, click).pass?.name).toBe('FoldConstants');
  expect(ui.press('Click 78 1').step).toBe(95);
});

test('mouse reporting is enabled only with --mouse, and disabled on Ctrl+Z, a signal and q', async () => {
  const pty = new Pty('bash', ['--norc', '-i']);
  const tracking = async (keys: string, shows: string) => {
    await pty.type(keys, shows);
    return pty.terminal.modes.mouseTrackingMode;
  };
  const run = `clear; node ${IRSTEP} ${LOOP}`;
  expect(await tracking(`${run}; echo end$?\r`, 'quit')).toBe('none');
  await pty.type('q', 'end0');
  expect(await tracking(`${run} --mouse\r`, 'quit')).toBe('vt200');
  expect(await tracking('\x1a', 'Stopped')).toBe('none');
  expect(await tracking('fg; echo end$?\r', 'quit')).toBe('vt200');
  await pty.type('\x1b[<0;79;2M', 'step 95/');
  expect(await tracking('q', 'end0')).toBe('none');
  await pty.type(`clear; sh -c 'echo pid $$; exec node ${IRSTEP} ${LOOP} --mouse'; echo end$?\r`, 'quit');
  process.kill(Number(/pid (\d+)/.exec(pty.output)?.[1]), 'SIGTERM');
  expect(await tracking('', 'end143')).toBe('none');
  await pty.close();
});
