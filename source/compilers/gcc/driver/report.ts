/** What GCC's maintainers ask for in a report: the release, the preprocessed source, and the options. */

import { readFileSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { responseText } from '../../../drive/arguments.js';
import type { ReportFacts } from '../../../drive/bisect/replayer.js';
import { type Command, nameOf, pathOf } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory } from '../../../drive/scratch.js';
import type { GccCompile } from './compile.js';
import { withoutOutputs } from './flags.js';
import { scratchJob } from './job.js';

const PREPROCESSED: Readonly<Record<string, string>> = { cc1: '.i', cc1plus: '.ii', cc1obj: '.mi', cc1objplus: '.mii' };
const LATER_PASSES = 'later-passes.txt';
/** The options of `cc1` that shape the code or its warnings. The rest are for the preprocessor, or name files of this machine. */
const SHAPES_CODE = /^-(?:[OWfgm]|std=|ansi$|pedantic|pg?$|w$|-param=)/;
const IS_LOCAL =
  /^-f(?:intrinsic-modules-path|pre-include|pch-|working-directory|preprocessed|diagnostics-|\w+-prefix-map)/;

const optionsOf = ({ args }: Command): string[] =>
  withoutOutputs(args)
    .map((arg, at, all) => (all[at - 1] === '--param' ? `--param=${arg}` : arg))
    .filter((arg) => SHAPES_CODE.test(arg) && !IS_LOCAL.test(arg));

/** Fortran is preprocessed only with `-cpp`. */
async function sourceFile({ step, source }: GccCompile, runner: Runner): Promise<{ name: string; text: string }> {
  const [own, extension] = [extname(source), PREPROCESSED[nameOf(step.program)]];
  const name = basename(source, own) + (extension ?? own.toLowerCase());
  const output = join(newDirectory(runner), name);
  const preprocesses = step.args.some((arg) => arg.startsWith('-cpp=')) || (extension && extension !== own);
  const isDone = preprocesses && (await runner.capture(scratchJob(step, output, ['-E'], runner, output))).succeeded;
  return isDone
    ? { name, text: readFileSync(output, 'utf8') }
    : { name: basename(source), text: readFileSync(resolve(step.cwd ?? '.', source), 'utf8') };
}

/** `later` turns off the passes after the guilty one, and `guilty` that pass. */
export async function reportFacts(
  compile: GccCompile,
  later: readonly string[],
  guilty: readonly string[],
  runner: Runner,
): Promise<ReportFacts> {
  const { tool, step, linkOptions } = compile;
  const printed = (option: string): Promise<string> => runner.outputOf(tool.with([option]));
  const source = await sourceFile(compile, runner);
  const program = tool.program.includes('/') ? (pathOf(tool) ?? tool.program) : tool.program;
  const args = [...optionsOf(step), `@${LATER_PASSES}`, source.name, ...(linkOptions ?? ['-c'])];
  return {
    version: (await printed('--version')).split('\n')[0],
    target: (await printed('-dumpmachine')).trim(),
    files: [source, { name: LATER_PASSES, text: responseText(later) }],
    commands: { bad: { program, args }, good: { program, args: [...args, ...guilty] } },
  };
}
