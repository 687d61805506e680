import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { llvm } from '../../source/compilers/llvm/index.js';
import { chooseFiles } from '../../source/dumps/directory.js';
import type { DirectoryLayout } from '../../source/dumps/format.js';
import { describeProblem, openTrace } from '../../source/index.js';
import { DirectoryInput } from '../../source/input/directory.js';
import { Problems } from '../../source/ir/problems.js';
import { Files, irstep } from '../support/cli.js';
import { define, dumpAfter } from '../support/logs.js';

const files = new Files();
afterAll(() => files.remove());
let count = 0;

type Entry = [name: string, text: string, seconds?: number];

function directoryOf(...entries: Entry[]) {
  const directory = join(files.directory, `dumps-${++count}`);
  mkdirSync(directory);
  for (const [name, text, seconds = 0] of entries) {
    const path = join(directory, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    utimesSync(path, 1000 + seconds, 1000 + seconds);
  }
  return directory;
}

const nameOf = (number: number, pass: string, module = 'a') =>
  `${number}-${module.repeat(16)}-function-${'f'.repeat(16)}-${pass}-after.ll`;
const textOf = (number: number, pass: string) => dumpAfter(pass) + define([`ret i32 ${number}`]);
const dump = (number: number, pass: string, seconds = 0, module = 'a'): Entry => [
  nameOf(number, pass, module),
  textOf(number, pass),
  seconds,
];

async function read(directory: string, options = {}) {
  const trace = await openTrace(directory, options);
  const timelines = trace.functions.map((source) => trace.timeline(source));
  const passes = timelines.map(({ name, passes }) => `${name}: ${passes.map((pass) => pass.name).join(' ')}`);
  trace.close();
  return {
    timelines,
    passes,
    codes: trace.problems.map(({ code }) => code),
    said: trace.problems.map(describeProblem),
  };
}

test('files are read by number, others are passed over, and each pass knows its file', async () => {
  const { passes, timelines, said } = await read(
    directoryOf(dump(10, 'B'), dump(9, 'A'), dump(100, 'C'), ['x.ll', 'x']),
  );
  expect([passes, said]).toEqual([['f: A B C'], []]);
  expect(timelines[0].passes[1]).toMatchObject({ file: nameOf(10, 'B'), line: 1, sequence: 5 });
});

test('modules are kept apart though no dump names them', async () => {
  const directory = directoryOf(dump(1, 'A', 5), dump(2, 'B', 5), dump(1, 'C', 0, 'b'), dump(2, 'D', 0, 'b'));
  expect(await read(directory)).toMatchObject({ passes: ['f: A B', 'f#2: C D'], said: [] });
  expect((await read(directory, { inOrderOfTime: true })).passes).toEqual(['f: C D', 'f#2: A B']);
});

test.each<[string, Entry[], string, string[]]>([
  ['with the same numbers', [dump(1, 'A', 0.1), dump(2, 'B', 0.1), dump(2, 'X'), dump(3, 'Y')], 'A B', ['stale-files']],
  [
    'that has a pass more at the start',
    [dump(1, 'W'), dump(2, 'A', 9), dump(2, 'X'), dump(3, 'B', 9), dump(3, 'Y')],
    'A B',
    ['stale-files'],
  ],
  [
    "with a pass of coroutines after the later one's wrapper",
    [dump(1, 'A', 9), dump(2, 'CoroConditionalWrapper', 10), dump(3, 'B', 11), dump(1, 'X'), dump(3, 'CoroEarlyPass')],
    'A CoroConditionalWrapper B',
    ['stale-files'],
  ],
  ['that may have gone further', [dump(1, 'A', 9), dump(2, 'B', 9), dump(3, 'Y')], 'A B Y', ['file-times']],
  ['whose times are lost', [dump(1, 'A'), dump(2, 'B'), dump(2, 'X')], 'A B X', ['mixed-files']],
  ['copied by name', [dump(1, 'A', 1), dump(2, 'B', 2), dump(2, 'X', 3), dump(3, 'Y', 4)], 'A B X Y', ['mixed-files']],
  ['with one file touched', [dump(1, 'A', 9), dump(1, 'X'), dump(2, 'B', 1), dump(2, 'Y')], 'A X B Y', ['mixed-files']],
  ['or an edit', [dump(1, 'A'), dump(2, 'B', 9), dump(3, 'C')], 'A B C', ['file-times']],
  ['is not seen in a slow pass', [dump(1, 'A'), dump(2, 'B', 9)], 'A B', []],
  ['is not seen in a copy', [dump(1, 'A', 0.2), dump(2, 'B', 0.3), dump(3, 'C')], 'A B C', []],
])('an earlier compile %s', async (_, entries, passes, codes) => {
  expect(await read(directoryOf(...entries))).toMatchObject({ passes: [`f: ${passes}`], codes });
});

test.each([
  [`${textOf(2, 'B')}d i32 %0\n}\n${define(['ret i32 0'], 'old')}`, ', line 5: "d i32 %0" and all after it', 'A B C'],
  [textOf(2, 'B').slice(0, -5), ', line 3: the file is cut off', 'A B C'],
  ['', ': the file is empty', 'A C'],
])('damage is reported by file and line: %j', async (text, message, passes) => {
  const result = await read(directoryOf(dump(1, 'A'), [nameOf(2, 'B'), text], dump(3, 'C')));
  expect(result).toMatchObject({ passes: [`f: ${passes}`], said: [expect.stringContaining(nameOf(2, 'B') + message)] });
});

test.each([
  ['it is not a regular file', (path: string) => mkdirSync(path)],
  ['it is not a regular file', (path: string) => execFileSync('mkfifo', [path])],
  ['no such file', (path: string) => symlinkSync('missing', path)],
])('a file that cannot be read gets one line: %s', async (reason, make) => {
  const directory = directoryOf(dump(1, 'A'), dump(3, 'C'));
  make(join(directory, nameOf(2, 'B')));
  const { status, stderr } = await irstep(['list', directory]);
  expect([status, stderr.split('\n')]).toEqual([0, [expect.stringContaining(`${nameOf(2, 'B')}: ${reason}`), '']]);
});

test.each<[Entry[], string]>([
  [[], 'it is an empty directory'],
  [[['notes.txt', 'x']], 'it is a directory with no dumps in it'],
  [[['f_01__build.dump', 'something else\n']], 'f_01__build.dump, line 1: this is no dump of f'],
  [[['f_01__build.dump', 'f func()\n  b1:\n    Plain -> b2\n']], 'f_01__build.dump, line 3: the file is cut off'],
])('%j is refused in one line', async (entries, message) => {
  const { status, stderr } = await irstep(['list', directoryOf(...entries)]);
  expect([status, stderr.split('\n')]).toEqual([2, [expect.stringContaining(message), '']]);
});

test('of two formats, the one with more files is read', async () => {
  const directory = directoryOf(dump(1, 'A'), dump(2, 'B'), ['f_01__build.dump', 'f func()\n']);
  expect(await read(directory)).toMatchObject({ passes: ['f: A B'], codes: ['other-format'] });
});

test('a format may lay out its dumps as a tree', () => {
  const paths = ['2_a.x', 'in/2_7_b.x', 'in/2_10_c.x', '10_d.x'];
  const directory: DirectoryLayout = {
    ...(llvm.format.directory as DirectoryLayout),
    enters: (path) => path === 'in',
    dumpsAmong: (all) =>
      all.flatMap((path) =>
        path.endsWith('.x') ? { path, series: '', order: path.match(/\d+/g)?.map(Number) ?? [] } : [],
      ),
  };
  const problems = new Problems();
  const input = new DirectoryInput(
    directoryOf(...[...paths, 'out/1_e.x'].map((path): Entry => [path, 'x'])),
    problems,
    [],
  );
  expect(chooseFiles(input, [{ ...llvm.format, directory }], problems).files.map(({ path }) => path)).toEqual(paths);
});
