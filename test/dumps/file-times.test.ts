import { mkdirSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../support/cli.js';
import { define, dumpAfter } from '../support/logs.js';
import { Random } from '../support/random.js';

const files = new Files();
afterAll(() => files.remove());

type Entries = [name: string, text: string][];
const LONG_AGO = 1_000_000;
/** Some warnings need a file system that records when a file was created. */
const HAS_BIRTH_TIMES = statSync(files.directory).birthtimeMs > 0;

/** Writes files in their order. `timeOf` gives the seconds of each; without it, they have the time of writing. */
function directoryOf(
  entries: Entries,
  timeOf?: (at: number) => number | undefined,
  directory = `${files.write('')}.d`,
) {
  for (const [at, [name, text]] of entries.entries()) {
    const [path, time] = [join(directory, name), timeOf?.(at)];
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    if (time !== undefined) utimesSync(path, time, time);
  }
  return directory;
}

const sample = (directory: string): Entries =>
  readdirSync(directory)
    .sort()
    .map((name) => [name, readFileSync(join(directory, name), 'utf8')]);

/** The functions, and all passes of each with their changes. */
async function contentsOf(directory: string) {
  const { stdout, stderr } = await irstep(['list', directory, '--json']);
  const functions: { name: string }[] = JSON.parse(stdout);
  const passes = [];
  for (const { name } of functions) passes.push(await json('passes', directory, '-f', name, '--all', '--diff'));
  return { contents: { functions, passes }, stderr };
}

const LLVM: Entries = ['b', 'a'].flatMap((module) =>
  [8, 9, 10, 11].map((number): Entries[number] => [
    `${number}-${module.repeat(16)}-function-${'f'.repeat(16)}-Pass${number}-after.ll`,
    dumpAfter(`Pass${number}`) + define([`ret i32 ${module === 'a' ? number : -number}`]),
  ]),
);

const mlirFunction = (name: string, value: number) =>
  `func.func @${name}() -> i32 {\n  %0 = arith.constant ${value} : i32\n  return %0 : i32\n}\n`;
const mlirModule = (value: number) =>
  `module {\n${['f', 'g'].map((name) => mlirFunction(name, value).replace(/^(?=.)/gm, '  ')).join('')}}\n`;
const mlirDump = (path: string, pass: string, text: string): Entries[number] => [
  `builtin_module_no-symbol-name/${path}_${pass}.mlir`,
  `// -----// IR Dump After ${pass.toUpperCase()} (${pass}) //----- //\n${text}\n`,
];
const MLIR: Entries = [
  mlirDump('0', 'a', mlirModule(1)),
  ...['f', 'g'].flatMap((name) => [
    mlirDump(`func_func_${name}/1_0`, 'b', mlirFunction(name, 2)),
    mlirDump(`func_func_${name}/1_1`, 'c', mlirFunction(name, 3)),
  ]),
  mlirDump('1', 'd', mlirModule(4)),
];

const GO: Entries = ['two', 'one'].flatMap((name) =>
  ['build', 'number_lines', 'opt', 'lower'].map((phase, at): Entries[number] => [
    `${name}_0${at + 1}__${phase}.dump`,
    `${name} func()\n  b1:\n    (?) v1 = InitMem <mem>\n    (?) v2 = Const64 <int> [${at}]\n    Ret v1\n`,
  ]),
);

const GCC = sample('samples/mean.gcc');
const MIR = sample('samples/tally.mir');
const TWO_MIR: Entries = [
  ...MIR,
  ...MIR.map(([name, text]): Entries[number] => [
    name.replace('.tally', '.other'),
    text.replace(/(?<=`|fn )tally/g, 'other'),
  ]),
];
const UNNUMBERED_MIR: Entries = MIR.map(([name, text]) => [name.replace(/\d-\d-\d+\./, ''), text]);

describe.each<[string, Entries, number]>([
  ['GCC', GCC, 1],
  ["Rust's MIR", TWO_MIR, 2],
  ["Rust's MIR with no pass numbers", UNNUMBERED_MIR, 1],
  ['LLVM', LLVM, 2],
  ['MLIR', MLIR, 2],
  ['Go', GO, 2],
])('a directory of %s', (_, entries, functions) => {
  const random = new Random(entries.length);
  const now = Date.now() / 1000;
  const touched = [0, 1, entries.length >> 1, random.below(entries.length), entries.length - 1];

  test('reads the same whatever the times of its files', async () => {
    const { contents } = await contentsOf(directoryOf(entries));
    expect(contents.functions).toHaveLength(functions);
    expect(contents.passes[0].length).toBeGreaterThan(2);
    const times: ((at: number) => number | undefined)[] = [
      ...touched.flatMap((one) =>
        [now + 3600, LONG_AGO].map((time) => (at: number) => (at === one ? time : undefined)),
      ),
      () => LONG_AGO,
      (at) => LONG_AGO - at * 60,
      (at) => (at < entries.length / 2 ? now + 3600 : undefined),
      ...[0.001, 1, 3600].map((unit) => () => LONG_AGO + random.below(100) * unit),
    ];
    for (const timeOf of times) {
      const found = await contentsOf(directoryOf(entries, timeOf));
      expect(found.contents).toEqual(contents);
      expect(found.stderr).not.toMatch(/left out|several compiles/);
    }
  });

  test('reads the same, with no further warning, when it is copied in any order', async () => {
    const shuffled = entries.map((entry) => ({ entry, key: random.below(1000) })).sort((a, b) => a.key - b.key);
    const [fresh, copy] = [entries, shuffled.map(({ entry }) => entry)].map((each) =>
      directoryOf(each, (at) => now + at / 1000),
    );
    const [expected, found] = [await contentsOf(fresh), await contentsOf(copy)];
    expect(found.contents).toEqual(expected.contents);
    expect(found.stderr.replaceAll(copy, fresh)).toBe(expected.stderr);
  });
});

test('a file is suspect if two later files were overwritten, but not if one was touched', async () => {
  const later = Date.now() / 1000 + 60;
  const warningWith = async (overwritten: number) =>
    (await contentsOf(directoryOf(LLVM.slice(0, 4), (at) => (at >= 4 - overwritten ? later : undefined)))).stderr;
  expect(await warningWith(1)).toBe('');
  expect(/Pass8-after.*may be from an earlier compile/.test(await warningWith(2))).toBe(HAS_BIRTH_TIMES);
});

describe('two compiles of GCC in one directory', () => {
  const header = (uid: number) =>
    `\n;; Function f (f, funcdef_no=0, decl_uid=${uid}, cgraph_uid=1, symbol_order=0)\n\n`;
  const gimple = (lines: string[], uid = 1) =>
    `${header(uid)}int f (int a)\n{\n  <bb 2> :\n${lines.map((line) => `  ${line}\n`).join('')}\n}\n\n`;
  const rtl = (...uids: number[]) =>
    header(1) +
    uids
      .map(
        (uid, at) => `(insn ${uid} ${uids[at - 1] ?? 0} ${uids[at + 1] ?? 0} 2 (use (reg:SI ${uid})) -1\n     (nil))\n`,
      )
      .join('');
  const LONG = ['_1 = a_9(D) + 1;', '_2 = _1 + -1;', 'return _2;'];
  const SHORT = ['return a_9(D);'];
  const passesOf = async (directory: string) => {
    const { stdout, stderr } = await irstep(['passes', directory, '--all', '--json']);
    return { passes: JSON.parse(stdout).map(({ name }) => name), stderr };
  };
  /** Files of successive passes. Every other one is of the earlier compile. */
  const alternating = (kind: string, texts: string[]): Entries =>
    texts.map((text, at) => [`x.c.${100 + at}${kind}.p${at}`, text]);

  describe.each<[string, Entries]>([
    ['statements that come back', alternating('t', [gimple(LONG), gimple(SHORT), gimple(LONG)])],
    ['an instruction that comes back', alternating('r', [rtl(1, 2, 3), rtl(1, 3), rtl(1, 2, 3, 4)])],
    [
      'a text that keeps coming back',
      alternating(
        't',
        Array.from({ length: 21 }, (_, at) => gimple([`return ${at % 2};`])),
      ),
    ],
    ['another uid', alternating('t', [gimple(LONG), gimple(LONG, 2), gimple(LONG)])],
  ])('recognised by %s', (_, entries) => {
    const later = entries.filter((_, at) => at % 2 === 0);

    test('are read as the later one', async () => {
      const mixed = await passesOf(directoryOf(entries, (at) => LONG_AGO + at + (at % 2 === 0 ? 600 : 0)));
      expect(mixed.passes).toEqual((await passesOf(directoryOf(later))).passes);
      expect(mixed.stderr).toMatch(/^irstep: warning: .*p1, line 1: this file is from an earlier compile/);
    });

    test('get a warning when the times are lost', async () => {
      expect((await passesOf(directoryOf(entries, () => LONG_AGO))).stderr).toContain('are of several compiles');
    });
  });

  const [STALE, MIXED] = ['is from an earlier compile', 'are of several compiles'];
  const warningsIn = (stderr: string) => [STALE, MIXED].filter((warning) => stderr.includes(warning));
  const withUids = (...uids: number[]) =>
    alternating(
      't',
      uids.map((uid) => gimple(LONG, uid)),
    );

  test.each<[string, Entries, number[], string, string[]]>([
    ['with equal times, the uids of the first file win', withUids(1, 2, 1), [0, 0, 0], 'p0 p2', [STALE, MIXED]],
    [
      'if the first file is the old one, the newest uids win',
      withUids(2, 1, 1),
      [0, 600, 601],
      'p1 p2',
      [STALE, MIXED],
    ],
    [
      'times that a copy preserved count to the millisecond',
      withUids(1, 2, 1),
      [0.2, 0, 0.3],
      'p0 p2',
      HAS_BIRTH_TIMES ? [STALE] : [STALE, MIXED],
    ],
    [
      'newer files that are out of order are not taken for one compile',
      withUids(1, 2, 1, 1),
      [600, 0, 700, 650],
      'p0 p2 p3',
      [STALE, MIXED],
    ],
    [
      'a single newer file may only have been touched',
      alternating('t', [gimple(LONG), gimple(SHORT), gimple(LONG)]),
      [600, 0, 0],
      'p0 p1 p2',
      [MIXED],
    ],
    [
      'newer files that share a pass number are not taken for one compile',
      ['a', 'b', 'c'].map((pass) => [`x.c.100t.${pass}`, gimple(LONG)]),
      [600, 0, 601],
      'a b c',
      [MIXED],
    ],
  ])('%s', async (_, entries, seconds, passes, warnings) => {
    const found = await passesOf(directoryOf(entries, (at) => LONG_AGO + seconds[at]));
    expect([found.passes.join(' '), warningsIn(found.stderr)]).toEqual([passes, warnings]);
  });

  test('are not seen where a pass undoes what another added', async () => {
    const directory = directoryOf(alternating('t', [gimple(SHORT), gimple(LONG), gimple(SHORT)]));
    expect(await passesOf(directory)).toEqual({ passes: ['p0', 'p1', 'p2'], stderr: 'irstep: function f\n' });
  });

  test('that show only in the times are read whole, with a warning', async () => {
    const entries = alternating('t', [gimple(LONG), gimple(SHORT)]);
    expect(await passesOf(directoryOf(entries, (at) => LONG_AGO - at * 60))).toEqual({
      passes: ['p0', 'p1'],
      stderr: expect.stringContaining('may be from an earlier compile'),
    });
  });
});

describe("Rust's MIR", () => {
  test('of an edited source is recognised by the dump before a pass, and no pass is named for the edit', async () => {
    const edited = MIR.map(([name, text]): Entries[number] => [
      name,
      /SimplifyLocals|optimized/.test(name) ? text.replaceAll('return;', 'unreachable;') : text,
    ]);
    const { contents, stderr } = await contentsOf(directoryOf(edited, () => LONG_AGO));
    expect(stderr).toContain('this dump differs from the result of the previous pass');
    const blamed = contents.passes[0].filter(({ changes }) =>
      changes.some(({ before, after }) => before?.includes('return;') && !after?.includes('return;')),
    );
    expect(blamed.map(({ name }) => name)).toEqual(['(between dumps)']);
  });

  test('keeps the dump before a pass that runs others, although it repeats the last', async () => {
    const names = ['008.A.after', '009.Outer.before', '009.Inner.before', '009.Inner.after', '010.Outer.after'];
    const entries = names.map((name): Entries[number] => [`tally.tally.2-2-${name}.mir`, MIR[0][1]]);
    const passes = await json('passes', directoryOf(entries), '--all');
    expect(passes.map(({ name }) => name)).toEqual(['A', 'Outer', 'Inner', 'Outer']);
  });

  test('keeps a function that the last compile did not dump, with a warning', async () => {
    const directory = directoryOf(MIR, () => Date.now() / 1000 + 60, directoryOf(TWO_MIR));
    const { contents, stderr } = await contentsOf(directory);
    expect(contents.functions.map(({ name }) => name)).toEqual(['other', 'tally']);
    expect(/tally\.other\..*may be from an earlier compile/.test(stderr)).toBe(HAS_BIRTH_TIMES);
  });

  test('with no pass numbers has the passes in the order that the numbers give', async () => {
    const names = async (entries: Entries) =>
      (await json('passes', directoryOf(entries), '--all')).map(({ name }) => name);
    expect(await names(UNNUMBERED_MIR)).toEqual(await names(MIR));
  });

  test.each<[string, string[], string[]]>([
    [
      'a shim',
      ['001-000.built', '001-000.MentionedItems', '001-001.Derefer', '002-000.analysis'],
      ['tally', 'tally::{shim}'],
    ],
    ['a pass that is not counted', ['002-000.RemoveFalseEdges', '002-000.SimplifyConstCondition-initial'], ['tally']],
  ])('of an older release, where %s repeats a number, is of one compile', async (_, passes, names) => {
    const entries = passes.map((pass): Entries[number] => [`tally.tally.${pass}.after.mir`, MIR[0][1]]);
    const { contents, stderr } = await contentsOf(directoryOf(entries, (at) => LONG_AGO + at));
    expect([contents.functions.map(({ name }) => name), contents.passes.flat().length, stderr]).toEqual([
      names,
      passes.length,
      '',
    ]);
  });
});
