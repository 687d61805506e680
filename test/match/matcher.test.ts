import { afterAll, expect, test } from 'vitest';
import { openTrace, Replay } from '../../source/index.js';
import { Files, irstep } from '../support/cli.js';
import { directoryOf } from '../support/gcc-cases.js';
import { define, dumpAfter, logOfBodies } from '../support/logs.js';
import * as mlir from '../support/mlir-written.js';
import { bodyOf, brief, replayOf } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

async function changesBetween(before: string[], later: string[]) {
  const replay = await replayOf(logOfBodies(before, later));
  expect(
    bodyOf(replay)
      .slice(1)
      .map((line) => line.trim()),
  ).toEqual(later);
  return brief(replay.diff('pass:1'));
}

const WITH_DEAD = ['%2 = mul i32 %0, 3', '%3 = add i32 %0, 1', 'br label %4', '4:', '%5 = shl i32 %3, 2', 'ret i32 %5'];
const WITHOUT = ['%2 = add i32 %0, 1', 'br label %3', '3:', '%4 = shl i32 %2, 2', 'ret i32 %4'];

test('a deletion that renumbers all the rest is one change and one quiet event', async () => {
  expect(await changesBetween(WITH_DEAD, WITHOUT)).toEqual(['removed %2 = mul i32 %0, 3']);
  const { timeline } = await replayOf(logOfBodies(WITH_DEAD, WITHOUT));
  expect(timeline.events.slice(timeline.passes[1].from).map(({ type, quiet }) => [type, quiet])).toEqual([
    ['pass', true],
    ['renumber', true],
    ['remove', false],
  ]);
});

test('a removed value whose number was reused is shown as %old.N', async () => {
  const { stdout } = await irstep(['diff', files.write(logOfBodies(WITH_DEAD, WITHOUT)), '--at', 'pass:2']);
  expect(stdout).toContain('-   %old.2 = mul i32 %0, 3');
});

test('a reused number has the history of the value that has it at the position asked about', async () => {
  const replay = await replayOf(logOfBodies(WITH_DEAD, WITHOUT));
  expect(replay.history('2').map(({ role, text }) => `${role} ${text}`)).toEqual(['added %3 = add i32 %0, 1']);
  expect(
    replay
      .seek('pass:1')
      .history('%2')
      .map(({ role, text }) => `${role} ${text}`),
  ).toEqual(['added %2 = mul i32 %0, 3', 'removed %2 = mul i32 %0, 3']);
});

test('identical lines are told apart by their users', async () => {
  const slots = [
    '%2 = alloca i32',
    '%3 = alloca i32',
    '%4 = alloca i32',
    'store i32 1, ptr %2',
    'store i32 2, ptr %3',
    'store i32 3, ptr %4',
    'ret i32 0',
  ];
  const fewer = ['%2 = alloca i32', '%3 = alloca i32', 'store i32 2, ptr %2', 'store i32 3, ptr %3', 'ret i32 0'];
  expect(await changesBetween(slots, fewer)).toEqual(['removed %2 = alloca i32', 'removed store i32 1, ptr %2']);
});

test('a hoisted instruction is moved, and reordered blocks are not rewritten', async () => {
  const before = ['br label %2', '2:', '%3 = mul i32 %0, 7', 'br label %4', '4:', 'ret i32 %3'];
  expect(
    await changesBetween(before, ['%2 = mul i32 %0, 7', 'br label %3', '3:', 'br label %4', '4:', 'ret i32 %2']),
  ).toEqual(['moved %2 = mul i32 %0, 7']);
  const swapped = await changesBetween(before, [
    'br label %3',
    '2:',
    'ret i32 %4',
    '3:',
    '%4 = mul i32 %0, 7',
    'br label %2',
  ]);
  expect(swapped).toEqual([expect.stringMatching(/^moved \d:$/)]);
});

test('real names decide identity, and a new one is a rename', async () => {
  const before = ['%x = add i32 %0, 1', '%y = add i32 %0, 1', '%z = mul i32 %y, %y', 'ret i32 %z'];
  expect(await changesBetween(before, ['%y = add i32 %0, 1', '%w = mul i32 %y, %y', 'ret i32 %w'])).toEqual([
    'removed %x = add i32 %0, 1',
    'renamed %w = mul i32 %y, %y',
  ]);
});

test('dropping an argument changes the signature and nothing else', async () => {
  const replay = await replayOf(
    dumpAfter('A') +
      define(['%3 = add i32 %1, 1', 'ret i32 %3'], 'f', 'i32 %0, i32 %1') +
      dumpAfter('B') +
      define(['%2 = add i32 %0, 1', 'ret i32 %2']),
  );
  expect(brief(replay.diff('pass:1'))).toEqual(['updated define i32 @f(i32 %0)']);
});

test.each([
  ['a constant', 'ret i32 4', ['4']],
  ['a value', 'ret i32 %0', ['%0']],
])('history says that the uses were replaced with %s', async (_, ret, replacedBy) => {
  const replay = await replayOf(logOfBodies(['%2 = add i32 2, 2', 'ret i32 %2'], [ret]));
  expect(replay.seek('pass:1').history('2').at(-1)).toMatchObject({
    role: 'removed',
    pass: { name: 'P2' },
    replacedBy,
  });
});

test.each([
  ['calls', (size: number) => [...Array(size).fill('call void @g()'), 'ret i32 0'], 3],
  [
    'a chain',
    (size: number) => [
      ...Array.from({ length: size }, (_, at) => `%${at + 2} = add i32 %${at && at + 1}, 1`),
      `ret i32 %${size + 1}`,
    ],
    4,
  ],
  [
    'blocks',
    (size: number) => [
      ...Array.from({ length: size }, (_, at) => [`br label %${at + 2}`, `${at + 2}:`]).flat(),
      'ret i32 0',
    ],
    7,
  ],
])('20,000 identical lines (%s) less three give a diff of a few', async (_, body, most) => {
  const changes = await changesBetween(body(20_000), body(19_997));
  expect(changes.length).toBeGreaterThanOrEqual(3);
  expect(changes.length).toBeLessThanOrEqual(most);
});

/** Turns each `%_name` and `_name:` into the number that LLVM would give it. */
function numbered(lines: string[]) {
  const names = lines.flatMap((line) => /^%?(_\w+)(?::| =)/.exec(line)?.[1] ?? []);
  return lines.map((line) => line.replace(/\b_\w+/g, (name) => String(names.indexOf(name) + 2)));
}

const calls = (...names: string[]) => names.map((name) => `call void @${name}()`);

test('an unrelated instruction in the place of a deleted one is a removal and an addition', async () => {
  const around = (line: string) => [...calls('a'), line, ...calls('b'), 'ret i32 0'];
  expect(await changesBetween(around('store i32 1, ptr @p'), around('fence seq_cst'))).toEqual([
    'removed store i32 1, ptr @p',
    'added fence seq_cst',
  ]);
});

test('reordered chains with identical first lines are told apart by their last lines', async () => {
  const chain = (name: string) => [
    `%_${name}1 = load i32, ptr @in`,
    `%_${name}2 = add i32 %_${name}1, 1`,
    `%_${name}3 = mul i32 %_${name}2, 2`,
    `call void @${name}(i32 %_${name}3)`,
  ];
  const chains = (order: string) => [...[...order].flatMap(chain), 'ret i32 0'];
  const [before, later] = [chains('abcde'), chains('cdeab')];
  const replay = await replayOf(logOfBodies(numbered(before), numbered(later)));
  const idsOfD = (position: string, lines: string[]) => {
    const { instructions } = replay.seek(position).show().blocks[0];
    return chain('d').map((line) => instructions[lines.indexOf(line)].id);
  };
  expect(idsOfD('pass:2', later)).toEqual(idsOfD('pass:1', before));
});

test('two calls that have only their opcode and their block in common are different calls', async () => {
  expect(
    await changesBetween([...calls('old', 'a', 'b', 'c'), 'ret i32 0'], [...calls('a', 'b', 'new', 'c'), 'ret i32 0']),
  ).toEqual(['removed call void @old()', 'added call void @new()']);
});

test('an instruction whose constant changes is updated, and its users are not', async () => {
  const adding = (amount: number) => [`%2 = add i32 %0, ${amount}`, '%3 = mul i32 %2, %2', 'ret i32 %3'];
  expect(await changesBetween(adding(1), adding(2))).toEqual(['updated %2 = add i32 %0, 2']);
});

test('an instruction that takes the position and users of another, with a new opcode, is an update', async () => {
  const doubling = (how: string) => [...calls('a'), `%2 = ${how}`, 'ret i32 %2'];
  expect(await changesBetween(doubling('mul i32 %0, 2'), doubling('shl i32 %0, 1'))).toEqual([
    'updated %2 = shl i32 %0, 1',
  ]);
});

test('a line with no operands and no users is followed far from where it stood', async () => {
  const others = calls(...'abcdefghijklmnop');
  expect(
    await changesBetween(['fence seq_cst', ...others, 'ret i32 0'], [...others, 'fence seq_cst', 'ret i32 0']),
  ).toEqual(['moved fence seq_cst']);
});

test('of two copies of a line, the survivor is identified by its neighbours', async () => {
  const load = (name: string) => `%_${name} = load i32, ptr @in`;
  const before = [...calls('a'), load('a'), ...calls('x', 'y', 'b'), load('b'), 'ret i32 0'];
  const later = [...calls('a'), load('a'), ...calls('b'), 'ret i32 0'];
  expect(await changesBetween(numbered(before), numbered(later))).toEqual([
    'removed call void @x()',
    'removed call void @y()',
    'removed %3 = load i32, ptr @in',
  ]);
});

test('when CSE merges two equal instructions, the location shows which one survived', async () => {
  const add = (name: string, line: number) => `${name} = add i32 %0, 1, !dbg !${line} ; x.c:${line}:1`;
  const before = [add('%2', 5), add('%3', 6), 'ret i32 %3'];
  const replay = await replayOf(logOfBodies(before, [add('%2', 5), 'ret i32 %2']));
  expect(brief(replay.diff('pass:1'))).toEqual(['removed %3 = add i32 %0, 1', 'updated ret i32 %2']);
});

test('a GIMPLE store that is rewritten and moved is followed by its location', async () => {
  const dump = (...lines: string[]) =>
    `\n;; Function g (g, funcdef_no=0, decl_uid=1)\n\nvoid g ()\n{\n  <bb 2> :\n  ${lines.join('\n  ')}\n  return;\n\n}\n`;
  const others = ['[x.c:3:1] a ();', '[x.c:4:1] b ();'];
  const directory = directoryOf(files, {
    'x.c.021t.ssa': dump('[x.c:2:1] p = 1;', ...others),
    'x.c.034t.ccp1': dump(...others, '[x.c:2:1] q = 2;'),
  });
  const replay = new Replay((await openTrace(directory)).timeline()).seek('end');
  expect(brief(replay.diff('pass:1'))).toEqual(['updated q = 2;']);
});

/** The changes that one MLIR pass makes to the body of a function. */
async function loweringOf(before: string[], after: string[]) {
  const dumps = [before, after].map((body, at) =>
    mlir.dumpAfter(`P${at} (p${at})`, mlir.op('func.func @f(%a: i32)', ...body, 'return')),
  );
  return (await replayOf(dumps.join(''), 'f')).diff('pass:1');
}

test('MLIR constants that are reordered and given a layout are followed by their values', async () => {
  const constants = (values: number[], layout: string) =>
    values.map((value, at) => `%${at} = arith.constant dense<${value}> : tensor<4xi32, #x.${layout}>`);
  const changes = await loweringOf(constants([1, 2, 3], 'rows'), constants([3, 2, 1], 'columns'));
  const valueIn = (line: string | null) => /dense<(\d)>/.exec(line ?? '')?.[1];
  expect(changes.map(({ before, after }) => `${valueIn(before)}${valueIn(after)}`)).toEqual(['33', '22', '11']);
});

test('if a lowering swaps two operations, the one that now comes first keeps its identity', async () => {
  const changes = await loweringOf(['%0 = x.load %a', '%1 = x.mul %a'], ['%0 = y.mul %a', '%1 = y.load %a']);
  expect(changes.find(({ kind }) => kind === 'updated')).toMatchObject({ before: '%1 = x.mul %a' });
});
