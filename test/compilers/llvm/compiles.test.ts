import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Replay } from '../../../source/index.js';
import { countSoleChanges, wrongBlames } from '../../support/blame.js';
import { dealt } from '../../support/breadth.js';
import * as compilers from '../../support/compilers.js';
import { clangCompile, mllvm, RUST_COMPILE } from '../../support/compilers.js';
import { compareWithLog } from '../../support/fidelity.js';
import { CLANGS, canAsk, Recording, zlibExamples } from '../../support/recording.js';
import { bodyOf, open } from '../../support/traces.js';

const recording = new Recording(import.meta.url);
const logOf = recording.of(compilers.logOf);
const namedLog = recording.of(compilers.namedLog);
const numberedLog = recording.of(compilers.numberedLog);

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

describe.each(CLANGS)('%s', (clang) => {
  test.each(['test/programs/calls.c', ...dealt(zlibExamples('zpipe'), clang, CLANGS)])('%s', async (file) => {
    await expectFaithful(await numberedLog(clangCompile(clang, file)));
  });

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
  )('options %#, %s, blame no pass that a log with module scope shows to be idle', async (...flags) => {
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
});

describe.runIf(canAsk('rustc'))('rustc', () => {
  test('a program with enums, boxes and unwinding', async () => {
    await expectFaithful(await numberedLog(RUST_COMPILE));
    await expectFaithful(await namedLog(RUST_COMPILE));
  });
});
