/** xDSL's own logs of `test/programs/xdsl`. */
import { spawnSync } from 'node:child_process';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../support/cli.js';
import { keepLog } from '../support/kept-logs.js';
import { available } from '../support/traces.js';
import { judgeXdsl, XDSL_LOGS, XDSL_PASSES, XDSL_PROGRAM } from '../support/xdsl.js';
import { releasesOf } from './releases.js';

const [XDSL_OPT] = releasesOf('xdsl-opt');

const files = new Files();
afterAll(() => files.remove());

function logOf(program: string, passes: string[], ...flags: string[]) {
  const args = [program, '-p', passes.join(), '--print-between-passes', ...flags];
  return spawnSync('sh', ['-c', '"$@" 2>&1', 'sh', XDSL_OPT, ...args], { encoding: 'utf8' }).stdout;
}

const withLastUnnamed = (passes: string[]) => passes.with(-1, '(last pass)');

describe.runIf(available('TOOLS', 'xDSL', XDSL_OPT !== undefined))('xDSL', () => {
  test.each(Object.entries(XDSL_LOGS))('%s', async (name, flags: string[]) => {
    const log = logOf(XDSL_PROGRAM, XDSL_PASSES, ...flags);
    const passes = flags.includes('--time-passes') ? XDSL_PASSES : withLastUnnamed(XDSL_PASSES);
    expect(await judgeXdsl(files.write(log), 'total', passes)).toEqual(['cse', 'licm', passes.at(-1)]);
    expect(await judgeXdsl(files.write(log), 'five', passes)).toEqual(['canonicalize']);
    keepLog(name, log);
  });

  const TO_RISCV = `canonicalize convert-func-to-riscv-func convert-memref-to-riscv convert-arith-to-riscv
    convert-scf-to-riscv-scf reconcile-unrealized-casts canonicalize riscv-allocate-registers canonicalize
    convert-riscv-scf-to-riscv-cf`.split(/\s+/);

  test('a pipeline that lowers to RISC-V, and repeats its first pass, is one compile', async () => {
    const path = files.write(logOf(XDSL_PROGRAM, TO_RISCV));
    const changes = await judgeXdsl(path, 'total', withLastUnnamed(TO_RISCV));
    expect(changes).toEqual(expect.arrayContaining(withLastUnnamed(TO_RISCV).slice(1, 6)));
  });

  test('each part of a split file is a compile', async () => {
    const part = 'func.func @f(%a: i32) -> i32 {\n  func.return %a : i32\n}\n';
    const log = logOf(files.write(`${part}// -----\n${part}`, 'two.mlir'), ['cse', 'dce'], '--split-input-file');
    expect(await json('list', files.write(log))).toMatchObject([{ name: 'f' }, { name: 'f#2' }]);
  });

  test('a pass that raises an exception is reported', async () => {
    const log = logOf(XDSL_PROGRAM, ['cse', 'licm', 'mlir-opt{executable=no-such-program}', 'dce']);
    expect((await irstep(['check', files.write(log)])).stdout).toContain('the compiler crashed after the dump at licm');
  });
});
