import { describe, expect, test } from 'vitest';
import { openTrace } from '../source/index.js';
import { byBreadth, dealt } from './support/breadth.js';
import { irstep } from './support/cli.js';
import { hasZlibExamples, ZLIB_EXAMPLES } from './support/compilers.js';
import { dumpAll, ERRORS_CPP, GCC_RELEASES, gccDumps, gccFor, SHAPES_C } from './support/gcc.js';
import { everyDump } from './support/gcc-oracle.js';
import { available } from './support/traces.js';

const ZLIB = byBreadth(['zpipe'], ['zpipe', 'enough', 'fitblk', 'gun', 'gzappend', 'gzjoin', 'gznorm', 'minigzip']);
const PROGRAMS = [SHAPES_C, ERRORS_CPP, ...(hasZlibExamples ? ZLIB.map((name) => `${ZLIB_EXAMPLES}/${name}.c`) : [])];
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
const CASES = PROGRAMS.flatMap((source) => FORMS.map(([flags, modifiers]) => ({ source, flags, modifiers })));

async function expectNoFault(directory: string) {
  expect(await irstep(['check', directory])).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^no faults in \d+ functions/),
    stderr: '',
  });
}

describe.runIf(available('TOOLS', 'gcc-12 and g++-12', GCC_RELEASES.length > 0))("GCC's dumps", () => {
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
      120_000,
    );

    test.each(dealt(PROGRAMS, release, GCC_RELEASES))(
      '%s: a plain dump gives no edge that -blocks lacks, and no fault',
      async (source) => {
        const [plain, listed] = [await dumpsOf(source, '-O2', ''), await dumpsOf(source, '-O2', '-blocks-lineno')];
        const traces = [await openTrace(plain), await openTrace(listed)];
        const truth = new Map(Array.from(everyDump(traces[1], listed), ({ where, edges }) => [where, edges.listed]));
        for (const { where, statements, edges } of everyDump(traces[0], plain)) {
          expect(statements.shown, where).toBe(statements.printed);
          const all = truth.get(where) ?? edges.shown;
          // Only exceptions, computed jumps and the jump tables of RTL have edges that a plain dump does not show.
          if (source === ERRORS_CPP || /^jump |\(rtl\)/.test(where))
            expect(all, where).toEqual(expect.arrayContaining(edges.shown));
          else expect(edges.shown, where).toEqual(all);
        }
        for (const trace of traces) trace.close();
        await expectNoFault(plain);
      },
      120_000,
    );
  });
});
