import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { escapeArguments } from '../../source/cli/escape-arguments.js';
import { COMMANDS } from '../../source/cli/table.js';
import { Files, irstep } from '../support/cli.js';
import { commandRunner } from '../support/command-lines.js';

const files = new Files();
afterAll(() => files.remove());

describe('an odd command line does what it did in release 0.1.0', () => {
  const run = commandRunner(files);
  // Each line has the arguments, and the status and output that the release gave.
  const cases = readFileSync('test/cases/command-lines.jsonl', 'utf8').trimEnd().split('\n');
  test.each(cases.map((line) => JSON.parse(line)).map(({ args, ...result }) => [args, result]))(
    '%j',
    (args, result) => {
      expect(run(args)).toEqual(result);
    },
  );
});

test.each(['diff x.log -f main --from=pass:3 --to end --json', 'run --save x.log -- clang -O2 -c x.c'])(
  'meow is given "%s" unchanged',
  (line) => {
    expect(escapeArguments(line.split(' '), (command) => command === 'run')).toEqual(line.split(' '));
  },
);

describe('the help', () => {
  const manual = readFileSync('docs/reference/commands.md', 'utf8');
  const documented = [...manual.matchAll(/^\| `(irstep ([a-z]+) [^`]*)`/gm)].map(([, usage, name]) => ({
    usage,
    name,
  }));

  test('has the commands that the manual has', () => {
    expect(new Set(COMMANDS.flatMap(({ name }) => name ?? []))).toEqual(new Set(documented.map(({ name }) => name)));
  });

  test.each(documented)('explains the options of $usage', async ({ name, usage }) => {
    const { status, stdout } = await irstep([name, '--help']);
    expect(status).toBe(0);
    expect(stdout).toMatch(new RegExp(`^irstep ${name}: [^]*\nExamples\n.*irstep ${name} `));
    for (const flag of usage.match(/--?[a-z]+/g) ?? []) expect(stdout).toMatch(new RegExp(`^  ${flag}\\b`, 'm'));
    const overview = (await irstep(['--help'])).stdout;
    expect(overview).toContain(`\n  irstep ${name} `);
    expect(stdout + overview).not.toMatch(/.{81}/);
  });

  test('of a command leaves out the options of others', async () => {
    expect((await irstep(['show', '-h'])).stdout).not.toMatch(/--dot|--from|--save/);
  });
});

test('the launcher starts the small bundle only for what cannot open the stepper', () => {
  const printing = JSON.parse(readFileSync('dist/printing.json', 'utf8'));
  expect(printing).toEqual(expect.arrayContaining(['list', 'show', 'check', 'completion', '--help', '--version']));
  expect(printing).not.toContain('run');
});
