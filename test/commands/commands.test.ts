import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../support/cli.js';
import { IRSTEP } from '../support/pty.js';
import { furnace } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());
const LOOP = 'samples/loop.json';
const events = JSON.parse(readFileSync(LOOP, 'utf8'))[0].events;
const stepOf = (wanted: object) =>
  1 + events.findIndex((event) => Object.entries(wanted).every(([key, value]) => event[key] === value));
const shell = (line: string) =>
  spawnSync('bash', ['-c', `irstep() { node '${IRSTEP}' "$@"; }; set -o pipefail; ${line}`], { encoding: 'utf8' });

test('the sample uses every event', () => {
  expect(new Set(events.map(({ event }) => event)).size).toBe(11);
});

test('list', async () => {
  expect(await json('list', LOOP)).toEqual([
    { name: 'total', present: true, passes: 7 },
    { name: 'double', present: false, passes: 2 },
    { name: 'main', present: true, passes: 7 },
  ]);
  expect((await irstep(['list', LOOP])).stdout).toBe('total   7 passes\ndouble  2 passes  removed\nmain    7 passes\n');
});

test('passes', async () => {
  expect((await json('passes', LOOP, '--all')).map(({ index, changed }) => changed && index)).toEqual([
    1,
    false,
    3,
    4,
    false,
    6,
    7,
  ]);
  expect((await json('passes', LOOP, '--diff'))[2]).toMatchObject({
    name: 'FoldConstants',
    added: 0,
    removed: 1,
    updated: 1,
    size: 12,
    changes: [{ kind: 'removed' }, { kind: 'updated' }],
  });
  expect((await irstep(['passes', LOOP])).stdout).toMatch(/^4 +FoldConstants +\+0 -1 ~1 +size 12$/m);
});

test('show, also when output is no terminal, and which function it chose', async () => {
  const text =
    'main void (list<int> %args)\nentry:\n   int %result = call function "total", %args, int 3\n   print %result\n   return\n';
  expect(await irstep([LOOP, '-f', 'mai'])).toEqual({ status: 0, stdout: text, stderr: 'irstep: function main\n' });
  expect(await json('show', LOOP, '-f', 'double')).toMatchObject({
    function: 'double',
    step: 12,
    signature: 'int (int %x)',
    blocks: [{ name: 'entry', instructions: [{ name: 'twice', text: 'int %twice = add %x, %x' }, { name: '1' }] }],
  });
});

test.each([
  ['start', 0],
  ['end', events.length],
  ['17', 17],
  ['pass:2', stepOf({ name: 'Inline' }) - 1],
  ['pass:inline', stepOf({ name: 'FoldConstants' }) - 1],
  ['pass:DeadCode#2', stepOf({ name: 'MergeBlocks' }) - 1],
])('the position %s is step %i', async (at, step) => {
  expect((await json('show', LOOP, '--at', at)).step).toBe(step);
});

test('diff of a step, a pass and a range', async () => {
  expect(await json('diff', LOOP)).toMatchObject({
    from: events.length - 1,
    changes: [{ kind: 'renamed', entity: 'block', before: 'test:', after: 'loop:' }],
  });
  const { stdout } = await irstep(['diff', LOOP, '--at', 'pass:FoldConstants']);
  expect(stdout.split('\n').slice(1)).toEqual([
    '  body:',
    '-   int %15 = add int 4, int 4',
    '-   int %scaled = mul %item, %15',
    '+   int %scaled = shift_left %item, int 3',
    '',
  ]);
  expect((await json('diff', LOOP, '--from', 'pass:4', '--to', 'pass:3')).changes.map(({ kind }) => kind)).toEqual([
    'added',
    'updated',
  ]);
});

test('cfg', async () => {
  expect((await irstep(['cfg', LOOP])).stdout).toBe(
    'entry -> loop\nloop -> body, done  loop 1  <- entry, body\nbody -> loop (back)  loop 1  <- loop\ndone  <- loop\n',
  );
  expect((await json('cfg', LOOP)).blocks[2]).toEqual({
    id: (await json('show', LOOP)).blocks[2].id,
    parent: null,
    name: 'body',
    successors: ['loop'],
    predecessors: ['loop'],
    reachable: true,
    idom: 'loop',
    frontier: ['loop'],
    loopDepth: 1,
  });
  expect((await json('cfg', LOOP, '-f', 'main', '--at', 'pass:4')).blocks[1]).toMatchObject({
    name: 'fail',
    reachable: false,
    idom: null,
  });
});

test('find matches the name at each step, and history follows one value through renames', async () => {
  const renamed = stepOf({ new_name: 'sum.next' });
  expect(await json('find', LOOP, '%sum.next')).toMatchObject([
    { function: 'total', step: renamed, pass: 'NameValues', role: 'renamed' },
  ]);
  expect((await json('find', LOOP, '7', '--all')).at(-1).step).toBe(renamed);
  expect((await json('find', LOOP, 'entry')).map((hit) => [hit.function, hit.pass])).toEqual([
    ['total', null],
    ['double', null],
    ['main', null],
  ]);
  expect((await json('history', LOOP, 'sum.next')).map(({ role, pass }) => [role, pass])).toEqual([
    ['added', null],
    ['updated', 'PromoteLocals'],
    ['renamed', 'NameValues'],
  ]);
  expect((await json('history', LOOP, '15')).at(-1).replacedBy).toEqual(['int 8']);
  expect(await irstep(['find', LOOP, 'scaeld'])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('near names: scaled'),
  });
  expect(await irstep(['history', LOOP, 'nothing', '--json'])).toMatchObject({ status: 1, stdout: '[]\n' });
});

test('find --text gives where text appears and disappears, and gives up on a pattern that takes for ever', async () => {
  expect((await json('find', LOOP, '--text', 'call.*dou?ble', '--all')).map(({ role, pass }) => [role, pass])).toEqual([
    ['added', null],
    ['removed', 'Inline'],
  ]);
  const slow = files.write(JSON.stringify(furnace.function(furnace.define('x', 'a'.repeat(60)), furnace.place('x'))));
  expect(await irstep(['find', slow, '--text', '(a+)+b'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('takes too long'),
  });
});

test.each([
  [['show', 'missing.json'], 'missing.json: no such file'],
  [['show', 'samples'], 'it is a directory'],
  [
    ['list', files.write('[{"name": "f", "events": [{"event" 1}]}]')],
    'line 1, column 36: bad JSON: expected ":", found "1"',
  ],
  [['list', files.write('{oops')], 'line 1, column 2: bad JSON'],
  [['show', LOOP, '-f', 'nope'], 'the functions are total, double, main'],
  [['show', LOOP, '-f', 'o'], 'fits 2 functions: total, double'],
  [['show', LOOP, '--at', '9999'], `0 to ${events.length}`],
  [['show', LOOP, '--at', '-1'], 'not a position'],
  [['show', LOOP, '--at', 'pass:8'], 'are 1 to 7'],
  [['show', LOOP, '--at', 'pass:Fold'], 'try FoldConstants'],
  [['show', LOOP, '--at', 'pass:Inline#2'], 'are 1 to 1'],
  [['show', LOOP, '--at'], 'needs a value'],
  [['show', LOOP, '--dot'], 'show takes no --dot'],
  [['show', LOOP, '--nope'], 'unknown option --nope'],
  [['shwo', LOOP], 'unknown command shwo'],
  [['find', LOOP], 'a FILE and a NAME'],
  [['list', '--strict', files.write(JSON.stringify(furnace.function(furnace.remove('x'))))], 'function f, event 5'],
  [[], 'no input'],
])('%j gets one line and status 2', async (args, message) => {
  const { status, stdout, stderr } = await irstep(args);
  expect(stderr).toMatch(/^irstep: .*\n$/);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
});

test('colour is off unless asked for, and marks the changed word', async () => {
  const args = ['diff', LOOP, '--at', 'pass:Inline'];
  expect((await irstep([...args, '--color'], { NO_COLOR: '1' })).stdout).toContain('\x1b[7m%15\x1b[27m');
  expect((await irstep([...args, '--no-color'], { FORCE_COLOR: '1' })).stdout).not.toContain('\x1b');
});

describe('control characters in a trace are escaped', () => {
  const nasty = 'a\x1b[2J\n\u202e\x9b"\\&lt;界';
  const { block, define, place, label } = furnace;
  const path = files.write(
    JSON.stringify({
      ...furnace.function(
        block(nasty),
        block('end\\'),
        furnace.pass(nasty),
        define(nasty, nasty, [label(nasty), label('end\\')]),
        place(nasty),
        furnace.remove(`${nasty}?`),
      ),
      name: nasty,
    }),
    nasty,
  );

  test.each([
    ['list'],
    ['show'],
    ['passes', '--diff'],
    ['cfg'],
    ['cfg', '--dot'],
    ['find', nasty],
    ['check'],
    ['show', '-f', 'none'],
    ['show', '--json'],
  ])('%s %s', async (command, ...rest) => {
    const { stdout, stderr } = await irstep([command, path, ...rest]);
    expect(stdout + stderr).toMatch(/a\\+(x1b|u001b)\[2J/);
    expect(stdout + stderr).not.toMatch(/(?!\n)[\p{Cc}\p{Cf}]/u);
    expect(Object.values(await irstep([command, path, ...rest], { LANG: 'C' })).join('')).toMatch(/^[\n -~]*$/);
  });

  test('JSON gives it back exactly', async () => {
    expect((await json('list', path))[0].name).toBe(nasty);
  });
});

describe('the built command', () => {
  test('--version and --help', () => {
    expect(shell('irstep --version').stdout).toBe(`${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`);
    expect(shell('irstep --help').stdout).toContain('Examples');
  });

  test.each([
    `cat ${LOOP} | irstep list`,
    `irstep list - < ${LOOP}`,
    `irstep list <(gzip < ${LOOP})`,
    `f=${files.directory}/fifo; mkfifo $f; cat ${LOOP} > $f & irstep list $f`,
  ])('%s', (line) => {
    expect(shell(line)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^total {3}7 passes/), stderr: '' });
  });

  const faults = Array.from({ length: 3000 }, (_, at) => [
    furnace.define(`x${at}`, 'use', [furnace.value('nothing')]),
    furnace.place(`x${at}`),
  ]);
  const manyFaults = files.write(JSON.stringify(furnace.function(...faults.flat())));

  test.each([
    ['check samples/buggy.json', 1],
    [`check ${manyFaults}`, 1],
    [`check ${manyFaults} --json 2>&1`, 1],
    [`find ${manyFaults} --text use --all`, 0],
    [`find ${LOOP} nothing --json`, 1],
    [`history ${LOOP} nothing 2>&1`, 1],
    ['show no-such-file 2>&1', 2],
  ])('a closed pipe does not lose the status of command %#', (command, status) => {
    expect(shell(`(sleep 0.2; irstep ${command}) | true`).status).toBe(status);
  });

  test('a closed pipe ends the command quietly', () => {
    expect(shell('(sleep 0.2; irstep passes samples/sum.go.log -f sum --diff) | true')).toMatchObject({
      status: 0,
      stderr: '',
    });
  });
});

test("a pass may be named with dashes, as opt's options name it", async () => {
  const diffAt = (name: string) => json('diff', 'samples/score.llvm.log', '-f', 'score', '--at', `pass:${name}`);
  expect(await diffAt('simplify-cfg')).toEqual(await diffAt('SimplifyCFGPass'));
  expect(await diffAt('early-cse')).toEqual(await diffAt('EarlyCSEPass'));
});
