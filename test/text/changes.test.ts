import { expect, test } from 'vitest';
import { differenceOf } from '../../source/compare/difference.js';
import { Flag, plainBody, Role, reference } from '../../source/ir/body.js';
import { instructionsOf } from '../../source/ir/state.js';
import { diffSteps } from '../../source/queries/diff.js';
import { ChangePrinter } from '../../source/text/changes.js';
import { differenceLines } from '../../source/text/comparison.js';
import { textOf } from '../../source/text/span.js';
import { logOfBodies } from '../support/logs.js';
import { open } from '../support/traces.js';

const dump = (pass: string, properties: string, size: number) =>
  `# *** IR Dump After ${pass} ***:\n# Machine code for function f: ${properties}\nFrame Objects:\n  fi#0: size=${size}, align=4, at location [SP+8]\n\nbb.0:\n  RET64\n\n# End machine code for function f.\n\n`;

test.each([
  [
    dump('B', 'NoPHIs', 4),
    [
      '- # Machine code for function f: IsSSA',
      '+ # Machine code for function f: NoPHIs',
      '  Frame Objects:',
      '    fi#0: size=4, align=4, at location [SP+8]',
    ],
  ],
  [
    dump('B', 'IsSSA', 8),
    [
      '  # Machine code for function f: IsSSA',
      '  Frame Objects:',
      '-   fi#0: size=4, align=4, at location [SP+8]',
      '+   fi#0: size=8, align=4, at location [SP+8]',
    ],
  ],
])('only the rows of a signature that differ get a sign, in diff and in compare (%#)', async (after, expected) => {
  const timeline = (await open(dump('A', 'IsSSA', 4) + after)).timeline();
  const diff = diffSteps(timeline, 1, timeline.length);
  expect([...new ChangePrinter(diff, false).lines()].map(textOf)).toEqual(expected);
  expect([...differenceLines(differenceOf([diff.from, diff.to]))].map(textOf)).toEqual(expected);
});

test('a jump whose text stays, while its label goes to another block, is one line that says so', async () => {
  const timeline = (
    await open(logOfBodies(['entry:', 'br label %a', 'a:', 'br label %b', 'b:', 'ret i32 0']))
  ).timeline();
  const state = timeline.stateAt(timeline.length);
  const [entry, a, b] = state.order;
  const [before, after] = [a, b].map((target) =>
    plainBody(['jump L1', reference(target, Role.Successor + Flag.Unprinted)]),
  );
  const { id } = instructionsOf(state)[0];
  const changes = [{ kind: 'updated', entity: 'instruction', id, before, after, block: entry }] as const;
  expect(new ChangePrinter({ from: state, to: state, changes }, false).rows(0).map(textOf)).toEqual([
    '~   jump L1  (the same text; now refers to block b; referred to block a)',
  ]);
});
