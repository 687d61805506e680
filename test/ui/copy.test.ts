import { execFileSync } from 'node:child_process';
import { afterAll, afterEach, expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { shellQuote } from '../../source/text/shell-quote.js';
import { Files, irstep } from '../support/cli.js';
import { clipboardAfter } from '../support/clipboard.js';
import { Headless } from '../support/headless.js';
import { define, dumpAfter, logOfBodies } from '../support/logs.js';
import { Pty } from '../support/pty.js';
import { open, SAMPLES } from '../support/traces.js';

const LOG = logOfBodies(['%x = add i32 %0, 1', 'ret i32 %x'], ['%x = add i32 %0, 2', 'ret i32 %x']);
const files = new Files();
let pty: Pty | undefined;
afterEach(async () => {
  await pty?.close();
  pty = undefined;
});
afterAll(() => files.remove());

function copied(ui: Headless, ...keys: string[]) {
  ui.press(...keys);
  return ui.driver.takeCopied();
}

function copiedBy(line: string, keys: string) {
  pty = Pty.shell(line);
  return clipboardAfter(pty, keys);
}

test('y copies the line, then the diff, then the function; another key restarts the cycle', async () => {
  const ui = new Headless(await open(LOG));
  expect(copied(ui, ']', 'y')).toBe('%x = add i32 %0, 2');
  expect(ui.frame).toContain('copied the line; y again copies the diff');
  expect(copied(ui, 'y')).toMatch(/\n- {3}%x = add i32 %0, 1\n\+ {3}%x = add i32 %0, 2\n$/);
  expect(copied(ui, 'y')).toBe(define(['%x = add i32 %0, 2', 'ret i32 %x']));
  expect(copied(ui, 'j')).toBeUndefined();
  expect(copied(ui, 'y', 'k')).toBe('ret i32 %x');
  expect(copied(ui, 'Tab', 'y')).toContain('-   %x');
});

test.each(SAMPLES)('the function of %s is copied as show prints it', async (path) => {
  const ui = new Headless(await openTrace(path));
  expect(copied(ui, 'y', 'y')).toBe((await irstep(['show', path, '--at', String(ui.state.step)])).stdout);
});

test('a large function is cut after a whole line, with a warning', async () => {
  const ui = new Headless(await open(logOfBodies(Array.from({ length: 5000 }, (_, at) => `call void @g${at}()`))));
  const text = copied(ui, 'y', 'y') as string;
  expect(Buffer.from(text).toString('base64').length).toBeLessThan(100_000);
  expect(text).toMatch(/\(\)\n$/);
  expect(ui.frame).toContain('only the start of the function');
});

test('control characters are copied as escapes', async () => {
  const ui = new Headless(await open(logOfBodies(['call void @"a\x07\u202eb"()'])));
  expect(copied(ui, 'j', 'j', 'y')).toBe('call void @"a\\x07\\u202eb"()');
});

test.each(['', 'a b', "it's", '$HOME `x` "!"', '~', '=x', "a\nb\x1b[0m'\\", 'é\u202e', 'pass:A<b>#2'])(
  'bash reads %j back',
  (word) => {
    expect(shellQuote(word)).not.toMatch(/\p{Cc}|\p{Cf}/u);
    expect(execFileSync('bash', ['-c', `printf '[%s]' ${shellQuote(word)}`], { encoding: 'utf8' })).toBe(`[${word}]`);
  },
);

test('the command that Y copies opens the same screen', async () => {
  const bodies = [0, 1, 2].map((result) => dumpAfter('P<a b>', 'g$x') + define([`ret i32 ${result}`], 'g$x'));
  const path = files.write(LOG + bodies.join(''), "it's a.log");
  const command = await copiedBy(`irstep "${path}"`, 'fg\r]]Y');
  await pty?.close();
  pty = Pty.shell(command);
  expect(await pty.opened()).toMatch(/g\$x[\s\S]*pass 3\/3[\s\S]*\+ +ret i32 2/);
});

test('for a pipe, Y copies the function and position without a file', async () => {
  expect(await copiedBy(`cat ${files.write(LOG)} | irstep`, ']Y')).toBe('irstep -f f --at pass:P2');
  expect(pty?.output).toContain('pipe');
});
