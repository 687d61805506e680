import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { Files } from '../support/cli.js';
import { define, dumpAfter } from '../support/logs.js';
import { IRSTEP, KEY, Pty, type PtyOptions, pause } from '../support/pty.js';
import { furnace } from '../support/traces.js';

const LOOP = 'samples/loop.json';
const files = new Files();
let pty: Pty;
afterEach(() => pty?.close());
afterAll(() => files.remove());

async function start(args = [LOOP], options?: PtyOptions, shows?: string) {
  pty = Pty.irstep(args, options);
  await (shows ? pty.until(shows) : pty.opened());
  return pty.settled();
}

const isRestored = () =>
  pty.terminal.buffer.active.type === 'normal' &&
  pty.terminal.modes.wraparoundMode &&
  pty.output.lastIndexOf('\x1b[?25h') > pty.output.lastIndexOf('\x1b[?25l');

describe('the terminal is restored', () => {
  const crashing = files.write(`process.on('SIGUSR1', () => { throw new Error('a bug'); });`, 'crash.cjs');

  test.each([
    ['q', 0],
    ['\x03', 130],
    ['SIGTERM', 143],
    ['SIGHUP', 129],
    ['SIGUSR1', 1],
  ])('after %j, with status %i', async (ending, status) => {
    pty = Pty.shell(
      `trap : INT; echo before; sh -c 'echo "pid $$"; exec node -r ${crashing} ${IRSTEP} ${LOOP}'; echo "status $?"; stty -a; read`,
    );
    await pty.until('quit');
    expect(pty.terminal.buffer.active.type).toBe('alternate');
    if (ending.startsWith('SIG')) process.kill(Number(/pid (\d+)/.exec(pty.output)?.[1]), ending);
    else pty.child.write(ending);
    await pty.until('icanon');
    expect(pty.output).toContain(`status ${status}`);
    expect(await pty.settled()).toMatch(/ icanon .* echo /);
    expect(isRestored()).toBe(true);
  });

  test('on Ctrl+Z, and set up again on fg', async () => {
    pty = new Pty('bash', ['--norc', '-i']);
    pty.child.write(`cat ${LOOP} | node ${IRSTEP}\r`);
    const screen = await pty.opened();
    await pty.type('\x1a', 'Stopped');
    expect(isRestored()).toBe(true);
    expect(await pty.type('fg\r', 'quit')).toBe(screen);
    await pty.type('l', 'step 55/');
  });

  test('and never touched for an error', async () => {
    await start([LOOP, '-f', 'nope'], {}, 'no function "nope"');
    expect([(await pty.exited).exitCode, pty.output.includes('\x1b[?1049h')]).toEqual([2, false]);
  });
});

test('a pipe is shown as it arrives, with keys from the terminal', async () => {
  const [first, second, gate] = [
    files.write(dumpAfter('A') + define(['ret i32 0']) + dumpAfter('B')),
    files.write(define(['ret i32 1'])),
    `${files.directory}/gate`,
  ];
  pty = Pty.shell(`mkfifo ${gate}; (cat ${first} ${gate} ${second}) | irstep`);
  await pty.until('reading the log');
  await pty.until('ret i32 0');
  await pty.type('?', 'this help');
  execFileSync('sh', ['-c', `: > ${gate}`]);
  await pty.until((screen) => !screen.includes('reading the log'));
  await pty.type('?]', '+   ret i32 1');
});

test('a hang-up ends the stepper, leaving no process and no file', async () => {
  const temporary = new Files();
  const long = files.write(`${dumpAfter('A') + define(['ret i32 0'])}${dumpAfter('B')}${'; filler\n'.repeat(1e6)}`);
  pty = Pty.shell(`trap '' HUP; cat ${long} | sh -c 'echo "pid $$"; exec node ${IRSTEP}'`, {
    env: { TMPDIR: temporary.directory },
  });
  await pty.until('quit');
  const pid = /pid (\d+)/.exec(pty.output)?.[1];
  (pty.child as unknown as { destroy(): void }).destroy();
  await expect.poll(() => readdirSync('/proc').includes(pid as string), { timeout: 20_000 }).toBe(false);
  expect(readdirSync(temporary.directory)).toEqual([]);
  temporary.remove();
});

test('TERM=dumb gets the printed function', async () => {
  expect(await start([LOOP], { env: { TERM: 'dumb' }, rows: 40 }, 'return %sum')).toContain('cannot show the stepper');
  expect(pty.output).not.toContain('\x1b');
});

test('LANG=C is all ASCII, and NO_COLOR has no colour', async () => {
  await start([LOOP], { env: { LANG: 'C', NO_COLOR: '1' } });
  await pty.type(']a?', 'this help');
  expect(Buffer.byteLength(pty.output)).toBe(pty.output.length);
  expect(pty.output).not.toMatch(/[[;][39][0-7][;m]/);
});

test('CI=true and a size of 0x0 both give the usual screen', async () => {
  const usual = await start([LOOP], { env: { CI: 'true' } });
  await pty.close();
  pty = Pty.shell(`stty rows 0 cols 0; irstep ${LOOP}`);
  expect(await pty.opened()).toBe(usual);
});

test('20x5 shows one pane at a time', async () => {
  await start([LOOP], { columns: 20, rows: 5 });
  expect((await pty.type('l\t', 'phi')).split('\n').slice(1, 3)).toEqual(['   test:', '›+   int %i = phi']);
});

test('a resize in the middle of a search keeps what is typed', async () => {
  await start();
  await pty.type('/sca', '/sca');
  pty.resize(160, 50);
  await pty.until((screen) => screen.split('\n')[49].startsWith(' /sca'));
  expect((await pty.type('led\r', '%scaled 1/')).split('\n')[2]).toHaveLength(160);
});

test('a sequence split across writes is one key, Escape with a key behind it is two, and unknown keys are none', async () => {
  await start();
  for (const byte of KEY.right) {
    pty.child.write(byte);
    await pause(10);
  }
  await pty.until('step 55/');
  await pty.type(`?${KEY.escape}l\x1b[1;5P\x1b[200~`, 'step 56/');
  await pty.type('?', 'this help');
  await pty.type(KEY.escape, 'Edges');
});

test('500 keys in one write are all handled, and drawn once; then nothing is written', async () => {
  const updates = Array.from({ length: 600 }, (_, at) => furnace.define('x', 'number', [furnace.int(at + 1)]));
  await start([
    files.write(
      JSON.stringify(furnace.function(furnace.define('x', 'zero'), furnace.place('x'), furnace.pass('P'), ...updates)),
    ),
  ]);
  pty.output = '';
  expect(await pty.type('l'.repeat(500), 'step 507/')).toContain('number int 500');
  expect(pty.output.split('\x1b[1;')).toHaveLength(2);
  pty.output = '';
  await pause(500);
  expect(pty.output).toBe('');
});

test('hostile, wide and endless names leave the layout intact', async () => {
  const names = ['\x1b[2J\x1b]0;title\x07\u202e', '界'.repeat(99), 'x'.repeat(100_000)];
  const path = files.write(
    JSON.stringify({
      ...furnace.function(
        furnace.pass(names[0]),
        ...names.flatMap((name) => [furnace.define(name, 'one'), furnace.place(name)]),
      ),
      name: names.join(''),
    }),
  );
  await start([path]);
  for (const [keys, shows] of [
    ['[G', 'xxxx'],
    ['w', 'long lines wrap'],
  ]) {
    expect(await pty.type(keys, shows)).toContain('\\x1b[2J\\x1b]0;title\\x07\\u202e');
    for (let row = 2; row < 22; row++)
      expect(pty.terminal.buffer.active.getLine(row)?.getCell(79)?.getChars()).toMatch(/[│┐┤┘]/);
  }
});

test('warnings are listed, and Enter goes to their event', async () => {
  await start([
    files.write(
      JSON.stringify([
        furnace.function(furnace.define('x', 'one'), furnace.place('x')),
        { ...furnace.function(furnace.remove('y'), furnace.pass('P')), name: 'g' },
      ]),
    ),
  ]);
  await pty.type('W', 'function g, event 5');
  expect(await pty.type('\r', 'function 2/2')).toContain('step 5/6');
});

test("a partial pass shows its fragment, and the next one's diff says what it covers", async () => {
  const loop = `${dumpAfter('LICMPass', 'loop %x in function f')}\n; Loop:\nx:\n  br label %x\n`;
  await start([files.write(dumpAfter('A') + define(['ret i32 0']) + loop + dumpAfter('B') + define(['ret i32 1']))], {
    columns: 160,
    rows: 50,
  });
  expect(await pty.type('pLICM\r', 'LICMPass  pass 2/3  partial')).toContain('br label %x');
  expect(await pty.type(']', 'also covers 1 partial pass: LICMPass')).toContain('irstep run');
});

test('a printing command that takes long shows progress, and clears it', async () => {
  const gate = `${files.directory}/slow`;
  pty = Pty.shell(`(cat ${LOOP}; until [ -e ${gate}.open ]; do echo; sleep 0.1; done) | irstep list`);
  await pty.until('reading the log');
  files.write('', 'slow.open');
  expect((await pty.until('main')).split('\n')[0]).toBe('total   7 passes');
});
