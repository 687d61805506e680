import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { dumpFlags } from '../source/compilers/gcc/driver/flags.js';
import { hasZlibExamples, ZLIB_EXAMPLES } from '../test/support/compilers.js';
import { GCC_RELEASES, gccFor } from '../test/support/gcc.js';
import { Pty } from '../test/support/pty.js';
import { WORK } from './inputs.js';
import { heading, inTurns, irstep, row } from './measure.js';

const MOST_OF_BY_HAND = 1.5;
const RUNS = 3;
const CONTAINERS = 'test/programs/containers.cpp';
/** It needs zlib's private headers. */
const DOES_NOT_COMPILE = 'infcover.c';
/** The function to open, in the files that have no `main`. */
const OPENED: Record<string, string> = {
  'gzlog.c': 'gzlog_write',
  'zran.c': 'deflate_index_build',
  'containers.cpp': 'top',
};

const compileOf = (file: string): string[] => [gccFor(file), '-O2', '-w', '-c', file, '-o', `${WORK}/run.o`];

/** Making and removing the directory are not counted. */
function byHand([program, ...args]: readonly string[]): number {
  const directory = `${WORK}/gcc-dumps`;
  rmSync(directory, { recursive: true, force: true });
  mkdirSync(directory, { recursive: true });
  const started = performance.now();
  execFileSync(program, [...args, ...dumpFlags([]), '-dumpdir', `${directory}/`]);
  return performance.now() - started;
}

/** Into a pipe: `/dev/null` could be a terminal, so the stepper would be loaded for it. */
function printed(command: readonly string[]): number {
  const started = performance.now();
  execFileSync(process.execPath, irstep('run', '--', ...command), { stdio: 'pipe' });
  return performance.now() - started;
}

async function firstFrame(command: readonly string[], name: string): Promise<number> {
  const started = performance.now();
  const pty = Pty.irstep(['run', '-f', name, '--', ...command], { columns: 160, rows: 50 });
  await pty.until(/ = .*;/, 120_000);
  const milliseconds = pty.writtenAt - started;
  pty.child.write('q');
  await pty.exited;
  return milliseconds;
}

/** By hand, the printed list, and the stepper. */
const timesOf = (file: string): Promise<number[]> =>
  inTurns(
    RUNS,
    () => byHand(compileOf(file)),
    () => printed(compileOf(file)),
    () => firstFrame(compileOf(file), OPENED[basename(file)] ?? 'main'),
  );

function rows(work: string, [hand, list, frame]: readonly number[]): void {
  row(`${work}, printed`, list, hand, 'ms', 'by hand', MOST_OF_BY_HAND);
  row(`${work}, first frame`, frame, hand, 'ms', 'by hand', MOST_OF_BY_HAND);
}

export async function gcc(): Promise<void> {
  if (GCC_RELEASES.length === 0 || !hasZlibExamples)
    return console.log("\nGCC is skipped: it needs gcc, g++ and zlib's examples.");
  heading(`\`irstep run -- gcc-${GCC_RELEASES[0]}\``);
  const examples = readdirSync(ZLIB_EXAMPLES).filter((name) => name.endsWith('.c') && name !== DOES_NOT_COMPILE);
  const measured: { name: string; times: number[] }[] = [];
  for (const name of examples) measured.push({ name, times: await timesOf(`${ZLIB_EXAMPLES}/${name}`) });
  measured.sort((a, b) => a.times[0] - b.times[0]);
  const sums = measured[0].times.map((_, at) => measured.reduce((sum, { times }) => sum + times[at], 0));
  rows(`zlib's ${examples.length} examples, summed`, sums);
  rows(`the smallest, \`${measured[0].name}\``, measured[0].times);
  for (const { name, times } of measured.slice(-1)) rows(`the largest, \`${name}\``, times);
  rows('`containers.cpp`', await timesOf(CONTAINERS));
}
