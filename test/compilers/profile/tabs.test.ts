import { expect, test } from 'vitest';
import { irstep } from '../../support/cli.js';
import { Project } from '../../support/tools.js';

const PROFILE = {
  banner: '^> (.+)',
  function: '^fn (\\w+)',
  definition: '%(\\w+) =',
  reference: '%(\\w+)',
  strip: '#.*',
};
const dump = (opcode: string) => `fn f\n\t%a = ${opcode}\t1\t# one\n\tret\t%a\n`;

test("show prints a compiler's tabs, and diff lays them out", async () => {
  const project = new Project({ 'p.json': JSON.stringify(PROFILE), log: `> a\n${dump('neg')}> b\n${dump('not')}` });
  const run = (command: string) =>
    irstep([command, project.path('log'), '--at', 'pass:b', '--profile', project.path('p.json')]);
  expect((await run('show')).stdout).toBe(dump('not'));
  expect((await run('diff')).stdout).toMatch(/\+ +%a = not +1 +# one/);
});
