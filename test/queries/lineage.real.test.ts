import { expect, test } from 'vitest';
import { irstep, json } from '../support/cli.js';
import { goUnderTest } from '../support/go.js';
import { has, Project } from '../support/tools.js';

const SOURCES = {
  'x.c':
    'int sum(const int *a, int n) {\n  int s = 0;\n  for (int i = 0; i < n; i++)\n    s += a[i] / 7;\n  return s;\n}\n',
  'x.rs': '#[no_mangle]\npub fn sum(a: &[i32], i: usize) -> i32 {\n    a[i] / 7\n}\n',
  'x.go':
    'package main\n\n//go:noinline\nfunc sum(a []int32, i int) int32 {\n\treturn a[i] / 7\n}\n\nfunc main() { println(sum(nil, 0)) }\n',
};

interface Entry {
  role: string;
  text: string;
  guess: boolean;
}

/** Compiles, and gives the life of the first line of assembly that matches. */
async function compiled(command: string): Promise<(pattern: RegExp) => Promise<Entry[]>> {
  const project = new Project(SOURCES);
  const log = project.path('log');
  const { status, stderr } = await irstep([
    'run',
    '--save',
    log,
    '-f',
    'sum',
    '--',
    'env',
    '-C',
    project.directory,
    ...command.split(' '),
  ]);
  expect(status, stderr).toBe(0);
  const lines: { line: number; text: string }[] = (await json('show', log, '--asm', '-f', 'sum')).assembly;
  return (pattern) =>
    json(
      'history',
      log,
      '--asm',
      String(lines.find(({ text }) => pattern.test(text))?.line),
      '-f',
      'sum',
      '--source-root',
      project.directory,
    );
}

function expectDivision(life: Entry[], division: RegExp, isGuess: boolean) {
  expect(life[0]).toMatchObject({ role: 'source', text: expect.stringContaining('a[i] / 7'), guess: false });
  expect(life.find(({ text, role }) => role === 'added' && division.test(text))?.guess).toBe(isGuess);
}

test.runIf(has('gcc'))(
  "GCC's multiplication is from the division, and its load from the load",
  async () => {
    const lifeOf = await compiled('gcc -O2 -c x.c');
    expectDivision(await lifeOf(/mul/), /= _\d+ \/ 7;/, false);
    const load = await lifeOf(/\(%rdi\), %[er]|ldr/);
    expect(load.some(({ text, guess }) => /_\d+ = (?:MEM\[|\*)/.test(text) && !guess)).toBe(true);
  },
  120_000,
);

test.runIf(has('rustc'))(
  "rustc's multiplication is from the sdiv",
  async () => {
    expectDivision(await (await compiled('rustc -O --crate-type lib x.rs'))(/mul/), /= sdiv i32/, false);
  },
  120_000,
);

test.runIf(goUnderTest().hasGo)(
  "Go's multiplication is from the Div32, as a guess: its locations have no column",
  async () => {
    expectDivision(await (await compiled('go build -o x x.go'))(/MUL/), /= Div32/, true);
  },
  120_000,
);
