/** Triton's own logs of the kernels in `test/programs/triton`. It needs no GPU to compile them. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files } from '../support/cli.js';
import { keepLog } from '../support/kept-logs.js';
import { judge } from '../support/mlir-judge.js';
import { available } from '../support/traces.js';
import { RELEASES } from './releases.js';

const PYTHON = `${RELEASES}/triton/bin/python`;

const files = new Files();
afterAll(() => files.remove());

function logOf(target: string, kernels: string[], withLlvm = false) {
  const env = {
    ...process.env,
    MLIR_ENABLE_DUMP: '1',
    LLVM_IR_ENABLE_DUMP: withLlvm ? '1' : '0',
    TRITON_ALWAYS_COMPILE: '1',
    TRITON_CACHE_DIR: `${files.directory}/cache`,
    // Triton warns if this is not set.
    TRITON_DEFAULT_FP_FUSION: '1',
  };
  const args = ['test/programs/triton/kernels.py', target, ...kernels];
  const { status, stderr } = spawnSync(PYTHON, args, { env, encoding: 'utf8', maxBuffer: 1 << 29 });
  expect(status, stderr.slice(-2000)).toBe(0);
  return stderr;
}

/** Locations name the files of Triton's own library too. */
const portable = (log: string) => log.replace(/"[^"]*\/site-packages\//g, '"');

/** Triton prints only before passes. So it cannot show the last one's result, or where a pass inside another ends. */
function inherentDoubts(log: string, ...outer: string[]) {
  const [, last] = [...log.matchAll(/^\/\/ -----\/\/ IR Dump Before \S+ \(?([\w-]+)/gm)].at(-1) ?? [];
  return [...['inline', ...outer].map((pass) => `or ${pass}`), `partial ${last}`];
}

/** The functions that outlive the inliner. */
const kernelsIn = (passes: Record<string, string[]>) =>
  Object.keys(passes).filter((name) => !/^(?:triton\.language|\(module\)|__(?:nv|ocml|ockl)_)/.test(name));

describe.runIf(available('TOOLS', 'Triton', existsSync(PYTHON)))('Triton', () => {
  describe.each(['nvidia', 'amd'])('for %s', (target) => {
    test.each(['product', 'softmax', 'energy'])('%s', async (kernel) => {
      const log = logOf(target, [kernel]);
      const { passes, doubts } = await judge(files.write(log));
      expect(kernelsIn(passes).filter((name) => !name.includes('publish'))).toEqual([kernel]);
      expect(doubts).toEqual(inherentDoubts(log));
      if (kernel === 'product') expect(log).toMatch(target === 'nvidia' ? /async_copy_global/ : /ttg\.local_store/);
      if (kernel === 'softmax' && target === 'nvidia') keepLog('triton-nvidia-softmax', portable(log));
    });

    test.each([false, true])('several kernels, and one of them twice (with LLVM: %s)', async (withLlvm) => {
      const log = logOf(target, ['softmax', 'energy', 'wide-softmax', 'wide-softmax'], withLlvm);
      const { passes, doubts } = await judge(files.write(log));
      const kernels = ['softmax', 'energy', expect.stringContaining('publish'), 'softmax#2', 'softmax#3'];
      expect(kernelsIn(passes)).toEqual(kernels);
      expect(doubts).toEqual(inherentDoubts(log));
      expect(passes['softmax#3']).toEqual(passes['softmax#2']);
      const landmarks = ['tritongpu-coalesce', ...(withLlvm ? ['InstCombinePass', 'finalize-isel'] : [])];
      for (const name of kernelsIn(passes)) expect(passes[name], name).toEqual(expect.arrayContaining(landmarks));
    });

    test.each(['product', 'double'])('%s goes on to machine code', async (kernel) => {
      const log = logOf(target, [kernel], true);
      const { passes } = await judge(files.write(log));
      expect(kernelsIn(passes)).toEqual([kernel]);
      expect(passes[kernel]).toEqual(expect.arrayContaining(['tritongpu-coalesce', 'finalize-isel']));
      if (kernel === 'double' && target === 'amd') keepLog('triton-amd-double', portable(log));
    });
  });

  test('warp specialization, whose passes run others', async () => {
    const log = logOf('blackwell', ['specialized']);
    const { passes, doubts } = await judge(files.write(log));
    expect(kernelsIn(passes)).toEqual(['specialized']);
    expect(doubts).toEqual(inherentDoubts(log, 'nvws-lower-aref', 'tritongpu-automatic-warp-specialization'));
  });
});
