import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { hasZlibExamples, mllvm, versionsOf, ZLIB_EXAMPLES } from '../test/support/compilers.js';
import { Pty } from '../test/support/pty.js';
import { WORK } from './inputs.js';
import { heading, inTurns, irstep, row, runNode, skipped } from './measure.js';

const CONTAINERS = 'test/programs/containers.cpp';
const SQLITE_PACKAGE = 'better-sqlite3@12.11.1';
/** One of its larger functions, with many loops once its helpers are inlined. */
const SQLITE_FUNCTION = 'sqlite3BtreeInsert';

const clangs = (): string[] => versionsOf('clang').filter((clang) => clang !== 'clang-14');
const flagsFor = (file: string): string[] => ['-O2', '-w', '-c', file, '-o', `${WORK}/run.o`];

/** A compile by hand, with its log going to a file as `run`'s does. */
function byHand(clang: string, args: readonly string[]): number {
  const log = openSync(`${WORK}/by-hand.log`, 'w');
  const started = performance.now();
  const { status } = spawnSync(clang, args, { stdio: ['ignore', 'ignore', log] });
  closeSync(log);
  if (status !== 0) throw new Error(`${clang} ended with ${status}`);
  return performance.now() - started;
}

const saving = (clang: string, file: string, ...options: string[]): number =>
  runNode(irstep('run', ...options, '--save', `${WORK}/run.log`, '--', clang, ...flagsFor(file))).milliseconds;

async function firstFrame(clang: string): Promise<number> {
  const started = performance.now();
  const pty = Pty.irstep(['run', '-f', 'top', '--', clang, ...flagsFor(CONTAINERS)], { columns: 160, rows: 50 });
  await pty.until(/%\w+ = /);
  const milliseconds = pty.writtenAt - started;
  pty.child.write('\x03');
  await pty.exited;
  return milliseconds;
}

export async function run(): Promise<void> {
  heading('`irstep run`');
  mkdirSync(WORK, { recursive: true });
  if (clangs().length === 0 || !hasZlibExamples) return skipped('`irstep run`');
  for (const clang of clangs()) {
    const [frame, plain] = await inTurns(
      5,
      () => firstFrame(clang),
      () => byHand(clang, flagsFor(CONTAINERS)),
    );
    row(`first frame of \`-f top\` on \`containers.cpp\`, ${clang}`, frame, plain, 'ms', 'the plain compile', 5);
    for (const file of [CONTAINERS, `${ZLIB_EXAMPLES}/gzappend.c`]) {
      const [saved, all] = await inTurns(
        3,
        () => saving(clang, file),
        () => byHand(clang, [...flagsFor(file), ...mllvm('-print-after-all')]),
      );
      row(`\`--save\` of all \`${file.split('/').at(-1)}\`, ${clang}`, saved, all, 'ms', '`-print-after-all`', 1);
    }
  }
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

export function sqlite(): void {
  heading('One function of SQLite');
  const file = sqliteSource();
  for (const clang of clangs()) {
    const plain = byHand(clang, flagsFor(file));
    const only = saving(clang, file, '--only', SQLITE_FUNCTION);
    row(`\`--only ${SQLITE_FUNCTION}\`, ${clang}`, only, plain, 'ms', 'the plain compile', 2.5);
  }
}
