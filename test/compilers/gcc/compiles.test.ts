import { describe, expect, test } from 'vitest';
import { openTrace } from '../../../source/index.js';
import { byBreadth, dealt } from '../../support/breadth.js';
import { irstep } from '../../support/cli.js';
import * as gcc from '../../support/gcc.js';
import { dumpAll, ERRORS_CPP, gccFor, SHAPES_C } from '../../support/gcc.js';
import { everyDump } from '../../support/gcc-oracle.js';
import { byTools, canAsk, liveOnly, Recording, zlibExamples } from '../../support/recording.js';

const recording = new Recording(import.meta.url);
const gccDumps = recording.ofPath(gcc.gccDumps);

const ZLIB = byBreadth(['zpipe'], ['zpipe', 'enough', 'fitblk', 'gun', 'gzappend', 'gzjoin', 'gznorm', 'minigzip']);
const GCC_RELEASES = [12, 11].filter((release) => canAsk(`gcc-${release}`, `g++-${release}`));
const GUARDED_CPP = 'test/programs/guarded.cpp';
// The dumps of errors.cpp are mostly of the standard library.
const PROGRAMS = [SHAPES_C, GUARDED_CPP, ...liveOnly(ERRORS_CPP), ...zlibExamples(...ZLIB)];
/** The compiler's flags, and what follows `-fdump-tree-all`. */
const FORMS: [string, string][] = [
  ['-O2', '-blocks-lineno'],
  ['-O2 -g', '-blocks-lineno-vops-details'],
  ...byBreadth(
    [],
    [
      ['-O0', '-blocks'],
      ['-O3', '-blocks-vops-alias-eh'],
      ['-Os -g', '-blocks-uid-lineno'],
    ],
  ),
];
const caseOf = (source: string, [flags, modifiers]: string[]) => ({ source, flags, modifiers });
const CASES = byTools(
  [caseOf(SHAPES_C, FORMS[0]), caseOf(GUARDED_CPP, FORMS[1])],
  PROGRAMS.flatMap((source) => FORMS.map((form) => caseOf(source, form))),
);

async function expectNoFault(directory: string) {
  expect(await irstep(['check', directory])).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^no faults in \d+ functions/),
    stderr: '',
  });
}

describe.runIf(GCC_RELEASES.length > 0)("GCC's dumps", () => {
  describe.each(GCC_RELEASES)('of release %i', (release) => {
    const dumpsOf = (source: string, flags: string, modifiers: string) =>
      gccDumps(gccFor(source, release), source, [...flags.split(' '), ...dumpAll(modifiers)]);

    test.each(dealt(CASES, release, GCC_RELEASES))(
      '$source $flags $modifiers: the statements and edges are the printed ones at every dump',
      async ({ source, flags, modifiers }) => {
        const directory = await dumpsOf(source, flags, modifiers);
        const trace = await openTrace(directory);
        let withEdges = 0;
        for (const { where, statements, edges } of everyDump(trace, directory)) {
          expect(statements.shown, where).toBe(statements.printed);
          if (edges.listed) expect(edges.shown, where).toEqual(edges.listed);
          withEdges += Number(edges.listed !== undefined);
        }
        expect(withEdges).toBeGreaterThan(100);
        trace.close();
        await expectNoFault(directory);
      },
    );

    test.each(dealt(byTools([SHAPES_C], PROGRAMS), release, GCC_RELEASES))(
      '%s: a plain dump gives no edge that -blocks lacks, and no fault',
      async (source) => {
        const [plain, listed] = [await dumpsOf(source, '-O2', ''), await dumpsOf(source, '-O2', '-blocks-lineno')];
        const traces = [await openTrace(plain), await openTrace(listed)];
        const truth = new Map(Array.from(everyDump(traces[1], listed), ({ where, edges }) => [where, edges.listed]));
        for (const { where, statements, edges } of everyDump(traces[0], plain)) {
          expect(statements.shown, where).toBe(statements.printed);
          const all = truth.get(where) ?? edges.shown;
          // Only exceptions, computed jumps and the jump tables of RTL have edges that a plain dump does not show.
          if (source.endsWith('.cpp') || /^jump |\(rtl\)/.test(where))
            expect(all, where).toEqual(expect.arrayContaining(edges.shown));
          else expect(edges.shown, where).toEqual(all);
        }
        for (const trace of traces) trace.close();
        await expectNoFault(plain);
      },
    );
  });
});
