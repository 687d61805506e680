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
  for (const dump of dumps) {
    const { shown, edges, faults, complaints } = parsedAs(LLVM, dump);
    expect({ shown, edges, faults, complaints }).toEqual({
      shown: [dump.replaceAll('\n\n', '\n')],
      // LLVM's reader knows the number of a first block that has no label.
      edges: parsed([dump]).edges.with(0, parsed([dump]).edges[0].replace(/^\d+/, 'entry')),
      faults: [],
      complaints: [],
    });
  }
});
