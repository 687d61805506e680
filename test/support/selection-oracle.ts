/**
 * The truth about instruction selection, from LLVM itself. One module is compiled twice: with its own locations, and
 * with a line for each instruction (debugify), so that a machine instruction's line names what it was selected from.
 */
import { execFileSync } from 'node:child_process';
import { openTrace, type Trace } from '../../source/index.js';
import { type Instruction, instructionsOf } from '../../source/ir/state.js';
import { changesTo } from '../../source/queries/history.js';
import { hitOf } from '../../source/queries/hit.js';
import { linksAt } from '../../source/queries/lineage.js';
import { finish } from '../../source/queries/work.js';
import type { Timeline } from '../../source/replay/timeline.js';
import { irstep } from './cli.js';

/** `unknown` is a link of a machine instruction to which LLVM gives no line, such as a constant. */
export type Verdicts = Record<'right' | 'wrong' | 'unknown', number>;

/** By the reason for a guess, or `certain`. */
export type SelectionTally = Map<string, Verdicts>;

export const SELECTION_TOOLS = ['clang-22', 'opt-22', 'llc-22'];

async function traceOf(module: string): Promise<Trace> {
  const { status, stderr } = await irstep([
    'run',
    '--save',
    `${module}.log`,
    '--',
    'llc-22',
    module,
    '-o',
    `${module}.s`,
  ]);
  if (status !== 0) throw new Error(stderr);
  return openTrace(`${module}.log`);
}

/** The instructions before and after selection. */
function aroundSelection(timeline: Timeline): Instruction[][] {
  const languageAt = (step: number): string => timeline.stateAt(step).traits.language;
  const pass = timeline.passes.find(
    ({ to }) => to > timeline.opening && languageAt(to) !== languageAt(timeline.opening),
  );
  return pass ? [pass.from, pass.to].map((step) => instructionsOf(timeline.stateAt(step))) : [];
}

const opcodesOf = (states: Instruction[][]): string =>
  states
    .flat()
    .map(({ body }) => body.opcode)
    .join();

function judge(tally: SelectionTally, timeline: Timeline, numbered: Timeline): void {
  const [ours, theirs] = [timeline, numbered].map(aroundSelection);
  // The two are paired by position, which needs the same code.
  if (ours.length === 0 || opcodesOf(ours) !== opcodesOf(theirs)) return;
  const lineOf = new Map(ours[0].map(({ id }, at) => [id, theirs[0][at].body.location?.line]));
  for (const [at, { id }] of ours[1].entries()) {
    const birth = changesTo(timeline, id).find(
      ({ edit, instruction }) => edit.type === 'add' && instruction?.id === id,
    );
    const links = birth ? finish(linksAt(timeline, hitOf(timeline, birth, id))) : [];
    if (links.length === 0) continue;
    const truth = theirs[1][at].body.location?.line;
    // A folded load is named beside the instruction that gave the line. Of guesses, only the first is followed.
    const certain = links.filter(({ doubt }) => !doubt);
    const guess = links.find(({ doubt }) => doubt);
    const isRight = [...certain, ...(guess ? [guess] : [])].some(({ line }) => lineOf.get(line) === truth);
    const kind = guess?.doubt?.replace(/\d+/, 'several') ?? 'certain';
    const verdicts = tally.get(kind) ?? { right: 0, wrong: 0, unknown: 0 };
    verdicts[truth ? (isRight ? 'right' : 'wrong') : 'unknown']++;
    tally.set(kind, verdicts);
  }
}

/** Adds the links of a C file to a tally. `flags` are clang's, and `directory` takes the files that it makes. */
export async function judgeSelection(
  tally: SelectionTally,
  file: string,
  flags: readonly string[],
  directory: string,
): Promise<void> {
  const [plain, numbered] = [`${directory}/plain.ll`, `${directory}/numbered.ll`];
  execFileSync('clang-22', [...flags, '-gline-tables-only', '-S', '-emit-llvm', file, '-o', plain]);
  const stripped = execFileSync('opt-22', ['-strip-debug', plain, '-o', '-'], { maxBuffer: Infinity });
  execFileSync('opt-22', ['-passes=debugify', '-debugify-level=locations', '-S', '-o', numbered], { input: stripped });
  const [ours, theirs] = [await traceOf(plain), await traceOf(numbered)];
  for (const source of ours.functions) {
    const twin = theirs.functions.find(({ name }) => name === source.name);
    if (twin) judge(tally, ours.timeline(source), theirs.timeline(twin));
  }
  ours.close();
  theirs.close();
}
