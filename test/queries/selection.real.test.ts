import { expect, test } from 'vitest';
import { irstep, json } from '../support/cli.js';
import { judgeSelection, SELECTION_TOOLS, type SelectionTally } from '../support/selection-oracle.js';
import { has, Project } from '../support/tools.js';

const SOURCE = `int g(int);
int sum(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    if (a[i] < 0)
      s += g(a[i]);
    else
      s += a[i] / 7;
  }
  return s;
}
`;

const FLAGS = ['--target=x86_64-linux-gnu', '-O2'];
const hasTools = SELECTION_TOOLS.every((tool) => has(tool));

test.runIf(hasTools)(
  'the links across selection are those that debugify shows',
  async () => {
    const project = new Project({ 'x.c': SOURCE });
    const tally: SelectionTally = new Map();
    await judgeSelection(tally, project.path('x.c'), FLAGS, project.directory);
    for (const link of ['certain', 'same place among the phis', 'same opcode and block']) {
      expect(tally.get(link)?.right, link).toBeGreaterThan(0);
      expect(tally.get(link)?.wrong, link).toBe(0);
    }
  },
  120_000,
);

test.runIf(hasTools)(
  "the prologue has no source line, and nor has a phi's constant, which names the phi",
  async () => {
    const project = new Project({ 'x.c': SOURCE });
    const log = project.path('log');
    await irstep([
      'run',
      '--save',
      log,
      '--',
      'clang-22',
      ...FLAGS,
      '-c',
      project.path('x.c'),
      '-o',
      project.path('x.o'),
    ]);
    const lines: { line: number; text: string }[] = (await json('show', log, '--asm', '-f', 'sum')).assembly;
    const push = lines.find(({ text }) => text.includes('pushq'));
    const prologue = await json('history', log, '--asm', String(push?.line), '-f', 'sum');
    expect(prologue[0]).toMatchObject({ role: 'added', text: expect.stringContaining('frame-setup') });
    const zero = lines.find(({ text }) => text.includes('xorl'));
    const [first] = await json('history', log, '--asm', String(zero?.line), '-f', 'sum');
    expect(first).toMatchObject({ role: 'added', origin: { guess: true, text: expect.stringMatching(/phi .*\[ 0,/) } });
  },
  120_000,
);
