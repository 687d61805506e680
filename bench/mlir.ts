import { readFileSync, statSync } from 'node:fs';
import { openTrace, Replay } from '../source/index.js';
import { diffSize, type Line, textDiff } from '../test/support/accuracy.js';
import { isInstalled } from '../test/support/compilers.js';
import {
  AFTER_ALL,
  EXACT,
  FLANG,
  flangLogFile,
  HELD_OUT_PROGRAMS,
  LOCATIONS,
  MLIR_OPTS,
  MLIR_PROGRAMS,
  type MlirProgram,
  mlirLogFile,
} from '../test/support/mlir.js';
import { identityOf } from '../test/support/mlir-identity.js';
import { functionsIn, mlirDumpsOf } from '../test/support/mlir-oracle.js';
import { generated } from './inputs.js';
import { compare, countBanners, heading, irstep, row } from './measure.js';

const MOST_OF_TEXT_DIFF = 0.5;
const LEAST_KEPT = 0.99;
const LARGE_LOG_BYTES = 100e6;

interface Subject {
  readonly name: string;
  logWith(flags: string[]): Promise<string>;
}

const subjectsOf = (programs: MlirProgram[]): Subject[] =>
  MLIR_OPTS.flatMap((tool) =>
    programs.map((program) => ({
      name: `${program.name}, ${tool}`,
      logWith: (flags: string[]) => mlirLogFile(tool, program, flags),
    })),
  );

const GROUPS: Record<string, Subject[]> = {
  'all of those': subjectsOf(MLIR_PROGRAMS),
  'all held out': subjectsOf(HELD_OUT_PROGRAMS),
  'all of flang': isInstalled(FLANG) ? [{ name: `heat, ${FLANG}`, logWith: flangLogFile }] : [],
};

/** Labels, closing braces and the cases of a switch. They help a text diff to find its place, and cost it nothing. */
const NO_OPERATION = /^(?:$|[\^}\]({]|case |default|-?\d+:)/;

/** A function's body as `diff -w` sees it. */
const linesOf = (lines: string[], spell: (line: string) => string): Line[] =>
  lines.slice(1, -1).map((line) => {
    const text = line.trim().replace(/\s+\/\/ .*/, '');
    return { text: spell(text), address: NO_OPERATION.test(text) ? undefined : '' };
  });

/** What a user would do with sed. It also hides every change of an operand, which irstep shows and is charged for. */
const blanked = (line: string): string => line.replace(/([%^])[-\w$.]+/g, '$1');

/** Changed lines of operations, over all passes. The log has no locations, which would help irstep, and no aliases. */
async function sizesOf({ logWith }: Subject): Promise<number[]> {
  const path = await logWith([...EXACT, '--mlir-print-local-scope']);
  const dumps = mlirDumpsOf(readFileSync(path, 'utf8')).map((dump) => ({ ...dump, functions: functionsIn(dump) }));
  const trace = await openTrace(path);
  const sizes = [0, 0, 0];
  for (const name of new Set(dumps.flatMap(({ functions }) => [...functions.keys()]))) {
    const replay = new Replay(trace.timeline(trace.select(name)));
    const texts = dumps.map(({ functions }) => functions.get(name)).filter((lines) => lines !== undefined);
    // Neither side is charged for a function that comes or goes as a whole.
    const isWhole = (step: number): boolean => replay.timeline.stateAt(step).size > 0;
    for (const { from, to } of replay.timeline.passes)
      if (isWhole(from) && isWhole(to)) sizes[0] += diffSize(replay.seek(to), from);
    for (const [at, after] of texts.slice(1).entries())
      for (const [column, spell] of [String, blanked].entries())
        sizes[column + 1] += textDiff(linesOf(texts[at], spell), linesOf(after, spell)).size;
  }
  trace.close();
  return sizes;
}

async function identityIn({ logWith }: Subject): Promise<number[]> {
  const { cases, kept } = await identityOf(
    readFileSync(await logWith(['--mlir-print-ir-before-all', ...AFTER_ALL, ...LOCATIONS]), 'utf8'),
  );
  return [cases, kept];
}

/** A row for each subject, and one for the sums of each group. */
async function table(
  measure: (subject: Subject) => Promise<number[]>,
  cells: (figures: number[]) => (string | number)[],
): Promise<void> {
  const print = (name: string, figures: number[]): void => console.log(`| ${[name, ...cells(figures)].join(' | ')} |`);
  for (const [group, subjects] of Object.entries(GROUPS)) {
    const sums: number[] = [];
    for (const subject of subjects) {
      const figures = await measure(subject);
      for (const [at, figure] of figures.entries()) sums[at] = (sums[at] ?? 0) + figure;
      print(subject.name, figures);
    }
    if (subjects.length > 1) print(`**${group}**`, sums);
  }
}

const verdict = (isMet: boolean): string => (isMet ? 'met' : '**missed**');

/** A real log of one program with each of its functions many times over, under other names. */
async function wideLog(tool: string): Promise<string> {
  const [program] = MLIR_PROGRAMS;
  const text = readFileSync(program.file, 'utf8');
  const body = text.slice(text.indexOf('module {') + 'module {'.length, text.lastIndexOf('}'));
  const copies = Math.ceil(LARGE_LOG_BYTES / statSync(await mlirLogFile(tool, program, AFTER_ALL)).size);
  const file = generated(`${program.name}-${copies}.mlir`, () =>
    Array.from({ length: copies }, (_, copy) => body.replace(/@\w+/g, `$&_${copy}`)),
  );
  return mlirLogFile(tool, { ...program, file }, AFTER_ALL);
}

export async function mlir(): Promise<void> {
  const tool = MLIR_OPTS.at(-1);
  if (!tool) return console.log('\nMLIR is skipped: it needs mlir-opt.');
  const limit = `ratio (at most ${MOST_OF_TEXT_DIFF})`;
  heading("Size of MLIR's diffs", ['program', 'irstep', 'text, as printed', limit, 'text, names blanked', 'ratio']);
  await table(sizesOf, ([own, printed, blank]) => [
    own,
    printed,
    `${(own / printed).toFixed(3)}, ${verdict(own / printed <= MOST_OF_TEXT_DIFF)}`,
    blank,
    (own / blank).toFixed(2),
  ]);
  heading("Identity of MLIR's operations", ['program', 'cases', 'kept', `share (at least ${100 * LEAST_KEPT}%)`]);
  await table(identityIn, ([cases, kept]) => [
    cases,
    kept,
    `${((100 * kept) / cases).toFixed(2)}%, ${verdict(kept / cases >= LEAST_KEPT)}`,
  ]);
  heading('A large log of MLIR');
  const log = await wideLog(tool);
  const [base, list] = compare(7, [countBanners(log, '// IR Dump'), irstep('list', log)]);
  const work = `\`list\` on a log of ${(statSync(log).size / 1e6).toFixed(0)} MB`;
  row(work, list.milliseconds, base.milliseconds, 'ms', 'reading it and counting banners');
}
