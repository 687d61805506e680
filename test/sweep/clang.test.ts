import { expect, test } from 'vitest';
import { irstep } from '../support/cli.js';
import { OLDEST, releaseOf } from './compiles.js';
import { releasesOf } from './releases.js';

const tooOld = releasesOf('clang').find((clang) => releaseOf(clang) < OLDEST);

test.runIf(tooOld)('a clang that is too old is refused by name', async () => {
  const { status, stderr } = await irstep(['run', '--', tooOld, '-c', 'test/programs/calls.c', '-o', '/dev/null']);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^irstep: .*clang\S* is too old: it has LLVM 5 or earlier/),
  ]);
});
