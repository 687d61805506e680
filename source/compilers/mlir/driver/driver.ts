/** Any program that takes the options of MLIR's pass manager as its own. */

import { fstatSync } from 'node:fs';
import { devNull } from 'node:os';
import { join, resolve } from 'node:path';
import { expanded, valuesOf, without } from '../../../drive/arguments.js';
import type { Command, Tool } from '../../../drive/command.js';
import type { Driver, Plan, PlanOptions } from '../../../drive/driver.js';
import type { CompilerRun, Job, LogResult, LogSink } from '../../../drive/job.js';
import { appendText } from '../../../drive/log-file.js';
import type { Role, Runner } from '../../../drive/runner.js';
import { isFile, isStream, newDirectory } from '../../../drive/scratch.js';
import { overwritesInput } from '../../../drive/user-files.js';
import { InputError } from '../../../ir/problems.js';
import { CLOSING_LINE } from '../log/coverage.js';
import { mlirBisectPlan } from './bisect/plan.js';
import { flagsFor, isOverridden, MLIR_FLAGS, NAMES_DUMPS, refuseTreeDirectory, withScopeOf } from './flags.js';

const MLIR_HELP = /^\s*--?mlir-print-ir-after-all\b/m;
/** The options of `MlirOptMain`, which every `*-opt` is built on. What any other program writes is not known. */
const OPT_HELP = [/^\s*--?verify-each\b/m, /^\s*--?run-reproducer\b/m];
const CAN_SKIP_HELP = [/^\s*--?mlir-debug-counter\b/m, /^\s*--?log-actions-to\b/m];

const RESULT = /^--?o$/;
/** The other options that make it write a file. */
const OUTPUTS =
  /^--?(?:mlir-(?:generate-reproducer|pass-pipeline-crash-reproducer)|(?:log|profile)-actions-to|remarks-output-file|remark-format)$/;
const LOCAL_REPRODUCER = /^--?mlir-pass-pipeline-local-reproducer/;
/** The options whose value is a file other than the input. */
const OTHER_FILES = /^--?(?:load-(?:pass|dialect)-plugin|irdl-file)$/;
/** A pass that writes a file of its own, as `snapshot-op-locations` does. */
const PASS_OUTPUT = /[{= ]filename=/;

const planOf = (real: Command | undefined, job: Job): Plan => ({
  real,
  jobs: [job],
  filter: 'none',
  whyNoDumps: 'does it run any pass?',
});

/** A last pass that changes nothing prints nothing. So the log of a tool that succeeds gets a closing line. */
async function log(command: Command, role: Role, sink: LogSink, runner: Runner): Promise<LogResult> {
  const failure = await runner.run(command, {
    role,
    buffered: true,
    output: role === 'attached' ? 2 : undefined,
    ...sink,
  });
  if (!failure && !sink.signal.aborted && fstatSync(sink.errors).size > 0) appendText(sink.errors, `${CLOSING_LINE}\n`);
  return { failure };
}

function inPlace(tool: Tool, words: readonly string[], quiet: readonly string[], runner: Runner): Plan {
  refuseTreeDirectory(words);
  const own = without(words, NAMES_DUMPS).filter((word) => !isOverridden(word, true));
  const command = tool.with([...MLIR_FLAGS.inPlace, ...quiet, ...own]);
  return planOf(undefined, { log: (sink) => log(command, 'attached', sink, runner) });
}

async function plan(tool: Tool, runner: Runner, { forBisect }: PlanOptions): Promise<Plan> {
  const { cwd, real } = tool;
  const { stdout: help } = await runner.capture(tool.with(['--help']));
  const words = expanded(tool.args, cwd);
  const isOptTool = OPT_HELP.every((option) => option.test(help));
  if (forBisect && !(isOptTool && CAN_SKIP_HELP.every((option) => option.test(help))))
    throw new InputError(
      `bisect cannot skip the passes of ${tool.program}: that takes a tool built like mlir-opt, with --mlir-debug-counter and --log-actions-to`,
    );
  if (!isOptTool) return inPlace(tool, words, [], runner);

  const result = valuesOf(words, RESULT).at(-1);
  // With no `-o`, the module would be printed among the messages.
  const quiet = result === undefined ? ['-o', devNull] : [];
  const kept = [RESULT, OUTPUTS, NAMES_DUMPS]
    .reduce<readonly string[]>(without, words)
    .filter((word) => !isOverridden(word, false) && !LOCAL_REPRODUCER.test(word));
  const inputs = without(kept, OTHER_FILES);
  const input = inputs.find((word) => isFile(word, cwd));
  const isRepeatable =
    input !== undefined &&
    !inputs.some((word) => word === '-' || isStream(word, cwd) || PASS_OUTPUT.test(word)) &&
    !overwritesInput(valuesOf(words, RESULT), inputs, cwd);
  if (!isRepeatable) return inPlace(tool, words, quiet, runner);

  const job = (flags: readonly string[]): Command =>
    tool.with([...withScopeOf(words, flags), '-o', join(newDirectory(runner), 'result'), ...kept]);
  const logging =
    (flags: readonly string[]): CompilerRun =>
    (sink) =>
      log(job(flags), 'scratch', sink, runner);
  const path = resolve(cwd ?? '.', input);
  // `-o` does not go at the end, where it might follow a `--`.
  const planned = planOf(quiet.length > 0 ? tool.with([...quiet, ...tool.args]) : real, {
    label: input,
    inScratch: () => job([]),
    log: (sink) => logging(flagsFor(path))(sink),
    moduleAt: (request) => request.fromLog(logging(MLIR_FLAGS.wholeModule), request),
  });
  if (!forBisect) return planned;
  // A trial writes the result as the user's command does, and no other file.
  const ofTrial = [OUTPUTS, NAMES_DUMPS]
    .reduce<readonly string[]>(without, words)
    .filter((word) => !isOverridden(word, true) && !LOCAL_REPRODUCER.test(word));
  const opt = { tool, input, path, result, words: [...quiet, ...ofTrial], inScratch: job, logging };
  return { ...planned, bisect: await mlirBisectPlan(opt, runner) };
}

export const mlirTool: Driver = {
  title: "MLIR's tools",
  fileName: /^mlir-opt(?:-[\d.]+)?$/,
  identity: MLIR_HELP,
  example: '-- mlir-opt --cse --canonicalize x.mlir',
  canBisect: true,
  plan,
};
