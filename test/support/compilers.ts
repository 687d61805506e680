import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync } from 'node:fs';
import { resolve } from 'node:path';

const CACHE = resolve('node_modules/.cache/irstep/logs');

export const ZLIB_EXAMPLES = '/usr/share/doc/zlib1g-dev/examples';
export const hasZlibExamples = existsSync(`${ZLIB_EXAMPLES}/gun.c`);

export const isInstalled = (program: string) => spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0;

/** The versions of an LLVM tool that are installed, oldest first. */
export const versionsOf = (tool: string) => [14, 19, 22].map((version) => `${tool}-${version}`).filter(isInstalled);

export const mllvm = (...flags: string[]) => flags.flatMap((flag) => ['-mllvm', flag]);

/** The path of a file with what a compiler prints on standard error. LLVM logs slowly, so the file is kept. */
export async function logFile(program: string, args: string[]) {
  const hash = createHash('sha256')
    .update(JSON.stringify([program, args]))
    .update(spawnSync(program, ['--version']).stdout);
  for (const arg of args) if (/\.(c|cpp|rs|ll)$/.test(arg)) hash.update(readFileSync(arg));
  const path = `${CACHE}/${program}-${hash.digest('hex').slice(0, 16)}.log`;
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  const unfinished = `${path}.${process.pid}`;
  const descriptor = openSync(unfinished, 'w');
  const status = await new Promise((done) =>
    spawn(program, args, { stdio: ['ignore', 'ignore', descriptor] }).on('exit', done),
  );
  closeSync(descriptor);
  if (status !== 0) throw new Error(`${program} failed: ${readFileSync(unfinished, 'utf8').slice(-500)}`);
  renameSync(unfinished, path);
  return path;
}

export const logOf = async (program: string, args: string[]) => readFileSync(await logFile(program, args), 'utf8');

/** The project's own C++ and Rust programs, with or without the names of values. */
export const cppLog = (clang: string, named: boolean) =>
  logOf(clang, [
    '-O2',
    '-g',
    '-c',
    'test/programs/guarded.cpp',
    '-o',
    '/dev/null',
    ...(named ? ['-fno-discard-value-names'] : []),
    ...mllvm('-print-after-all'),
  ]);

export const rustLog = (named: boolean) =>
  logOf('rustc', [
    'test/programs/tally.rs',
    '--crate-type=lib',
    '-O',
    named ? '--emit=obj,llvm-ir' : '--emit=obj',
    `--out-dir=${CACHE}`,
    '-Ccodegen-units=1',
    '-Cllvm-args=-print-after-all',
  ]);

/** One of zlib's examples at -O2, down to machine code. */
export const zlibLog = (clang: string, file: string, ...flags: string[]) =>
  logOf(clang, ['-O2', '-c', `${ZLIB_EXAMPLES}/${file}`, '-o', '/dev/null', ...flags, ...mllvm('-print-after-all')]);
