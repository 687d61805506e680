import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Grammar } from '../../../source/compilers/profile/grammar.js';
import { parsedAs } from '../../support/grammar.js';
import { parsed } from '../../support/parsed.js';

const LLVM: Partial<Grammar> = {
  function: /^define .*@([\w.]+)\(/,
  end: /^}/,
  label: /^([\w.]+):/,
  definition: /^ +%([\w.]+) =/,
  reference: /%([\w.]+)/,
  external: /^(?:struct|union)\./,
  phi: / = phi /,
  continuation: /^ {4}|^ {2}\]/,
  strip: /;.*/,
  namesLast: /^\D/,
  ssa: true,
};

test("a grammar for LLVM IR shows a real log's lines, and finds the edges that LLVM's own reader does", () => {
  const dumps = new Set(readFileSync('samples/score.llvm.log', 'utf8').match(/^define .*\n(?:.*\n)*?}/gm));
  expect(dumps.size).toBeGreaterThan(5);
  for (const printed of dumps) {
    const { edges: expected } = parsed([printed]);
    // LLVM leaves out the label of the first block, and yet refers to it.
    const dump = printed.replace('{\n  ', `{\n${expected[0].split(' ')[0]}:\n  `);
    const { shown, edges, faults, complaints } = parsedAs(LLVM, dump);
    expect({ shown, edges, faults, complaints }).toEqual({
      shown: [dump.replaceAll('\n\n', '\n')],
      edges: expected,
      faults: [],
      complaints: [],
    });
  }
});
