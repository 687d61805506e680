import { expect, test } from 'vitest';
import { isSameFailure } from '../../../source/drive/bisect/same-failure.js';
import type { Ending } from '../../../source/drive/bisect/search.js';

const ended = (failure: string, ...output: string[]): Ending => ({ failure, isTimedOut: false, output });
const inPass = (pass: string): string => `2.\tRunning pass "${pass}" on function "f"`;
const HANG: Ending = { failure: 'ran for more than 2 s', isTimedOut: true, output: [] };
const SEGV = ended('was killed by SIGSEGV', inPass('gvn<>'));
const BROKEN = 'LLVM ERROR: Broken module found, compilation aborted!';
const aborted = (...output: string[]): Ending => ended('was killed by SIGABRT', ...output);
const ofClang = (code: number, ...output: string[]): Ending =>
  ended('exited with status 1', ...output, `clang: error: clang frontend command failed with exit code ${code}`);

test.each([
  ['two hangs', HANG, HANG, true],
  ['a hang and a crash', HANG, SEGV, false],
  ['a crash under clang and under opt', ofClang(139, inPass('gvn')), SEGV, true],
  ['two signals', ofClang(132, inPass('gvn')), SEGV, false],
  ['crashes in two passes', ended('was killed by SIGSEGV', inPass('sroa')), SEGV, false],
  ['a crash and an error', aborted(), aborted(BROKEN), false],
  [
    'one error under clang and under llc',
    ofClang(70, 'fatal error: error in backend: Cannot select: 0x55d0: v4i32 = add 0x55e0, 0x55f0'),
    aborted('LLVM ERROR: Cannot select: t7: v2i32 = add t1, Constant:i32<1>'),
    true,
  ],
  [
    'two nodes that cannot be selected',
    aborted('LLVM ERROR: Cannot select: t7: i32 = add t1, t2'),
    aborted('LLVM ERROR: Cannot select: t7: i32 = mul t1, t2'),
    false,
  ],
  [
    'two findings of the verifier',
    aborted('Instruction does not dominate all uses!', BROKEN),
    aborted('PHI nodes not grouped at top of basic block!', BROKEN),
    false,
  ],
  ['a failure and a success', SEGV, { failure: undefined, isTimedOut: false, output: [] }, false],
])('%s', (_, a, b, isSame) => {
  expect([isSameFailure(a, b), isSameFailure(b, a)]).toEqual([isSame, isSame]);
});
