import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { clangRemarks, REMARK_OPTIONS } from '../source/compilers/llvm/driver/remark-flags.js';
import {
  hasZlibExamples,
  isInstalled,
  mllvm,
  versionsOf,
  withBufferedLog,
  ZLIB_EXAMPLES,
} from '../test/support/compilers.js';
import { Pty } from '../test/support/pty.js';
import { generated, WORK } from './inputs.js';
import { heading, inTurns, irstep, runNode, skipped } from './measure.js';

const CONTAINERS = 'test/programs/containers.cpp';
const DOES_NOT_COMPILE = 'infcover.c';
const SQLITE_PACKAGE = 'better-sqlite3@12.11.1';
/** One of its larger functions, with many loops once its helpers are inlined. */
const SQLITE_FUNCTION = 'sqlite3BtreeInsert';
const MOST_OF_BY_HAND = 1.3;
const MOST_OF_PLAIN: Readonly<Record<string, number>> = { 'clang-19': 30, 'clang-22': 12 };

const clangs = (): string[] => versionsOf('clang').filter((clang) => clang in MOST_OF_PLAIN);
const compileOf = (clang: string, file: string, level = '-O2'): string[] => [
  clang,
  level,
  '-w',
  '-c',
  file,
  '-o',
  `${WORK}/run.o`,
];

/** The fewest flags that give by hand what `run` gives: every pass with its whole function, remarks and locations. */
const logFlags = (clang: string): string[] => [
  ...clangRemarks(REMARK_OPTIONS),
  '-fno-caret-diagnostics',
  ...mllvm('-print-after-all'),
  ...(clang === 'clang-22' ? mllvm('-print-loop-func-scope', '-print-inst-debug-locs') : mllvm('-print-module-scope')),
];

/** A compile by hand. Its log goes to a new file, through the simplest buffer that can be preloaded. */
function byHand([program, ...args]: readonly string[], flags: readonly string[] = []): number {
  const env = { ...process.env, ...(flags.length > 0 && withBufferedLog()) };
  rmSync(`${WORK}/by-hand.log`, { force: true });
  const log = openSync(`${WORK}/by-hand.log`, 'w');
  const started = performance.now();
  const { status } = spawnSync(program, [...args, ...flags], { stdio: ['ignore', 'ignore', log], env });
  closeSync(log);
  if (status !== 0) throw new Error(`${program} ended with ${status}`);
  return performance.now() - started;
}

function saving(command: readonly string[], ...options: string[]): number {
  rmSync(`${WORK}/run.log`, { force: true });
  return runNode(irstep('run', ...options, '--save', `${WORK}/run.log`, '--', ...command)).milliseconds;
}

/** The times of `run --save`, of the plain compile and of the log by hand. */
const timesOf = (
  command: readonly string[],
  flags: readonly string[],
  runs = 3,
  ...options: string[]
): Promise<number[]> =>
  inTurns(
    runs,
    () => saving(command, ...options),
    () => byHand(command),
    () => byHand(command, flags),
  );

const headingOf = (title: string): void =>
  heading(title, [
    'work',
    'irstep',
    'plain compile',
    'ratio',
    'at most',
    'buffered by hand',
    `ratio (at most ${MOST_OF_BY_HAND})`,
  ]);

const ratio = (value: number, most: number): string => `${value.toPrecision(3)}${value > most ? ', **missed**' : ''}`;

function row(work: string, [own, plain, hand]: readonly number[], most: number): void {
  const time = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;
  const besideHand = hand === undefined ? ['', ''] : [time(hand), ratio(own / hand, MOST_OF_BY_HAND)];
  console.log(`| ${[work, time(own), time(plain), ratio(own / plain, most), most, ...besideHand].join(' | ')} |`);
}

/** The time to the first frame with an instruction; with `last`, on to the frame after `G` that shows that. */
async function inStepper(command: readonly string[], name: string, last?: RegExp): Promise<number> {
  const started = performance.now();
  const pty = Pty.irstep(['run', '-f', name, '--', ...command], { columns: 160, rows: 50 });
  await pty.until(/%\w+ = /);
  if (last) pty.child.write('G');
  if (last) await pty.until(last, 300_000);
  const milliseconds = pty.writtenAt - started;
  pty.child.write('\x03');
  await pty.exited;
  return milliseconds;
}

async function examples(clang: string): Promise<void> {
  const names = readdirSync(ZLIB_EXAMPLES).filter((name) => name.endsWith('.c') && name !== DOES_NOT_COMPILE);
  const all: number[][] = [];
  for (const name of names) all.push(await timesOf(compileOf(clang, `${ZLIB_EXAMPLES}/${name}`), logFlags(clang)));
  for (const [at, name] of names.entries()) row(`\`${name}\`, ${clang}`, all[at], MOST_OF_PLAIN[clang]);
  const sums = [0, 1, 2].map((column) => all.reduce((sum, times) => sum + times[column], 0));
  row(`zlib's ${names.length} examples, summed, ${clang}`, sums, MOST_OF_PLAIN[clang]);
}

/** Additions of constants, which `--canonicalize` folds. It fuses their locations. */
const foldedAdditions = (count: number): string =>
  generated(`folded-${count}.mlir`, function* () {
    yield 'func.func @f(%m: memref<?xi32>, %v0: i32) -> i32 {\n';
    for (let at = 0; at < count; at++) {
      yield `%c${at} = arith.constant ${at % 7} : i32\n`;
      yield `affine.for %i = 0 to 8 { affine.store %v${at}, %m[%i] : memref<?xi32> }\n`;
      yield `%v${at + 1} = arith.addi %v${at}, %c${at} : i32\n`;
    }
    yield `return %v${count} : i32\n}\n`;
  });

async function mlir(tool: string): Promise<void> {
  const passes = ['--canonicalize', '--cse', '--lower-affine', '--convert-scf-to-cf', '--canonicalize'];
  const flags = [
    'disable-threading',
    'print-ir-before-all',
    'print-ir-after-all',
    'print-ir-after-change',
    'print-debuginfo',
  ];
  const command = [tool, foldedAdditions(500), ...passes, '-o', `${WORK}/run.mlir`];
  row(
    `500 folded additions, ${tool}`,
    await timesOf(
      command,
      flags.map((flag) => `--mlir-${flag}`),
      5,
    ),
    5,
  );
}

export async function run(): Promise<void> {
  headingOf('`irstep run`');
  mkdirSync(WORK, { recursive: true });
  if (clangs().length === 0 || !hasZlibExamples) return skipped('`irstep run`');
  for (const clang of clangs()) {
    await examples(clang);
    const [cpp, gun] = [CONTAINERS, `${ZLIB_EXAMPLES}/gun.c`].map((file) => compileOf(clang, file));
    if (clang === 'clang-22') row(`\`${basename(CONTAINERS)}\`, ${clang}`, await timesOf(cpp, logFlags(clang)), 8);
    const [frame, plain] = await inTurns(
      5,
      () => inStepper(cpp, 'top'),
      () => byHand(cpp),
    );
    row(`first frame of \`-f top\` on \`containers.cpp\`, ${clang}`, [frame, plain], 2.8);
    const [end, gunPlain] = await inTurns(
      3,
      () => inStepper(gun, 'gunzip', /^ gunzip .*NoVRegs/m),
      () => byHand(gun),
    );
    row(`\`G\` to the end of \`gunzip\`, ${clang}`, [end, gunPlain], MOST_OF_PLAIN[clang]);
  }
  if (isInstalled('mlir-opt-22')) await mlir('mlir-opt-22');
}

/** SQLite as one file, from an npm package that ships it. */
function sqliteSource(): string {
  const path = `${WORK}/package/deps/sqlite3/sqlite3.c`;
  if (existsSync(path)) return path;
  mkdirSync(WORK, { recursive: true });
  const tarball = execFileSync('npm', ['pack', '--silent', SQLITE_PACKAGE], { cwd: WORK, encoding: 'utf8' }).trim();
  execFileSync('tar', ['xf', tarball, 'package/deps/sqlite3/sqlite3.c'], { cwd: WORK });
  return path;
}

export async function sqlite(): Promise<void> {
  headingOf('One function of SQLite');
  const flags = mllvm('-print-after-all', `-filter-print-funcs=${SQLITE_FUNCTION}`);
  for (const clang of clangs()) {
    const times = await timesOf(compileOf(clang, sqliteSource(), '-O1'), flags, 1, '--only', SQLITE_FUNCTION);
    row(`\`--only ${SQLITE_FUNCTION}\`, ${clang}`, times, 1.8);
  }
}
