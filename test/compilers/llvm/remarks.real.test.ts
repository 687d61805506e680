import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../../support/cli.js';
import { isInstalled, versionsOf } from '../../support/compilers.js';
import { IRSTEP } from '../../support/pty.js';
import {
  COMPILE,
  expectTrue,
  keyOf,
  keysFrom,
  keysInRecord,
  type Listed,
  PASSES,
  SOURCE,
} from '../../support/remarks.js';
import { has } from '../../support/tools.js';
import { available } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());
const CLANGS = versionsOf('clang');

test.runIf(available('TOOLS', 'clang', CLANGS.length > 0)).each(CLANGS)(
  '%s: run has all remarks, and echoes only those that were asked for',
  async (clang) => {
    const truth = keysFrom(clang, COMPILE);
    const log = `${files.directory}/run.log`;
    const command = [clang, ...COMPILE, '-Werror', '-ferror-limit=1', '-Rpass=loop-vectorize', '-Rno-pass-missed'];
    const { stderr } = await irstep(['run', '--only', 'total', '--save', log, '--', ...command]);
    expect(stderr).toBe(spawnSync(clang, command.slice(1), { encoding: 'utf8' }).stderr);
    const remarks: Listed[] = await json('remarks', log);
    expectTrue(remarks, truth);
    const own = remarks.filter((remark) => remark.function === 'total' && remark.index !== null);
    expect(own.map(keyOf).sort()).toEqual(truth.filter((key) => key.startsWith('total ')));
    expect(readFileSync(log, 'utf8')).not.toMatch(/-Rpass-analysis=(?:size-info|asm-printer|prologepilog|stack-frame)/);
  },
);

const TOOLS = ['clang-22', 'opt-22', 'llc-22'];

describe.runIf(available('TOOLS', TOOLS.join(', '), TOOLS.every(isInstalled)))('run', () => {
  const log = `${files.directory}/tool.log`;
  const yaml = `${files.directory}/tool.yaml`;

  test.each([
    ['opt-22', ['-Xclang', '-disable-llvm-passes']],
    ['llc-22', []],
  ])('%s, whose lines have no name and no kind', async (tool, flags) => {
    const input = `${files.directory}/${tool}.ll`;
    spawnSync('clang-22', ['-O2', '-gline-tables-only', '-S', '-emit-llvm', ...flags, SOURCE, '-o', input]);
    const args = ['-O2', input, '-o', `${files.directory}/result`];
    expect((await irstep(['run', '--save', log, '--', tool, ...args])).stderr).toBe('');
    const remarks: Listed[] = await json('remarks', log);
    // One wording is used for reasons of two kinds.
    const filled = remarks.map((remark) => ({ ...remark, kind: remark.kind ?? 'analysis' }));
    expect(filled.map(keyOf).sort()).toEqual(
      keysInRecord(tool, [...args, '-pass-remarks-missed=.', `-pass-remarks-output=${yaml}`], yaml),
    );
    for (const { pass, name } of remarks) expect(pass).toMatch(PASSES[name as string]);
  });
});

test.runIf(has('clang-22', 'ld.lld-22'))(
  'run has the remarks of a link with LTO, which lld prints as output',
  async () => {
    const log = `${files.directory}/lto.log`;
    const link = ['-O2', '-flto', '-fuse-ld=lld-22', '-shared', '-fPIC', SOURCE, '-o', `${files.directory}/lto.so`];
    expect((await irstep(['run', '--only', 'scale', '--save', log, '--', 'clang-22', ...link])).stderr).toBe('');
    expect(await json('remarks', log)).toContainEqual(
      expect.objectContaining({
        function: 'scale#2',
        pass: 'GVNPass',
        kind: 'missed',
        location: expect.objectContaining({ line: 14 }),
      }),
    );
  },
);

test.runIf(has('rustc'))('run has the remarks of rustc', async () => {
  const log = `${files.directory}/rustc.log`;
  const source = files.write(
    '#[no_mangle]\npub fn total(a: &[f32]) -> f32 {\n  let mut s = 0.0;\n  for x in a {\n    s += *x;\n  }\n  s\n}\n',
    'total.rs',
  );
  const command = ['rustc', '-O', '--crate-type=lib', '--out-dir', files.directory, source];
  expect((await irstep(['run', '--save', log, '--', ...command])).stderr).toBe('');
  const [reason] = await json('remarks', log, '-f', 'total', '--at', 'pass:LoopVectorizePass');
  expect(reason).toMatchObject({
    kind: 'analysis',
    message: expect.stringContaining('reorder'),
    location: { line: 5 },
  });
});

test.runIf(has('clang-22'))('a compile of standard input has remarks, and echoes only its own', async () => {
  const log = `${files.directory}/piped.log`;
  const input = 'void f(int *a, int n) { for (int i = 0; i < n; i++) a[i] = i; }';
  const [piped, plain] = ['piped.o', 'plain.o'].map((name) => `${files.directory}/${name}`);
  const compile = (output: string) => ['-O2', '-xc', '-', '-c', '-o', output];
  const run = (...flags: string[]) =>
    spawnSync(process.execPath, [IRSTEP, 'run', '--save', log, '--', 'clang-22', ...compile(piped), ...flags], {
      input,
      encoding: 'utf8',
    }).stderr;
  expect(run()).toBe('');
  spawnSync('clang-22', compile(plain), { input });
  expect(readFileSync(piped).equals(readFileSync(plain))).toBe(true);
  expect(await json('remarks', log, '--at', 'pass:LoopVectorizePass')).toMatchObject([{ kind: 'passed' }]);
  expect(run('-Rpass=loop-vectorize')).toContain('remark: vectorized loop');
});

test.runIf(has('clang-22'))('--only leaves out remarks in a very large file, with a warning', async () => {
  const source = files.write(
    `int f(void) { return 1; }\nvolatile int v;\nvoid g(void) {${'v++;'.repeat(14_000)}}`,
    'large.c',
  );
  const { stderr } = await irstep([
    'run',
    '--only',
    'f',
    '--',
    'clang-22',
    '-S',
    '-emit-llvm',
    source,
    '-o',
    '/dev/null',
  ]);
  expect(stderr).toContain('were not asked for');
});
