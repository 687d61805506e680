/** The page "Your own compiler", and the toy compiler that it is about. */
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Files, irstep } from './support/cli.js';
import { examplesOf, withOmissions } from './support/manual.js';

const PAGE = 'docs/compilers/your-own.md';

const files = new Files();
afterAll(() => files.remove());

function run(command: string) {
  const env = { ...process.env, NO_COLOR: '1', NODE: process.execPath, IRSTEP: resolve('dist/irstep.cjs') };
  const script = `irstep() { "$NODE" "$IRSTEP" "$@"; }; ${command}`;
  return spawnSync('bash', ['-c', script], { cwd: files.directory, env, encoding: 'utf8' });
}

test('its commands, run in order, print what it shows, and only the planted bug is a fault', async () => {
  symlinkSync(resolve('samples'), join(files.directory, 'samples'));
  for (const { command, output } of examplesOf(PAGE)) {
    const { stdout, stderr, status } = run(command);
    expect.soft(withOmissions(stdout, output), `${command}\n${stderr}`).toBe(output);
    expect.soft(status, command).toBe(command.startsWith('irstep check bug.') ? 1 : 0);
  }
  const profile = ['--profile', 'samples/toy/profile.json'];
  for (const [name, ...flags] of [['toy.log', ...profile], ['dumps', ...profile], ['toy.json']])
    expect(await irstep(['check', join(files.directory, name), '--strict', ...flags])).toMatchObject({
      status: 0,
      stdout: 'no faults in 1 function\n',
    });
}, 30_000);

test('the function that it quotes is in the compiler', () => {
  const quoted = /^```js\n(function .*?)^```/ms.exec(readFileSync(PAGE, 'utf8'))?.[1] ?? 'nothing is quoted';
  expect(readFileSync('samples/toy/toy.mjs', 'utf8')).toContain(quoted);
});
