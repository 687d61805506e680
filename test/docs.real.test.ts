import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Files } from './support/cli.js';
import { isInstalled } from './support/compilers.js';
import { examplesOf, withOmissions } from './support/manual.js';

// The guide's pass numbers are those of these releases, for x86-64.
const hasGuideTools = process.arch === 'x64' && ['clang-19', 'clang-22', 'opt-22'].every(isInstalled);

test.runIf(hasGuideTools)('the commands of the guide, run in order, print what it shows', () => {
  const files = new Files();
  onTestFinished(() => files.remove());
  symlinkSync(resolve('samples'), join(files.directory, 'samples'));
  const env = { ...process.env, NO_COLOR: '1', NODE: process.execPath, IRSTEP: resolve('dist/irstep.cjs') };
  const examples = examplesOf('docs/guide.md');
  expect(examples).not.toEqual([]);
  for (const { command, output } of examples) {
    const script = `irstep() { "$NODE" "$IRSTEP" "$@"; }; ${command}`;
    const { stdout, stderr } = spawnSync('bash', ['-c', script], { cwd: files.directory, env, encoding: 'utf8' });
    expect.soft(withOmissions(stdout, output), `${command}\n${stderr}`).toBe(output);
  }
});
