/** Checks the function and pass of each remark against LLVM's own record, which names both, under each kind of log. */

import { describe, expect, test } from 'vitest';
import { dealt } from '../../support/breadth.js';
import { json } from '../../support/cli.js';
import * as compilers from '../../support/compilers.js';
import { mllvm } from '../../support/compilers.js';
import { CLANGS, liveOnly, Recording } from '../../support/recording.js';
import { ASK, COMPILE, expectTrue, keyOf, keysFrom, type Listed } from '../../support/remarks.js';

const recording = new Recording(import.meta.url);
const logFile = recording.ofPath(compilers.logFile);

/** Each remark's pass, and which of that pass's runs on the function it is. */
async function runsIn(log: string): Promise<string[]> {
  const remarks: Listed[] = await json('remarks', log, '-f', 'scale');
  const passes: { name: string; index: number }[] = await json('passes', log, '-f', 'scale', '--all');
  const ordinal = ({ pass, index }: Listed) =>
    passes.filter((each) => each.name === pass && each.index <= (index ?? 0)).length;
  return remarks.map((remark) => `${remark.message} ${remark.pass} ${ordinal(remark)}`);
}

describe.each(CLANGS)('%s', (clang) => {
  let known: string[] | undefined;
  const truth = () => {
    known ??= recording.of(keysFrom)(clang, COMPILE);
    return known;
  };
  const logWith = (flags: string) => logFile(clang, [...COMPILE, ...ASK, ...mllvm(...flags.split(' '))]);

  test.each([
    '-print-after-all',
    ...(clang === 'clang-14' ? [] : liveOnly('-print-changed -print-before-changed')),
    ...(clang === 'clang-22'
      ? ['-print-changed', '-print-before-all', ...liveOnly('-print-before-all -print-after-all')]
      : []),
  ])('every remark has its function and run under %s', async (flags) => {
    const log = await logWith(flags);
    const remarks: Listed[] = await json('remarks', log);
    expectTrue(remarks, truth());
    expect(remarks.map(keyOf).sort()).toEqual(truth());
    // Inlining splits the component of `even` and `odd`, and LLVM 14 then prints that run for only one of them.
    const isExcused = ({ name }: Listed) => clang === 'clang-14' && name?.startsWith('inline');
    expect(remarks.filter((remark) => remark.index === null && !isExcused(remark))).toEqual([]);
    expect(await runsIn(log)).toEqual(await runsIn(await logWith('-print-after-all')));
  });

  test.each([
    '-print-after-all',
    ...(clang === 'clang-22' ? ['-print-before-all', ...liveOnly('-print-after-all -print-module-scope')] : []),
    ...(clang === 'clang-14' ? [] : ['-print-changed']),
  ])('a filter leaves a function its own remarks and no others under %s', async (flags) => {
    const remarks: Listed[] = await json('remarks', await logWith(`${flags} -filter-print-funcs=scale`));
    expectTrue(remarks, truth());
    const own = remarks.filter((remark) => remark.function === 'scale' && remark.index !== null);
    expect(own.map(keyOf).sort()).toEqual(truth().filter((key) => key.startsWith('scale ')));
  });

  test.each(
    dealt(
      [
        ['-print-changed=quiet', 'scale loop-vectorize passed 13'],
        // In LLVM 14, this log looks like a quiet one.
        ['-print-after=loop-vectorize', clang === 'clang-14' ? undefined : 'total loop-vectorize analysis 8'],
        ['-print-before=loop-vectorize', 'total loop-vectorize analysis 8'],
        ['-print-after=loop-unroll', undefined],
        ['-print-changed=quiet -filter-print-funcs=scale', 'scale inline passed 14'],
        ['-print-after=loop-vectorize,greedy -filter-print-funcs=scale', undefined],
        ['-print-after=loop-vectorize -print-module-scope -filter-print-funcs=scale', undefined],
        ['-print-before=licm -print-after=licm -filter-print-funcs=scale', undefined],
      ],
      clang,
      CLANGS,
    ),
  )('nothing is guessed under %s', async (flags, placed) => {
    const remarks: Listed[] = await json('remarks', await logWith(flags));
    expectTrue(remarks, truth());
    const sure = remarks.filter(({ index }) => index !== null);
    if (placed) expect(sure.map(keyOf)).toContain(placed);
  });
});
