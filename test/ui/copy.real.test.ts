import { afterAll, afterEach, expect, test } from 'vitest';
import { Files } from '../support/cli.js';
import { clipboardAfter } from '../support/clipboard.js';
import { isInstalled } from '../support/compilers.js';
import { define, logOfBodies } from '../support/logs.js';
import { IRSTEP, Pty } from '../support/pty.js';
import { available } from '../support/traces.js';

const files = new Files();
let pty: Pty | undefined;
afterEach(async () => {
  await pty?.close();
  pty = undefined;
});
afterAll(() => files.remove());

function copiedBy(line: string, keys: string) {
  pty = Pty.shell(line, { env: { SCREENDIR: files.directory } });
  return clipboardAfter(pty, keys);
}

test.runIf(available('TOOLS', 'clang-19', isInstalled('clang-19')))('for run, Y gives the compile', async () => {
  const compile = `clang-19 -O1 '-DA=a b' -c ${files.write('int f(int x) { return x; }', 'x.c')} -o /dev/null`;
  const command = await copiedBy(`irstep run --save ${files.directory}/x.log -- ${compile}`, 'Y');
  expect(command).toBe(`irstep run -f f -- ${compile}`);
});

for (const [name, prefix] of [
  ['tmux', `tmux -S ${files.directory}/socket -f /dev/null new`],
  ['screen', 'screen -c /dev/null'],
])
  test.runIf(available('TOOLS', name, isInstalled(name)))(
    `a copy gets through ${name} as it is set up by default`,
    async () => {
      const lines = Array.from({ length: 200 }, (_, at) => `call void @g${at}()`);
      const text = await copiedBy(`${prefix} node ${IRSTEP} ${files.write(logOfBodies(lines))}`, 'yy');
      expect(text).toBe(define(lines));
    },
  );
