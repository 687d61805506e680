import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { expectFaithful } from '../../support/go.js';
import { bodyOf, brief, replayOf } from '../../support/traces.js';

const logOf = (...dumps: [pass: string, lines: string[]][]) =>
  `compiling f\n${dumps.map(([pass, lines]) => `${pass && `  pass ${pass} begin\n  pass ${pass} end [1 ns]\n`}f func() int\n${lines.map((line) => (line.startsWith('b') ? `  ${line}\n` : `    ${line}\n`)).join('')}`).join('')}genssa f\n`;

test('the sample is read faithfully', () => expectFaithful(readFileSync('samples/sum.go.log', 'utf8')));

test('a log of Go 1.26, of the body of a range-over-func loop, is read faithfully', async () => {
  // Of Capped-range1 in test/programs/go/loops.
  const log = gunzipSync(readFileSync('test/cases/go/go-1.26-range.log.gz')).toString();
  await expectFaithful(log);
  const replay = await replayOf(log, 'loops.Capped-range1');
  const { blocks } = replay.seek('pass:1').show();
  const sum = blocks.flatMap(({ instructions }) => instructions).find(({ text }) => text.includes('= Add64'));
  expect(sum?.location).toMatchObject({ file: 'loops.go', line: 8 });
});

test('a new position is never a change, and a new order is one only after schedule', async () => {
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

test('an entry that fuse has moved down the list is still the entry', async () => {
  const [exit, branch] = [
    ['b2: <- b3', 'v3 = Neg64 <int> v1', 'Ret v3'],
    ['v2 = Com64 <int> v1', 'Plain -> b2'],
  ];
  const argument = 'v1 = Arg <int> {n}';
  const replay = await replayOf(
    logOf(
      ['', ['b1:', argument, 'Plain -> b3', ...exit, 'b3: <- b1', ...branch]],
      ['early fuse', ['b1: DEAD', 'BlockInvalid', ...exit, 'b3:', argument, ...branch]],
      ['deadcode', [...exit, 'b3:', argument, ...branch]],
    ),
  );
  expect(replay.show().blocks.map(({ name }) => name)).toEqual(['b3', 'b2']);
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

test('operands are not confused with types, strings and the temporary registers of newer releases', async () => {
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
