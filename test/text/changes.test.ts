import { expect, test } from 'vitest';
import { differenceOf } from '../../source/compare/difference.js';
import { diffSteps } from '../../source/queries/diff.js';
import { ChangePrinter } from '../../source/text/changes.js';
import { differenceLines } from '../../source/text/comparison.js';
import { textOf } from '../../source/text/span.js';
import { open } from '../support/traces.js';

const dump = (pass: string, properties: string, size: number) =>
  `# *** IR Dump After ${pass} ***:\n# Machine code for function f: ${properties}\nFrame Objects:\n  fi#0: size=${size}, align=4, at location [SP+8]\n\nbb.0:\n  RET64\n\n# End machine code for function f.\n\n`;

test.each([
  [dump('B', 'NoPHIs', 4), ['- # Machine code for function f: IsSSA', '+ # Machine code for function f: NoPHIs']],
  [
    dump('B', 'IsSSA', 8),
    [
      '  # Machine code for function f: IsSSA',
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
