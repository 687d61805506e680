/** GCC's dumps of the test programs. */
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { promisify } from 'node:util';
import { CACHE, isInstalled } from './compilers.js';

/** The releases that are installed, newest first. */
export const GCC_RELEASES = [12, 11].filter(
  (release) => isInstalled(`gcc-${release}`) && isInstalled(`g++-${release}`),
);
export const [SHAPES_C, ERRORS_CPP] = ['shapes.c', 'errors.cpp'].map((name) => `test/programs/gcc/${name}`);

export const gccFor = (source: string, release = GCC_RELEASES[0]) =>
  `${source.endsWith('.cpp') ? 'g++' : 'gcc'}-${release}`;

/** The flags that dump every pass. `modifiers` is such as `-blocks-lineno`. */
export const dumpAll = (modifiers = '') => ['tree', 'ipa', 'rtl'].map((kind) => `-fdump-${kind}-all${modifiers}`);

export async function dumpInto(directory: string, compiler: string, source: string, flags: string[]) {
  mkdirSync(directory, { recursive: true });
  await promisify(execFile)(compiler, ['-w', '-S', source, '-o', '/dev/null', '-dumpdir', `${directory}/`, ...flags]);
  return directory;
}

/** A directory of dumps, which is kept between runs of the tests. */
export async function gccDumps(compiler: string, source: string, flags: string[]) {
  const key = createHash('sha1')
    .update(JSON.stringify([compiler, source, flags]))
    .update(readFileSync(source));
  const directory = `${CACHE}/gcc-${key.digest('hex')}`;
  if (existsSync(directory)) return directory;
  const unfinished = await dumpInto(`${directory}.${process.pid}`, compiler, source, flags);
  if (existsSync(directory)) rmSync(unfinished, { recursive: true });
  else renameSync(unfinished, directory);
  return directory;
}
