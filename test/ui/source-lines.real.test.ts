import { afterAll, expect, test } from 'vitest';
import { Files, irstep, json } from '../support/cli.js';
import { Pty } from '../support/pty.js';
import { has } from '../support/tools.js';

const files = new Files();
afterAll(() => files.remove());

test.each(['clang-19', 'clang-22'].filter((clang) => has(clang)))(
  '%s: one command and four keys tell what became of a line',
  async (clang) => {
    const pty = Pty.irstep(['run', '--', clang, '-O2', '-c', 'samples/src/queue.c', '-o', '/dev/null']);
    await pty.until('Function');
    await pty.type('/:6\r', 'uses replaced with false');
    await pty.close();
  },
);

test.runIf(has('go'))('the history of a Go line has the pass that proves its bounds check', async () => {
  const program =
    'package main\n\nfunc at(s []int, i uint) int {\n\tif i >= uint(len(s)) {\n\t\treturn 0\n\t}\n\treturn s[i]\n}\n\nfunc main() { println(at(nil, 1)) }\n';
  const log = `${files.directory}/go.log`;
  await irstep([
    'run',
    '--save',
    log,
    '-f',
    'at',
    '--',
    'go',
    'build',
    '-o',
    '/dev/null',
    files.write(program, 'bounds.go'),
  ]);
  expect((await json('history', log, 'bounds.go:7')).map(({ pass }) => pass)).toContain('prove');
});
