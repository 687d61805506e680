import { expect, onTestFinished, test } from 'vitest';
import { DRIVERS, FORMATS } from '../../source/compilers/index.js';
import { irstep, json } from '../support/cli.js';
import { Project } from '../support/tools.js';
import { toy } from './toy.js';

const dump = (pass: string, ...lines: string[]) =>
  `== after ${pass} on f\nfunc(r0)\nb0:\n${lines.map((line) => `  ${line}\n`).join('')}end\n`;
const LOG =
  dump('parse', 'r1 = neg r0', 'r2 = mul r0, 2', 'ret r2') +
  dump('dce', 'r1 = mul r0, 2', 'ret r1') +
  dump('fold', 'r1 = add r0, r0', 'ret r1');

/** Stands in for the compiler's entry in `compilers/index.ts`. */
function register(list: readonly unknown[], entry: unknown) {
  (list as unknown[]).push(entry);
  onTestFinished(() => void (list as unknown[]).pop());
}

test('a compiler needs only its own code and an entry in the list, to be run and read', async () => {
  register(FORMATS, toy.format);
  register(DRIVERS, toy.drivers?.[0]);
  const project = new Project({ toyc: `#!/bin/sh\n[ "$1" != --dump ] || printf '${LOG}' >&2\n` });
  const log = project.path('toy.log');
  expect(await irstep(['run', '--save', log, '--', project.path('toyc'), 'x.toy'])).toEqual({
    status: 0,
    stdout: 'f  3 passes\n',
    stderr: '',
  });
  const changesOf = async (pass: string) => (await json('diff', log, '--at', `pass:${pass}`)).changes;
  // The renumbering of r2 is no change.
  expect(await changesOf('dce')).toMatchObject([{ kind: 'removed', before: expect.stringContaining('neg r0') }]);
  expect((await changesOf('fold')).map(({ after }) => after)).toContain('r1 = add r0, r0');
});
