import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Replay } from '../source/index.js';
import { countSoleChanges, wrongBlames } from './support/blame.js';
import { dealt } from './support/breadth.js';
import { json } from './support/cli.js';
import {
  clangCompile,
  hasZlibExamples,
  isInstalled,
  logFile,
  logOf,
  mllvm,
  namedLog,
  numberedLog,
  RUST_COMPILE,
  versionsOf,
  ZLIB_EXAMPLES,
} from './support/compilers.js';
import { compareWithLog } from './support/fidelity.js';
import { available, bodyOf, open } from './support/traces.js';

const CLANGS = versionsOf('clang');
const SERIES = ['-O3', '-c', 'test/programs/series.c', '-o', '/dev/null'];

/** LLVM's own lines and predecessors at every dump, no warning, and nothing for `check` to find. */
async function expectFaithful(log: string, leastCompared = 0.97) {
  const { dumps, compared, ...rest } = await compareWithLog(log);
  expect(rest).toEqual({ mismatches: [], faults: [], problems: [] });
  // The IR of a function that is already machine code is printed by some late passes, and is not the function.
  expect(compared).toBeGreaterThan(Math.max(10, dumps * leastCompared));
}

test.each(['samples/score.llvm.log', 'samples/gcd.machine.log'])('%s is read faithfully', async (path) => {
  await expectFaithful(readFileSync(path, 'utf8'), 0.5);
});

describe.runIf(available('TOOLS', 'clang', CLANGS.length > 0)).each(CLANGS)('%s', (clang) => {
  test.runIf(available('TOOLS', "zlib's examples", hasZlibExamples)).each(dealt(['zpipe.c'], clang, CLANGS))(
    '%s',
    async (file) => {
      await expectFaithful(await numberedLog(clangCompile(clang, `${ZLIB_EXAMPLES}/${file}`)));
    },
  );

  test('C++ with exceptions, names and debug information', async () => {
    await expectFaithful(await namedLog(clangCompile(clang, 'test/programs/guarded.cpp', '-g')));
  });

  test.each(
    dealt(
      [
        ['aarch64-linux-gnu', '-O2'],
        ['aarch64-linux-gnu', '-O0'],
        ['thumbv7-linux-gnueabi', '-O2'],
      ],
      clang,
      CLANGS,
    ),
  )('machine code for %s at %s', async (target, level) => {
    await expectFaithful(await logOf(clang, [`--target=${target}`, ...SERIES, level, ...mllvm('-print-after-all')]));
  });

  test.each(
    dealt(
      [
        ['-print-changed'],
        ['-print-changed=quiet'],
        ['-print-changed=quiet', '-print-module-scope'],
        ['-print-after=sroa,instcombine'],
        ['-print-before-all'],
        ['-print-before-all', '-print-after-all'],
        ['-print-after-all', '-print-changed'],
        ['-print-after-all', '-filter-print-funcs=series'],
      ],
      clang,
      CLANGS,
    ),
  )('options %#, %s, blame no pass that the fullest log clears', async (...flags) => {
    const timelineOf = async (used: string[]) => {
      const log = await logOf(clang, [...SERIES, '-S', '-emit-llvm', '-Qunused-arguments', ...mllvm(...used)]);
      return (await open(log)).timeline('series');
    };
    const [exact, tried] = [await timelineOf(['-print-after-all', '-print-module-scope']), await timelineOf(flags)];
    const wrong = wrongBlames(exact, tried);
    expect(wrong.map(({ message }) => message)).toEqual([]);
    if (flags[0].startsWith('-print-after=')) return;
    expect(countSoleChanges(tried)).toBeGreaterThan(5);
    expect(bodyOf(new Replay(tried).seek('end'))).toEqual(bodyOf(new Replay(exact).seek('end')));
  });

  test.runIf(isInstalled('c++filt'))('a function is picked by its demangled name', async () => {
    const path = await logFile(clang, [
      '-O1',
      '-S',
      '-emit-llvm',
      'test/programs/guarded.cpp',
      '-o',
      '/dev/null',
      ...mllvm('-print-after-all'),
    ]);
    expect((await json('show', path, '-f', 'shapes::area(long)')).function).toBe('_ZN6shapes4areaEl');
  });
});

describe.runIf(available('TOOLS', 'rustc', isInstalled('rustc')))('rustc', () => {
  test('a program with enums, boxes and unwinding', async () => {
    await expectFaithful(await numberedLog(RUST_COMPILE));
    await expectFaithful(await namedLog(RUST_COMPILE));
  });
});
