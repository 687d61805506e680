import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../support/cli.js';
import * as compilers from '../support/compilers.js';
import { mllvm } from '../support/compilers.js';
import { CLANGS, canAsk, Recording, zlibExamples } from '../support/recording.js';
import { furnace, SAMPLES } from '../support/traces.js';

const recording = new Recording(import.meta.url);
const logFile = recording.ofPath(compilers.logFile);
const outputOf = recording.of(compilers.outputOf);

const files = new Files();
afterAll(() => files.remove());

const compare = (a: string, b: string, ...more: string[]) => json('compare', files.write(a), files.write(b), ...more);
const define = (lines: string[], name = 'f', parameter = '%x') =>
  `define i32 @${name}(i32 ${parameter}) {\n${lines.map((line) => (line.endsWith(':') ? line : `  ${line}`)).join('\n')}\n}\n`;
const brief = (changes: Record<string, string>[]) => changes.map(({ kind, before, after }) => [kind, before, after]);

describe('two plain files', () => {
  const branches = (first: string, second: string) => [
    'entry:',
    '%sum = add nsw i32 %x, 1',
    '%test = icmp eq i32 %sum, 0',
    `br i1 %test, label %${first}, label %${second}`,
    'yes:',
    'ret i32 %sum',
    'no:',
    'ret i32 7',
  ];
  const named = define(branches('yes', 'no'));

  test('value names and numbers are ignored', async () => {
    const numbered = ['%2 = add nsw i32 %0, 1', '%3 = icmp eq i32 %2, 0', 'br i1 %3, label %4, label %5'];
    const paths = [named, define([...numbered, '4:', 'ret i32 %2', '5:', 'ret i32 7'], 'f', '%0')].map((text) =>
      files.write(text),
    );
    expect(await irstep(['compare', ...paths])).toEqual({ status: 0, stdout: 'f  ends the same\n', stderr: '' });
  });

  test.each([
    ['a constant', 'ret i32 7', 'ret i32 8'],
    ['an opcode', '%sum = add nsw i32 %x, 1', '%sum = mul nsw i32 %x, 1'],
    ['a flag', '%sum = add nsw i32 %x, 1', '%sum = add i32 %x, 1'],
    ['an operand', 'ret i32 %sum', 'ret i32 %x'],
    ['an edge', 'br i1 %test, label %yes, label %no', 'br i1 %test, label %yes, label %yes'],
  ])('a change of %s is a difference', async (_, before, after) => {
    const [result] = await compare(named, named.replace(before, after));
    expect(result).toMatchObject({ function: 'f', same: false, a: null, b: null });
    expect(brief(result.changes)).toEqual([['updated', before, after]]);
  });

  test('swapped edges and swapped instructions are differences', async () => {
    expect((await compare(named, define(branches('no', 'yes'))))[0].same).toBe(false);
    const calls = ['call void @g()', 'call void @h()'];
    const [{ changes }] = await compare(define([...calls, 'ret i32 0']), define([...calls.reverse(), 'ret i32 0']));
    expect(changes).toMatchObject([{ kind: 'moved' }]);
  });

  test('equal lines whose operand is a different value get a note', async () => {
    const body = (first: string, second: string) =>
      define([`${first} = call i32 @g()`, `${second} = call i32 @h()`, 'ret i32 %a']);
    const { stdout } = await irstep(['compare', files.write(body('%a', '%b')), files.write(body('%b', '%a'))]);
    expect(stdout).toContain('-   ret i32 %a\n+   ret i32 %a  (not the same %a)\n');
  });

  test('a function that one side lacks fails the comparison', async () => {
    const paths = [named + define(['ret i32 0'], 'g'), define(['ret i32 0'], 'h') + named].map((text) =>
      files.write(text),
    );
    const { status, stdout } = await irstep(['compare', ...paths]);
    expect([status, stdout]).toEqual([1, 'g  only in A\nh  only in B\n3 functions, 1 the same\n']);
    expect((await irstep(['compare', ...paths, '-f', 'f'])).status).toBe(0);
  });

  test.each([
    [['missing.log'], 'missing.log'],
    [['samples/loop.json', '-f', 'nothing'], 'no function "nothing"'],
    [['samples/loop.json', '--at', 'pass:1'], 'add -f FN'],
    [['samples/loop.json', '-f', 'main', '--at', 'pass:nothing'], 'no pass called nothing'],
  ])('%s is an error', async (rest, message) => {
    const { status, stderr } = await irstep(['compare', 'samples/loop.json', ...rest]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

test('with one FILE and an empty standard input, the error asks for a second FILE', () => {
  const { status, stderr } = spawnSync('node', ['dist/irstep.cjs', 'compare', 'samples/loop.json'], {
    input: '',
    encoding: 'utf8',
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining('two FILEs are needed, and standard input is empty')]);
});

describe('a log', () => {
  /** A dump whose function adds up these constants. */
  const sum = (...constants: number[]) =>
    define(['entry:', ...constants.map((each, at) => `%v${at} = add i32 %x, ${each}`), 'ret i32 %x']);
  const dump = (pass: string, ...constants: number[]) => `; *** IR Dump After ${pass} on f ***\n${sum(...constants)}`;
  const log = (start: number[], ...dumps: string[]) => `*** IR Dump At Start ***\n${sum(...start)}${dumps.join('')}`;

  test('a difference that a later pass undoes is not reported', async () => {
    const [result] = await compare(
      log([1], dump('OnePass', 2), dump('TwoPass', 3), dump('ThreePass', 4), dump('FourPass', 5)),
      log([1], dump('OnePass', 9), dump('TwoPass', 3), dump('ThreePass', 8), dump('FourPass', 7)),
    );
    expect(result).toMatchObject({
      a: { index: 3, name: 'ThreePass' },
      b: { index: 3, name: 'ThreePass' },
      exact: true,
    });
  });

  test('of several runs of a pass, the states tell which one is missing', async () => {
    const [result] = await compare(
      log([1], dump('OnePass', 2), dump('OnePass', 3), dump('OnePass', 3, 4), dump('TwoPass', 3, 5)),
      log([1], dump('OnePass', 2), dump('OnePass', 3), dump('TwoPass', 3)),
    );
    expect(result).toMatchObject({ a: { index: 3, name: 'OnePass' }, b: null });
  });

  test('where the inputs differ, the pass that adds most to the difference is named', async () => {
    const [result] = await compare(
      log([1], dump('OnePass', 1, 2), dump('TwoPass', 1, 2, 3, 4, 5), dump('ThreePass', 1, 2, 3, 4, 5, 6)),
      log([9], dump('OnePass', 9, 2), dump('TwoPass', 9, 2), dump('ThreePass', 9, 2)),
    );
    expect(result).toMatchObject({ same: false, a: null, b: null, peak: { a: { name: 'TwoPass' } } });
    expect(result.growth.map(({ differing }: { differing: number }) => differing)).toEqual([1, 4, 5]);
  });

  test('instruction selection is not named as the pass that adds most to the difference', async () => {
    const machine = (constant: number) =>
      `# *** IR Dump After Selection (isel) ***:\n# Machine code for function f: IsSSA\n\nbb.0:\n${`  PUSH ${constant}\n`.repeat(6)}  RET 0\n\n# End machine code for function f.\n\n`;
    const [result] = await compare(
      log([1], dump('OnePass', 1, 2), machine(1)),
      log([9], dump('OnePass', 9), machine(9)),
    );
    expect(result.growth.at(-1).a.name).toBe('Selection (isel)');
    expect(result.growth.at(-1).differing).toBeGreaterThanOrEqual(6);
    expect(result.peak.a.name).toBe('OnePass');
  });

  test('long pass names keep the columns aligned', async () => {
    const names = ['OnePass', `${'Long'.repeat(20)}Pass`, `RequirePass<${'llvm::Analysis, '.repeat(5)}llvm::Module>`];
    const paths = [0, 5].map((from) => files.write(log([from], ...names.map((name, at) => dump(name, from + at + 1)))));
    const rows = (await irstep(['compare', ...paths, '--all'])).stdout
      .split('\n')
      .filter((row) => /changes both/.test(row));
    expect(rows.map((row) => row.indexOf('changes both'))).toEqual(names.map(() => rows[0].indexOf('changes both')));
  });

  test('no pass is blamed for a log that is cut off, and the end of a shorter one is pointed out', async () => {
    const whole = log([1], dump('OnePass', 2), dump('TwoPass', 3));
    expect(await compare(whole, whole.slice(0, -10))).toMatchObject([
      { same: false, a: null, b: null, outcome: 'unknown' },
    ]);
    const { stdout } = await irstep(['compare', files.write(whole), files.write(log([1], dump('OnePass', 2)))]);
    expect(stdout).toContain('differs after TwoPass (pass 2, only in A), past the end of B');
  });

  test('the first dump is not blamed for what came before it', async () => {
    const [result] = await compare(dump('OnePass', 1) + dump('TwoPass', 1), dump('OnePass', 2) + dump('TwoPass', 2));
    expect(result).toMatchObject({
      same: false,
      a: null,
      b: null,
      caveats: [expect.stringContaining('before that dump')],
    });
  });
});

test.each(SAMPLES)('%s is the same as itself', async (sample) => {
  expect((await irstep(['compare', sample, sample])).status).toBe(0);
});

test('Furnace: the pass that folds to a different constant is named', async () => {
  const trace = (name: string, folded: number) =>
    JSON.stringify([
      furnace.function(
        furnace.define(name, 'add', [furnace.int(1), furnace.int(2)]),
        furnace.place(name),
        furnace.pass('Rename'),
        furnace.rename(name, 'total'),
        furnace.pass('Fold'),
        furnace.define('total', 'copy', [furnace.int(folded)]),
        furnace.pass('Clean'),
      ),
    ]);
  expect(await compare(trace('p', 3), trace('q', 3))).toMatchObject([{ same: true }]);
  expect(await compare(trace('p', 3), trace('q', 4))).toMatchObject([
    { same: false, a: { index: 2, name: 'Fold' }, b: { index: 2 } },
  ]);
});

test('a function that only one compile removed differs, although its last state is the same', async () => {
  const trace = (present: boolean) => JSON.stringify([{ ...furnace.function(furnace.pass('Inline')), present }]);
  expect(await compare(trace(true), trace(false))).toMatchObject([{ same: false }]);
  expect(await compare(trace(false), trace(false))).toMatchObject([{ same: true }]);
});

test('Go: order inside a block counts only once it is scheduled', async () => {
  const text = readFileSync('samples/sum.go.log', 'utf8');
  const from = (pass: string, edit: (rest: string) => string) => {
    const at = text.indexOf(`pass ${pass} end`);
    return text.slice(0, at) + edit(text.slice(at));
  };
  const swapped = from('opt', (rest) => rest.replace(/^(.* v6 = Arg .*\n)(.* v7 = Const64 .*\n)/m, '$2$1'));
  expect(swapped).not.toBe(text);
  const [{ passes }] = await compare(text, swapped, '--all');
  expect(new Set(passes.map(({ differing }: { differing: number | null }) => differing ?? 0))).toEqual(new Set([0]));
  const renumbered = from('lower', (rest) => rest.replace(/\bv22\b/g, 'v922'));
  expect(await compare(text, renumbered)).toMatchObject([{ same: true }]);
  const retyped = from('lower', (rest) => rest.replaceAll('ADDQ <int>', 'SUBQ <int>'));
  expect(await compare(text, retyped)).toMatchObject([{ same: false, a: { name: 'lower' }, b: { name: 'lower' } }]);
});

describe
  .runIf(CLANGS.length > 0)
  .each([
    { file: 'test/programs/copies.c', name: 'gather' },
    ...zlibExamples('zpipe').map((file) => ({ file, name: 'def' })),
  ])('$file', ({ file, name }) => {
  const COMPILE = ['-O2', file];
  const logged = (clang: string, ...flags: string[]) => logFile(clang, [...COMPILE, '-c', '-o', '/dev/null', ...flags]);
  const ALL = mllvm('-print-after-all');

  /** The functions whose assembly a flag changes. */
  function changedBy(clang: string, flags: string[]) {
    const [a, b] = [[], flags].map((more) => {
      const stdout = outputOf(clang, [...COMPILE, '-S', '-o', '-', ...more]);
      return new Map(
        [...stdout.matchAll(/^(\w+):\s+# @\1$([\s\S]*?)^\.Lfunc_end/gm)].map(([, name, code]) => [name, code]),
      );
    });
    return [...a.keys()].filter((name) => a.get(name) !== b.get(name));
  }

  test.each(CLANGS)('%s: logs with and without value names agree after every pass', async (clang) => {
    const logs = await Promise.all([logged(clang, ...ALL), logged(clang, ...ALL, '-fno-discard-value-names')]);
    const [{ same, passes }] = await json('compare', ...logs, '-f', name, '--all');
    expect(same).toBe(true);
    expect(new Set(passes.map(({ differing }: { differing: number | null }) => differing))).toEqual(new Set([0, null]));
  });

  test.each(CLANGS.slice(0, 1))('%s: a disabled machine pass is named', async (clang) => {
    const off = mllvm('-disable-block-placement');
    const logs = await Promise.all([logged(clang, ...ALL), logged(clang, ...ALL, ...off)]);
    const results: { function: string; same: boolean }[] = await json('compare', ...logs);
    const differing = results.filter(({ same }) => !same);
    expect(differing.map((each) => each.function)).toEqual(expect.arrayContaining(changedBy(clang, off)));
    expect(differing.length).toBeGreaterThan(0);
    for (const each of differing)
      expect(each).toMatchObject({ a: { name: expect.stringContaining('Block Placement') }, b: null });
  });

  test.runIf(canAsk('clang-22'))(
    'a disabled IR pass is named, between -print-after-all and -print-changed',
    async () => {
      const off = mllvm('-opt-disable=memcpyopt');
      const logs = await Promise.all([
        logged('clang-22', ...ALL),
        logged('clang-22', ...mllvm('-print-changed=quiet'), ...off),
      ]);
      const results: { function: string; same: boolean }[] = await json('compare', ...logs);
      const differing = results.filter(({ same }) => !same);
      expect(differing.map((each) => each.function)).toEqual(expect.arrayContaining(changedBy('clang-22', off)));
      expect(differing.length).toBeGreaterThan(0);
      for (const each of differing) expect(each).toMatchObject({ a: { name: 'MemCpyOptPass' }, b: null });
    },
  );
});

test.runIf(canAsk('clang-19'))('a pass that prints only its loop is one of several suspects', async () => {
  const compile = [
    '-O2',
    '-S',
    '-emit-llvm',
    '-o',
    '/dev/null',
    'test/programs/series.c',
    ...mllvm('-print-after-all'),
  ];
  const off = mllvm('-rotation-max-header-size=0');
  const logs = await Promise.all([logFile('clang-19', compile), logFile('clang-19', [...compile, ...off])]);
  const results: { same: boolean }[] = await json('compare', ...logs);
  expect(results.find(({ same }) => !same)).toMatchObject({
    exact: false,
    covers: expect.arrayContaining(['LoopRotatePass']),
  });
});
