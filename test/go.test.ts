import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Replay } from '../source/index.js';
import { byBreadth } from './support/breadth.js';
import { Files, irstep } from './support/cli.js';
import { isInstalled } from './support/compilers.js';
import { available, bodyOf, brief, open, replayOf } from './support/traces.js';

const files = new Files();
afterAll(() => files.remove());

/** Go's own lines and predecessors at every dump, and nothing for `check` to find. */
async function expectFaithful(log: string) {
  const trace = await open(log);
  const replay = new Replay(trace.timeline());
  const dumps = log.split(/^ {2}pass .* end .*\n/m).slice(1);
  expect(dumps.length).toBeGreaterThan(40);
  expect(replay.timeline.passes).toHaveLength(dumps.length);
  for (const [index, dump] of dumps.entries()) {
    const lines = dump
      .split(/^(?: {2}pass |genssa )/m)[0]
      .split('\n')
      .filter((line) => line.startsWith('  '));
    const flow = replay.seek(`pass:${index + 1}`).controlFlow();
    const wanted = lines.map((line) =>
      line.startsWith('    ')
        ? line.trim()
        : [...new Set(line.match(/b\d+/g)?.slice(1))].sort().join() + line.split(':')[0],
    );
    const got = replay
      .show()
      .blocks.flatMap(({ name, instructions }, at) => [
        `${flow[at].predecessors.sort().join()}  ${name}`,
        ...instructions.map(({ text }) => text),
      ]);
    expect(got).toEqual(wanted);
  }
  expect([replay.check(), trace.problems]).toEqual([[], []]);
}

const logOf = (...dumps: [pass: string, lines: string[]][]) =>
  `compiling f\n${dumps.map(([pass, lines]) => `${pass && `  pass ${pass} begin\n  pass ${pass} end [1 ns]\n`}f func() int\n${lines.map((line) => (line.startsWith('b') ? `  ${line}\n` : `    ${line}\n`)).join('')}`).join('')}genssa f\n`;

test('the sample is read faithfully', () => expectFaithful(readFileSync('samples/sum.go.log', 'utf8')));

test('positions and order are no changes before schedule, and order is after it', async () => {
  const [a, b] = ['v1 = Const64 <int> [1]', 'v2 = Neg64 <int> v1'];
  const replay = await replayOf(
    logOf(
      ['', ['b1:', `(3) ${a}`, `(4) ${b}`, 'Ret v2']],
      ['shuffle', ['b1:', `(+4) ${b}`, `(-3) ${a}`, 'Ret v2']],
      ['schedule', ['b1:', `(-3) ${a}`, `(+4) ${b}`, 'Ret v2']],
    ),
  );
  expect(replay.diff('pass:1').map(({ kind }) => kind)).toEqual(['moved']);
  expect(replay.seek('pass:1').diff(1)).toEqual([]);
  expect(bodyOf(replay)).toEqual(['b1:', ` (+4) ${b}`, ` (-3) ${a}`, ' Ret v2']);
  expect(replay.check()).toEqual([]);
});

test('a reused number is a new value, and a value rewritten in place is not', async () => {
  const replay = await replayOf(
    logOf(
      ['', ['b1:', '(3) v1 = Const64 <int> [1]', '(4) v2 = Neg64 <int> v1', '(9) v3 = SP <uintptr> DEAD', 'Ret v2']],
      ['lower', ['b1:', '(3) v1 = MOVQconst <int> [1]', '(4) v3 = Copy <int> v1', '(4) v2 = NEGQ <int> v3', 'Ret v2']],
    ),
  );
  expect(brief(replay.diff(1)).sort()).toEqual([
    'added (4) v3 = Copy <int> v1',
    'removed (9) v3 = SP <uintptr> DEAD',
    'updated (3) v1 = MOVQconst <int> [1]',
    'updated (4) v2 = NEGQ <int> v3',
  ]);
});

test("a phi's operands are tied to the predecessors, in their order", async () => {
  const diamond = (predecessors: string) => [
    'b1:',
    'v1 = Arg <bool> {c}',
    'If v1 -> b2 b3 (likely)',
    'b2: <- b1',
    'v2 = Const64 <int> [1]',
    'Plain -> b3',
    `b3: <- ${predecessors}`,
    'v3 = Phi <int> v1 v2',
    'Ret v3',
  ];
  expect((await replayOf(logOf(['', diamond('b1 b2')], ['swap', diamond('b2 b1')]))).check()).toMatchObject([
    { code: 'not-dominated', pass: { name: 'swap' } },
  ]);
});

test('operands are told from types, strings and the temporary registers of newer releases', async () => {
  const lines = [
    'b1:',
    '(1) v1 = ConstString <string> {"a} v9 (x"}',
    '(1) v2 = Load <struct { v7 <-chan v1.T }> v1 : AX tmp=CX (v8[int])',
    'Ret v2',
  ];
  const replay = await replayOf(logOf(['', lines]));
  expect(replay.check()).toEqual([]);
  expect(replay.find('v1').map(({ role }) => role)).toEqual(['added']);
  expect(['v7', 'v8', 'v9'].flatMap((name) => replay.find(name))).toEqual([]);
});

describe.runIf(available('TOOLS', 'go', isInstalled('go')))('irstep run -- go build', () => {
  const FUNCTIONS = [
    ['compress/flate', '(*decompressor).huffmanBlock'],
    ['fmt', '(*pp).doPrintf'],
    ['time', 'Time.AppendFormat'],
  ];

  test.each(byBreadth(FUNCTIONS.slice(0, 1), FUNCTIONS))('%s: %s is read faithfully', async (path, name) => {
    const log = `${files.directory}/saved.log`;
    expect((await irstep(['run', '--save', log, '-f', name, '--', 'go', 'build', path])).status).toBe(0);
    await expectFaithful(readFileSync(log, 'utf8'));
  });

  test('works a second time, and leaves no ssa.html', async () => {
    for (const _ of [1, 2]) {
      const { stdout } = await irstep([
        'run',
        '-f',
        'sum',
        '--',
        'go',
        'build',
        '-o',
        `${files.directory}/sum`,
        'samples/src/sum.go',
      ]);
      expect(stdout).toMatch(/^sum {2}\d\d passes\n$/);
    }
    expect([...readdirSync('.'), ...readdirSync('samples/src')]).not.toContain('ssa.html');
  });
});
