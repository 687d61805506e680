import { readFileSync } from 'node:fs';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { Files } from '../support/cli.js';
import { isInstalled } from '../support/compilers.js';
import { IRSTEP, KEY, Pty } from '../support/pty.js';
import { available } from '../support/traces.js';

const LOOP = 'samples/loop.json';
const files = new Files();
let pty: Pty;
afterEach(() => pty?.close());
afterAll(() => files.remove());

test.runIf(available('TOOLS', 'tmux', isInstalled('tmux')))('the screen is the same inside tmux', async () => {
  pty = Pty.irstep([LOOP]);
  await pty.opened();
  const direct = await pty.type(`]]${KEY.down}lll`, 'FoldConstants');
  await pty.close();
  pty = new Pty('tmux', [
    '-S',
    `${files.directory}/tmux`,
    '-f',
    files.write('set -g status off\nset -g destroy-unattached on\n'),
    'new',
    `node ${IRSTEP} ${LOOP}`,
  ]);
  await pty.until('quit');
  expect(await pty.type(`]]${KEY.down}lll`, (screen) => screen === direct)).toBe(direct);
});

describe.runIf(available('TOOLS', 'screen', isInstalled('screen')))('GNU screen with no alternate screen', () => {
  test.each(['q', '\x03', '\x1a', 'SIGTERM'])('is left with a clean prompt after %j', async (ending) => {
    const settings = files.write('altscreen off\nstartup_message off\nautodetach off\ndefflow off\n');
    const sockets = new Files();
    const pidFile = `${sockets.directory}/pid`;
    pty = new Pty('screen', ['-c', settings, 'env', 'PS1=ready:', 'bash', '--norc', '-i'], {
      env: { SCREENDIR: sockets.directory },
    });
    await pty.until('ready:');
    pty.child.write(`sh -c 'echo $$ >${pidFile}; exec node ${IRSTEP} ${LOOP}'\r`);
    await pty.opened();
    if (ending.startsWith('SIG')) process.kill(Number(readFileSync(pidFile, 'utf8')), ending);
    else pty.child.write(ending);
    await pty.until('ready:');
    const left = await pty.settled();
    // A stopped job makes the shell refuse the first exit.
    pty.child.write('exit\rexit\r');
    await pty.exited;
    sockets.remove();
    expect(left.trim()).toMatch(/^(?:(?:Terminated|.*Stopped[^│]*)\n)?ready:$/);
  });
});
