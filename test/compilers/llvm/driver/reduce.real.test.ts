import { afterAll, expect, test } from 'vitest';
import { llvmReducer } from '../../../../source/compilers/llvm/driver/reduce.js';
import type { Reducer } from '../../../../source/drive/bisect/replayer.js';
import { Runner } from '../../../../source/drive/runner.js';
import { newFile } from '../../../../source/drive/scratch.js';
import { has } from '../../../support/tools.js';

const runner = new Runner();
afterAll(() => runner.close());

const STORE = 'store i32 %x, ptr %slot';
const SOUND = `define i1 @f(i32 %x) {
  %slot = alloca i32
  ${STORE}
  %kept = load i32, ptr %slot
  %shifted = shl i32 %kept, 3
  %big = icmp ugt i32 %shifted, 5
  ret i1 %big
}
`;

test.runIf(has('opt-22', 'llvm-reduce-22')).each([
  ['an undef that folds away', 'ugt i32 %shifted', 'ugt i32 undef'],
  ['a read of an unset variable', STORE, ''],
  ['a shift that is too far', '%kept, 3', '%kept, 40'],
  ['a store to null', STORE, `${STORE}\n  store i32 0, ptr null`],
])('%s counts as a hazard', async (_, old, replacement) => {
  const building = async () => ({ fromModule: undefined, codegen: undefined });
  const module = { text: SOUND, extension: 'll', command: [], notes: [] };
  const reducer = await llvmReducer({ program: 'opt-22', args: ['--version'] }, building, runner)?.(module, []);
  const hasHazard = async (text: string) =>
    (await (reducer as Reducer).hazardsIn(newFile(runner, 'm.ll', text)))?.some((count) => count > 0);
  expect([await hasHazard(SOUND), await hasHazard(SOUND.replace(old, replacement))]).toEqual([false, true]);
});
