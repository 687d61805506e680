import { chmodSync, readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../../support/cli.js';
import { isInstalled, logFile, mllvm, versionsOf } from '../../support/compilers.js';
import { has } from '../../support/tools.js';
import { available } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());
const log = `${files.directory}/saved.log`;
const SERIES = ['-O3', '-c', 'test/programs/series.c', '-o', '/dev/null'];

function fakeCompiler(name: string, script: string) {
  const path = files.write(`#!/bin/sh\n${script}\n`, name);
  chmodSync(path, 0o755);
  return path;
}

describe.runIf(available('TOOLS', 'clang', versionsOf('clang').length > 0)).each(versionsOf('clang'))('%s', (clang) => {
  test('gives an exact and complete log', async () => {
    const { status, stdout } = await irstep(['run', '--save', log, '--', clang, ...SERIES]);
    expect([status, stdout]).toEqual([0, (await irstep(['list', log])).stdout]);
    const all = await json('passes', log, '-f', 'series', '--all');
    expect(all.filter(({ partial, covers, index }) => partial || covers || !index)).toEqual([]);
    const fullest = await logFile(clang, [...SERIES, '-Rpass=.', ...mllvm('-print-after-all', '-print-module-scope')]);
    const names = async (path: string) => (await json('passes', path, '-f', 'series')).map(({ name }) => name);
    const [got, wanted] = [await names(log), await names(fullest)];
    expect(got).toEqual(expect.arrayContaining(wanted));
    expect(got).toContain('LoopDeletionPass');
  });

  test('shows the messages of a compile that fails, with no shell in between', async () => {
    const source = files.write('int f( {', "it's $(broken).c");
    const { status, stderr } = await irstep(['run', '--', clang, '-c', source]);
    expect(stderr).toContain("it's $(broken).c:1:8: error:");
    expect(status).toBe(2);
  });
});

test.runIf(has('opt-22'))('a crash of opt opens, with the pass named', async () => {
  const { stdout, stderr } = await irstep([
    'run',
    '--',
    'opt-22',
    '-passes=instcombine,trigger-crash-function',
    'samples/src/gcd.ll',
  ]);
  expect(stderr).toContain('Stack dump:');
  expect(stderr).toContain('the compiler crashed in TriggerCrashFunctionPass on gcd');
  expect(stdout).toBe('gcd  2 passes\n');
});

test.runIf(has('rustc'))('rustc', async () => {
  const { stdout } = await irstep([
    'run',
    '--save',
    log,
    '--',
    'rustc',
    '-O',
    '--crate-type=lib',
    '--out-dir',
    files.directory,
    'test/programs/tally.rs',
  ]);
  expect(stdout).toContain('tally');
  if (isInstalled('c++filt')) expect(stdout).toContain('<alloc::vec::into_iter::IntoIter<');
  expect(readFileSync(log, 'utf8')).toContain('# Machine code for function');
  expect((await irstep(['check', log])).status).toBe(0);
});

test('a compiler that dies leaves the passes before its death', async () => {
  const compiler = fakeCompiler(
    'clang-7',
    'case "$*" in *x.c*) head -c 30000 samples/score.llvm.log >&2; kill -SEGV $$;; esac',
  );
  const { stdout, stderr } = await irstep(['run', '--', compiler, 'x.c']);
  expect(stderr).toContain('was killed by SIGSEGV');
  expect(stdout).toMatch(/^score +\d+ passes/);
});

test.each([
  [['run'], 'no compiler'],
  [['run', '--', 'gcc-99', 'x.c'], 'cannot run gcc-99'],
  [['run', '--', 'clang-99'], 'cannot run clang-99'],
  [['run', '--', 'go', 'build'], 'name it'],
])('%j is refused', async (args, message) => {
  expect(await irstep(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('--save does not overwrite an input of the compile', async () => {
  const source = files.write('keep', 'input.ll');
  expect(
    (await irstep(['run', '--save', `${files.directory}/./input.ll`, '--', fakeCompiler('opt', ''), source])).status,
  ).toBe(2);
  expect(readFileSync(source, 'utf8')).toBe('keep');
});
