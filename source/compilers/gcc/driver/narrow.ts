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

export const FUNCTION_HEADER = ';; Function ';

export function functionOf(header: string): CompiledFunction | undefined {
  const { symbol, numbers } = readHeader(header, 0) ?? {};
  return symbol === undefined || numbers?.[1] === undefined ? undefined : { symbol, uid: Number(numbers[1]) };
}

/** The functions in one pass's dump, by uid, and the size of that dump. */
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
    return { functions: [...byUid.values()].sort((a, b) => a.uid - b.uid), bytes: text.size };
  });
}

/** `trialWith` gives the compile at the bad limit, with further options. Undefined if the trials point at no function. */
export async function narrow(
  pass: string,
  functions: readonly CompiledFunction[],
  trialWith: (options: readonly string[]) => readonly Command[],
  experiments: Experiments,
): Promise<Narrowed | undefined> {
  const after = ({ uid }: CompiledFunction): string => `${uid + 1}:${END_OF_RANGE}`;
  const onInFirst = (count: number): string[] =>
    turningOff(pass, count === 0 ? `0:${END_OF_RANGE}` : after(functions[count - 1]));
  const count = await experiments.firstBad(functions.length, (each) => trialWith(onInFirst(each)), 'functions');
  if (count === undefined) return undefined;
  const found = functions[count - 1];
  const alone = turningOff(pass, [...(found.uid > 0 ? [`0:${found.uid - 1}`] : []), after(found)].join());
  const isEnough = (await experiments.trial(trialWith(alone), `${pass} on one function`)).verdict === 'bad';
  return { function: found, isEnough, options: isEnough ? alone : onInFirst(count) };
}
