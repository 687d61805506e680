/** A limit turns a pass on in the whole file. This finds the function in which that matters, by the uids of GCC's call graph. */

import { join } from 'node:path';
import type { Experiments } from '../../../drive/bisect/bisector.js';
import type { Command } from '../../../drive/command.js';
import { LogFile, readingFile } from '../../../drive/log-file.js';
import type { Runner } from '../../../drive/runner.js';
import { filesIn, newDirectory } from '../../../drive/scratch.js';
import { readHeader } from '../log/pass-file.js';
import { END_OF_RANGE, type GccCompile, inScratch } from './compile.js';
import { dumpOption } from './flags.js';
import { turningOff } from './optional-passes.js';

export interface CompiledFunction {
  readonly symbol: string;
  readonly uid: number;
}

export interface Narrowed {
  readonly function: CompiledFunction;
  /** Whether the trial is bad with the pass on in no other function. */
  readonly isEnough: boolean;
  /** The options that turn the pass off in the functions that do not matter. */
  readonly options: readonly string[];
}

/** Scattered uids take a range each, and Linux allows an argument 128 KB. More functions are searched in the order of their uids. */
const MOST_SCATTERED_FUNCTIONS = 5000;

export const FUNCTION_HEADER = ';; Function ';

export function functionOf(header: string): CompiledFunction | undefined {
  const { symbol, numbers } = readHeader(header, 0) ?? {};
  return symbol === undefined || numbers?.[1] === undefined ? undefined : { symbol, uid: Number(numbers[1]) };
}

/** The functions in one pass's dump, in its order, and the size of that dump. */
export async function functionsAt(
  pass: string,
  compile: GccCompile,
  options: readonly string[],
  runner: Runner,
): Promise<{ functions: CompiledFunction[]; bytes: number }> {
  const [directory, messages] = [newDirectory(runner), new LogFile()];
  const command = inScratch(compile, [...options, dumpOption(pass)], runner, directory);
  await runner.run(command, { role: 'scratch', errors: messages.descriptor }).finally(() => messages.close());
  const file = filesIn(directory).find((name) => name.endsWith(pass.replace(/^\w+-/, '.')));
  if (file === undefined) return { functions: [], bytes: 0 };
  return readingFile(join(directory, file), (text) => {
    const found = [...text.linesWith(FUNCTION_HEADER)].flatMap((line) => functionOf(line) ?? []);
    const byUid = new Map(found.map((each) => [each.uid, each]));
    return { functions: [...byUid.values()], bytes: text.size };
  });
}

/** The ranges of uids, such as `0:11`, that hold all functions but the chosen. */
function rangesOutside(chosen: ReadonlySet<CompiledFunction>, byUid: readonly CompiledFunction[]): string[] {
  const ranges: string[] = [];
  let [start, holdsAny] = [0, false];
  for (const each of byUid) {
    if (chosen.has(each) && holdsAny) ranges.push(`${start}:${each.uid - 1}`);
    if (chosen.has(each)) start = each.uid + 1;
    holdsAny = !chosen.has(each);
  }
  return holdsAny ? [...ranges, `${start}:${END_OF_RANGE}`] : ranges;
}

/** `trialWith` gives the compile at the bad limit, with further options. Undefined if the trials point at no function. */
export async function narrow(
  pass: string,
  functions: readonly CompiledFunction[],
  trialWith: (options: readonly string[]) => readonly Command[],
  experiments: Experiments,
): Promise<Narrowed | undefined> {
  const byUid = functions.toSorted((a, b) => a.uid - b.uid);
  // In the order of the compile, the first bad function is the one that GCC's own message on a crash names.
  const ordered = functions.length > MOST_SCATTERED_FUNCTIONS ? byUid : functions;
  const onIn = (chosen: readonly CompiledFunction[]): string[] => {
    const ranges = rangesOutside(new Set(chosen), byUid);
    return ranges.length > 0 ? turningOff(pass, ranges.join()) : [];
  };
  const onInFirst = (count: number): string[] => onIn(ordered.slice(0, count));
  const count = await experiments.firstBad(functions.length, (each) => trialWith(onInFirst(each)), 'functions');
  if (count === undefined) return undefined;
  const found = ordered[count - 1];
  const alone = onIn([found]);
  const isEnough = (await experiments.trial(trialWith(alone), `${pass} on one function`)).verdict === 'bad';
  return { function: found, isEnough, options: isEnough ? alone : onInFirst(count) };
}
