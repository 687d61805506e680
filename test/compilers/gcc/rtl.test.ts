import { afterAll, describe, expect, test } from 'vitest';
import { Files, json } from '../../support/cli.js';
import { directoryOf, textsOf } from '../../support/gcc-cases.js';
import { brief } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

/** A dump of blocks, each given as the uid of its note, then of its label if it has one, and of its instructions. */
function dump(...blocks: { note: number; label?: number; insns: number[] }[]) {
  const entries = blocks.flatMap(({ note, label, insns }, at): [string, number, string][] => [
    ...(label ? [['code_label', label, `${at + 2} 1 (nil) [1 uses]`] as [string, number, string]] : []),
    ['note', note, `${at + 2} [bb ${at + 2}] NOTE_INSN_BASIC_BLOCK`],
    ...insns.map((uid): [string, number, string] => ['insn', uid, `${at + 2} (use (const_int ${uid})) -1\n     (nil)`]),
  ]);
  const uid = (at: number) => entries[at]?.[1] ?? 0;
  const lines = entries.map(([code, own, rest], at) => `(${code} ${own} ${uid(at - 1)} ${uid(at + 1)} ${rest})`);
  return `\n;; Function f (f, funcdef_no=0, decl_uid=1)\n\n${lines.join('\n')}\n`;
}

async function changes(before: string, after: string) {
  const directory = directoryOf(files, { 'x.c.255r.vregs': before, 'x.c.256r.jump': after });
  return (await json('diff', directory, '--at', 'pass:jump')).changes;
}

describe("RTL's blocks", () => {
  const entry = { note: 1, insns: [10] };

  test('into_cfglayout removes one empty block of a loop that fills an array, and changes no jump', async () => {
    const { changes } = await json('diff', directoryOf(files, textsOf('gcc-12-fill')), '--at', 'pass:into_cfglayout');
    expect(brief(changes)).toEqual(['removed [bb 6]']);
  });

  test('of empty blocks in a row, the one that is gone is removed', async () => {
    const [a, b, c] = [2, 3, 4].map((note) => ({ note, insns: [] }));
    expect(brief(await changes(dump(entry, a, b, c), dump(entry, a, c)))).toEqual(['removed [bb 4]']);
    expect(brief(await changes(dump(entry, a, b, c), dump(entry, b, c)))).toEqual(['removed [bb 3]']);
  });

  test('a block that is merged into an empty one keeps its instructions, unless the empty one has a label', async () => {
    const full = { note: 3, insns: [11, 12] };
    const merged = (first: { note: number; label?: number }) =>
      changes(dump(entry, { ...first, insns: [] }, full), dump(entry, { ...first, insns: full.insns }));
    expect(brief(await merged({ note: 2 }))).toEqual(['removed [bb 3]']);
    expect(brief(await merged({ note: 2, label: 9 }))).toEqual([
      expect.stringMatching(/^moved \(insn 11 /),
      expect.stringMatching(/^moved \(insn 12 /),
      'removed [bb 4]',
    ]);
  });

  test('an instruction that is hoisted into an empty block does not take its block along', async () => {
    const split = (...insns: number[][]) => dump(entry, ...insns.map((each, at) => ({ note: at + 2, insns: each })));
    expect(brief(await changes(split([], [11, 12]), split([11], [12])))).toEqual([
      expect.stringMatching(/^moved \(insn 11 /),
    ]);
  });

  test('an empty block that is only recreated is not a change', async () => {
    expect(await changes(dump(entry, { note: 2, insns: [] }), dump(entry, { note: 3, insns: [] }))).toEqual([]);
  });
});

test.each([
  ['(pc)', ['3', '4']],
  ['(mem:SI (reg:SI 110) [0  S4 A32])', ['4']],
])('a jump that chooses between a label and %s goes to %s', async (other, successors) => {
  const jump = `(set (pc) (if_then_else (leu (reg:SI 111) (const_int 9)) ${other} (label_ref 9)))`;
  const text = dump({ note: 1, insns: [10] }, { note: 2, insns: [] }, { note: 3, label: 9, insns: [] })
    .replace('(insn 10', '(jump_insn 10')
    .replace('(use (const_int 10))', jump);
  const { blocks } = await json('cfg', directoryOf(files, { 'x.c.256r.jump': text }));
  expect(blocks[0].successors.toSorted()).toEqual(successors);
});
