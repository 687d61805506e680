/** Any program that takes the options of MLIR's pass manager as its own. */

import { devNull } from 'node:os';
import { join, resolve } from 'node:path';
import { expanded, valuesOf, without } from '../../../drive/arguments.js';
import type { Command, Tool } from '../../../drive/command.js';
import type { Build, Logger } from '../../../drive/logger.js';
import type { Take } from '../../../drive/recording.js';
import type { Runner } from '../../../drive/runner.js';
import { isFile, isStream, newDirectory } from '../../../drive/scratch.js';
import { overwritesInput } from '../../../drive/user-files.js';
import { closed, flagsFor, givesWay, MLIR_FLAGS, NAMES_DUMPS, refuseTreeDirectory, withScopeOf } from './flags.js';

export const MLIR_HELP = /^\s*--?mlir-print-ir-after-all\b/m;
/** The options of `MlirOptMain`, which every `*-opt` is built on. What any other program writes is not known. */
const OPT_HELP = [/^\s*--?verify-each\b/m, /^\s*--?run-reproducer\b/m];

const RESULT = /^--?o$/;
/** The other options that make it write a file. */
const OUTPUTS =
  /^--?(?:mlir-(?:generate-reproducer|pass-pipeline-crash-reproducer)|(?:log|profile)-actions-to|remarks-output-file|remark-format)$/;
const LOCAL_REPRODUCER = /^--?mlir-pass-pipeline-local-reproducer/;
/** The options whose value is a file that is not the input. */
const OTHER_FILES = /^--?(?:load-(?:pass|dialect)-plugin|irdl-file)$/;
/** A pass that writes a file of its own, as `snapshot-op-locations` does. */
const PASS_OUTPUT = /[{= ]filename=/;

const LOGGER = { filter: 'none', whyNoDumps: 'does it run any pass?' } as const;

function inPlace(tool: Tool, words: readonly string[], quiet: readonly string[]): Build {
  refuseTreeDirectory(words);
  const own = without(words, NAMES_DUMPS).filter((word) => !givesWay(word, true));
  const command = tool.with([...MLIR_FLAGS.inPlace, ...quiet, ...own]);
  const takes: Logger['takes'] = async (_, runner) => [
    closed({
      run: (errors, signal) => runner.run(command, { role: 'attached', buffered: true, output: 2, errors, signal }),
    }),
  ];
  return { real: undefined, logger: { ...LOGGER, labels: [], takes } };
}

export async function mlirBuild(tool: Tool, runner: Runner): Promise<Build> {
  const { cwd, real } = tool;
  const { stdout: help } = await runner.capture(tool.with(['--help']));
  const words = expanded(tool.args, cwd);
  if (!OPT_HELP.every((option) => option.test(help))) return inPlace(tool, words, []);

  const result = valuesOf(words, RESULT).at(-1);
  // With no `-o`, the module would be printed among the messages.
  const quiet = result === undefined ? ['-o', devNull] : [];
  const kept = [RESULT, OUTPUTS, NAMES_DUMPS]
    .reduce<readonly string[]>(without, words)
    .filter((word) => !givesWay(word, false) && !LOCAL_REPRODUCER.test(word));
  const inputs = without(kept, OTHER_FILES);
  const input = inputs.find((word) => isFile(word, cwd));
  const isRepeatable =
    input !== undefined &&
    !inputs.some((word) => word === '-' || isStream(word, cwd) || PASS_OUTPUT.test(word)) &&
    !overwritesInput(valuesOf(words, RESULT), inputs, cwd);
  if (!isRepeatable) return inPlace(tool, words, quiet);

  const job = (flags: readonly string[]): Command =>
    tool.with([...withScopeOf(words, flags), '-o', join(newDirectory(runner), 'result'), ...kept]);
  const take = (flags: readonly string[], runner: Runner): Take =>
    closed({
      run: (errors, signal) => runner.run(job(flags), { role: 'scratch', buffered: true, errors, signal }),
    });
  return {
    // Not at the end, where it would follow a `--`.
    real: quiet.length > 0 ? tool.with([...quiet, ...tool.args]) : real,
    inScratch: () => job([]),
    logger: {
      ...LOGGER,
      labels: [input],
      takes: async (_, runner) => [take(flagsFor(resolve(cwd ?? '.', input)), runner)],
      moduleTakes: (runner) => [take(MLIR_FLAGS.wholeModule, runner)],
    },
  };
}
