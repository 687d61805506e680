import { mkdirSync, rmSync } from 'node:fs';
import { openTrace, type Trace } from '../source/index.js';
import { assemblyOf } from '../source/queries/assembly.js';
import { lifeOf } from '../source/queries/lineage.js';
import { finish } from '../source/queries/work.js';
import { irstep } from '../test/support/cli.js';
import { hasZlibExamples, isInstalled, ZLIB_EXAMPLES } from '../test/support/compilers.js';
import { judgeSelection, SELECTION_TOOLS, type SelectionTally } from '../test/support/selection-oracle.js';
import { ZLIB_PROGRAMS } from './accuracy.js';
import { WORK } from './inputs.js';
import { heading } from './measure.js';

const COMPILERS: readonly (readonly string[])[] = [
  ['clang-22', '--target=x86_64-linux-gnu'],
  ['clang-22', '--target=aarch64-linux-gnu'],
  ['x86_64-linux-gnu-gcc'],
  ['aarch64-linux-gnu-gcc'],
];

/** A cross compiler does not look for zlib.h among the host's headers. */
const FLAGS = ['-O2', '-w', '-idirafter', '/usr/include', '-c'];

/** Instructions of the assembly: by their tie, and by whether their life reaches the IR with no guess or only with one. */
type Tally = Record<'tied' | 'guessed' | 'untied' | 'reach' | 'reachByGuess', number>;

function addTrace(tally: Tally, trace: Trace): void {
  for (const source of trace.functions) {
    const timeline = trace.timeline(source);
    const assembly = assemblyOf(timeline);
    if (!assembly) continue;
    for (const tie of ['tied', 'guessed', 'untied'] as const) tally[tie] += assembly.counts[tie];
    for (const line of assembly.lines.filter(({ kind }) => kind === 'instruction')) {
      const selections = finish(lifeOf(timeline, line)).entries.flatMap(({ links, isGuess }) =>
        links.filter(({ kind }) => kind === 'selected').map(({ doubt }) => !isGuess && doubt === undefined),
      );
      if (selections.length > 0) tally[selections.includes(true) ? 'reach' : 'reachByGuess']++;
    }
  }
}

async function measure(compiler: readonly string[]): Promise<Tally> {
  const tally = { tied: 0, guessed: 0, untied: 0, reach: 0, reachByGuess: 0 };
  const [directory, log] = [`${WORK}/assembly`, `${WORK}/assembly/log`];
  for (const program of ZLIB_PROGRAMS) {
    rmSync(directory, { recursive: true, force: true });
    mkdirSync(directory, { recursive: true });
    const command = [...compiler, ...FLAGS, `${ZLIB_EXAMPLES}/${program}`, '-o', `${directory}/out.o`];
    const { status, stderr } = await irstep(['run', '--save', log, '--', ...command]);
    if (status !== 0) throw new Error(stderr);
    const trace = await openTrace(log);
    addTrace(tally, trace);
    trace.close();
  }
  rmSync(directory, { recursive: true, force: true });
  return tally;
}

/** The rules were worked out on other programs than these. */
const JUDGED_PROGRAMS = ['gun.c', 'gzappend.c', 'gznorm.c'];

async function selection(): Promise<void> {
  if (!SELECTION_TOOLS.every(isInstalled))
    return console.log(`\nThe links across selection are skipped: they need ${SELECTION_TOOLS.join(', ')}.`);
  heading('Links across instruction selection, against debugify', ['target', 'link', 'right', 'wrong', 'not judged']);
  const directory = `${WORK}/selection`;
  for (const target of ['x86_64-linux-gnu', 'aarch64-linux-gnu']) {
    const tally: SelectionTally = new Map();
    for (const program of JUDGED_PROGRAMS) {
      mkdirSync(directory, { recursive: true });
      await judgeSelection(tally, `${ZLIB_EXAMPLES}/${program}`, [`--target=${target}`, ...FLAGS], directory);
      rmSync(directory, { recursive: true, force: true });
    }
    for (const [link, { right, wrong, unknown }] of [...tally].sort(([a], [b]) => a.localeCompare(b)))
      console.log(`| ${[target, link, right, wrong, unknown].join(' | ')} |`);
  }
}

export async function assembly(): Promise<void> {
  if (!hasZlibExamples) return console.log("\nThe assembly's ties are skipped: they need zlib's examples.");
  await selection();
  const columns = ['instructions', 'tied', 'guessed', 'untied', 'reach the IR', 'reach it by a guess'];
  heading("Assembly of zlib's examples at -O2", ['compiler', ...columns]);
  for (const compiler of COMPILERS) {
    if (!isInstalled(compiler[0])) {
      console.log(`| ${compiler.join(' ')} | not installed |`);
      continue;
    }
    const { tied, guessed, untied, reach, reachByGuess } = await measure(compiler);
    const total = tied + guessed + untied;
    const shares = [tied, guessed, untied, reach, reachByGuess].map((part) => `${((100 * part) / total).toFixed(2)}%`);
    console.log(`| ${[compiler.join(' '), total, ...shares].join(' | ')} |`);
  }
}
