import { expect, test } from 'vitest';
import { quotations } from '../../source/compilers/gcc/quotations.js';
import { instructionsOf } from '../../source/ir/state.js';
import { ancestorsAt, lifeOf } from '../../source/queries/lineage.js';
import { finish } from '../../source/queries/work.js';
import { logOfBodies } from '../support/logs.js';
import { open } from '../support/traces.js';

/** The second pass expands a division, and the third replaces its last part. */
const EXPANSION = logOfBodies(
  ['%q = sdiv i32 %0, 2', 'ret i32 %q'],
  ['%s = lshr i32 %0, 31', '%t = add i32 %0, %s', '%r = ashr i32 %t, 1', 'ret i32 %r'],
  ['%s = lshr i32 %0, 31', '%t = add i32 %0, %s', '%u = ashr exact i32 %t, 1', 'ret i32 %u'],
);

async function lastInstruction(log: string, opcode: string) {
  const timeline = (await open(log)).timeline('f');
  const [{ id }] = instructionsOf(timeline.stateAt(timeline.length)).filter(({ body }) => body.opcode === opcode);
  return { timeline, id };
}

async function lifeIn(log: string, opcode: string, isGuess = false) {
  const { timeline, id } = await lastInstruction(log, opcode);
  return finish(lifeOf(timeline, { id, isGuess })).entries.map(
    (entry) => `${entry.isGuess ? '? ' : ''}${entry.hit.text}`,
  );
}

test('a life goes back through every replacement', async () => {
  const life = await lifeIn(EXPANSION, 'ashr');
  expect([life[0], life.at(-1)]).toEqual(['%q = sdiv i32 %0, 2', '%u = ashr exact i32 %t, 1']);
});

test('with no location to confirm it, the instruction that a part was expanded from is a guess', async () => {
  expect(await lifeIn(EXPANSION, 'lshr')).toEqual(['? %q = sdiv i32 %0, 2', '%s = lshr i32 %0, 31']);
  const { timeline, id } = await lastInstruction(EXPANSION, 'lshr');
  const [division] = instructionsOf(timeline.stateAt(timeline.start));
  expect(ancestorsAt(timeline, id, timeline.start)).toEqual([{ id: division.id, isGuess: true }]);
});

test('a guessed tie makes a guess of the whole life', async () => {
  expect((await lifeIn(EXPANSION, 'ashr', true)).filter((entry) => !entry.startsWith('? '))).toEqual([]);
});

test('a new instruction whose user is only given another operand has no ancestor', async () => {
  const log = logOfBodies(
    ['%a = add i32 %0, 1', 'ret i32 %a'],
    ['%z = freeze i32 %0', '%a = add i32 %z, 1', 'ret i32 %a'],
  );
  expect(await lifeIn(log, 'freeze')).toEqual(['%z = freeze i32 %0']);
});

test.each([
  ['(insn 20 (set (reg:SI 95)\n (mem:SI (reg:DI 84 [ p ]) [1 MEM[(int *)_9]+0 S4 A32])))', ['_4 = MEM[(int *)_9];']],
  ['(insn 21 (set (mem:SI (reg:DI 84 [ p ]) [1 MEM[(int *)_9]+0 S4 A32])\n (reg:SI 95)))', ['MEM[(int *)_9] = _4;']],
  ['(insn 22 (set (reg:DI 88 [ _22 ])\n (reg:DI 93)))', ['_22 = _4 + 1;']],
  ['(insn 23 (set (reg/v:SI 89 [ s ])\n (reg:SI 94)))', ['s_12 = _22 + 1;']],
  ['(insn 24 (set (reg:SI 90)\n (reg:SI 88 [ _22 ])))', []],
])('%j quotes %j', (insn, quoted) => {
  const statements = ['_4 = MEM[(int *)_9];', 'MEM[(int *)_9] = _4;', '_22 = _4 + 1;', 's_12 = _22 + 1;'];
  expect(quotations(insn).flatMap((isQuoted) => statements.filter(isQuoted))).toEqual(quoted);
});
