/** Holds the function and pass of each remark to LLVM's own record, which names both, under each kind of log. */

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { dealt } from './support/breadth.js';
import { Files, irstep, json } from './support/cli.js';
import { isInstalled, logFile, mllvm, versionsOf } from './support/compilers.js';
import { IRSTEP } from './support/pty.js';
import { available } from './support/traces.js';

const files = new Files();
afterAll(() => files.remove());
const CLANGS = versionsOf('clang');
const SOURCE = 'test/programs/remarks.c';
const COMPILE = ['-O2', '-c', SOURCE, '-o', '/dev/null'];
const ASK = ['-Rpass=.', '-Rpass-missed=.', '-Rpass-analysis=.'];
const COUNTS = /size-info|asm-printer|prologepilog|stack-frame-layout|annotation-remarks/;
/** LLVM records that a callee has no body, but prints it only with a profile. */
const UNPRINTED = 'NoDefinition';
/** From LLVM's source: the passes whose `DEBUG_TYPE` is that name. */
const PASSES: Record<string, RegExp> = {
  inline: /^InlinerPass$/,
  'inline-cost': /^InlinerPass$/,
  licm: /^LICMPass$/,
  gvn: /^GVNPass$/,
  'loop-vectorize': /^LoopVectorizePass$/,
  'slp-vectorizer': /^SLPVectorizerPass$/,
  'loop-unroll': /^Loop(?:Full)?UnrollPass$/,
  TTI: /^Loop(?:Full)?UnrollPass$/,
  tailcallelim: /^TailCallElimPass$/,
  regalloc: /^Greedy Register Allocator/,
};

interface Listed {
  function: string | null;
  pass: string | null;
  index: number | null;
  kind: string | null;
  name: string | null;
  message: string;
  location: { line: number; column: number } | null;
}

const keyOf = (remark: Listed) => `${remark.function} ${remark.name} ${remark.kind} ${remark.location?.line}`;

/** The keys of the remarks in the record that a command writes to `path`. */
function recorded(program: string, args: string[], path: string): string[] {
  expect(spawnSync(program, args).status).toBe(0);
  const documents = readFileSync(path, 'utf8')
    .split(/^--- !/m)
    .slice(1);
  const field = (text: string, key: string) => new RegExp(`^${key}: +(.*)`, 'm').exec(text)?.[1] as string;
  return documents
    .filter((text) => !COUNTS.test(field(text, 'Pass')) && field(text, 'Name') !== UNPRINTED)
    .map((text) => {
      const kind = /^Passed|^Missed|^Analysis/.exec(text)?.[0].toLowerCase();
      return `${field(text, 'Function')} ${field(text, 'Pass')} ${kind} ${/^DebugLoc:.*Line: (\d+)/m.exec(text)?.[1]}`;
    })
    .sort();
}

/** clang gives a remark with no place that of its function. */
function atFunction(key: string): string {
  const begins = new RegExp(`^\\w.* ${key.split(' ')[0]}\\(.*\\{`);
  const lines = readFileSync(SOURCE, 'utf8').split('\n');
  return key.replace(/undefined$/, String(lines.findIndex((line) => begins.test(line)) + 1));
}

/** Each remark's pass, and which of that pass's runs on the function it is. */
async function runsIn(log: string): Promise<string[]> {
  const remarks: Listed[] = await json('remarks', log, '-f', 'scale');
  const passes: { name: string; index: number }[] = await json('passes', log, '-f', 'scale', '--all');
  const ordinal = ({ pass, index }: Listed) =>
    passes.filter((each) => each.name === pass && each.index <= (index ?? 0)).length;
  return remarks.map((remark) => `${remark.message} ${remark.pass} ${ordinal(remark)}`);
}

describe.runIf(available('TOOLS', 'clang', CLANGS.length > 0)).each(CLANGS)('%s', (clang) => {
  const yaml = `${files.directory}/${clang}.yaml`;
  let known: string[] | undefined;
  const truth = () => {
    known ??= recorded(clang, [...COMPILE, ...ASK, `-foptimization-record-file=${yaml}`], yaml)
      .map(atFunction)
      .sort();
    return known;
  };
  const logWith = (flags: string) => logFile(clang, [...COMPILE, ...ASK, ...mllvm(...flags.split(' '))]);

  /** Nothing is said that the record does not say, and not more often. */
  function expectTrue(remarks: Listed[]): void {
    const left = [...truth()];
    for (const remark of remarks) {
      if (remark.index !== null) expect(remark.pass).toMatch(PASSES[remark.name as string]);
      else expect(remark.pass).toBe(remark.name);
      if (remark.function === null || remark.function === '(function 1)') continue;
      expect(left).toContain(keyOf(remark));
      left.splice(left.indexOf(keyOf(remark)), 1);
    }
  }

  test.each([
    '-print-after-all',
    ...(clang === 'clang-14' ? [] : ['-print-changed -print-before-changed']),
    ...(clang === 'clang-22' ? ['-print-changed', '-print-before-all', '-print-before-all -print-after-all'] : []),
  ])('every remark has its function and run under %s', async (flags) => {
    const log = await logWith(flags);
    const remarks: Listed[] = await json('remarks', log);
    expectTrue(remarks);
    expect(remarks.map(keyOf).sort()).toEqual(truth());
    // Inlining splits the component of `even` and `odd`, and LLVM 14 then prints that run for only one of them.
    const isExcused = ({ name }: Listed) => clang === 'clang-14' && name?.startsWith('inline');
    expect(remarks.filter((remark) => remark.index === null && !isExcused(remark))).toEqual([]);
    expect(await runsIn(log)).toEqual(await runsIn(await logWith('-print-after-all')));
  });

  test.each([
    '-print-after-all',
    ...(clang === 'clang-22' ? ['-print-before-all', '-print-after-all -print-module-scope'] : []),
    ...(clang === 'clang-14' ? [] : ['-print-changed']),
  ])('a filter leaves a function its own remarks and no others under %s', async (flags) => {
    const remarks: Listed[] = await json('remarks', await logWith(`${flags} -filter-print-funcs=scale`));
    expectTrue(remarks);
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
    expectTrue(remarks);
    const sure = remarks.filter(({ index }) => index !== null);
    if (placed) expect(sure.map(keyOf)).toContain(placed);
  });

  test('run has them all, and echoes only those that were asked for', async () => {
    const log = `${files.directory}/run.log`;
    const command = [clang, ...COMPILE, '-Werror', '-ferror-limit=1', '-Rpass=loop-vectorize', '-Rno-pass-missed'];
    const { stderr } = await irstep(['run', '--only', 'total', '--save', log, '--', ...command]);
    expect(stderr).toBe(spawnSync(clang, command.slice(1), { encoding: 'utf8' }).stderr);
    const remarks: Listed[] = await json('remarks', log);
    expectTrue(remarks);
    const own = remarks.filter((remark) => remark.function === 'total' && remark.index !== null);
    expect(own.map(keyOf).sort()).toEqual(truth().filter((key) => key.startsWith('total ')));
    expect(readFileSync(log, 'utf8')).not.toMatch(/-Rpass-analysis=(?:size-info|asm-printer|prologepilog|stack-frame)/);
  });
});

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
      recorded(tool, [...args, '-pass-remarks-missed=.', `-pass-remarks-output=${yaml}`], yaml),
    );
    for (const { pass, name } of remarks) expect(pass).toMatch(PASSES[name as string]);
  });
});

test.runIf(isInstalled('ld.lld-22'))('run has the remarks of a link with LTO, which lld prints as output', async () => {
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
});

test.runIf(isInstalled('rustc'))('run has the remarks of rustc', async () => {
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

test.runIf(isInstalled('clang-22'))('a compile of standard input has remarks, and echoes only its own', async () => {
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

test.runIf(isInstalled('clang-22'))('--only does without remarks in a very large file, and says so', async () => {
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
