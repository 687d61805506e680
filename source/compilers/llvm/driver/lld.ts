/** A link by `ld.lld`, which runs LLVM on the bitcode among its inputs, as a job. */

import { join } from 'node:path';
import { changeValues, expanded, redirected, responseText, valuesOf, without } from '../../../drive/arguments.js';
import type { Command, Tool } from '../../../drive/command.js';
import type { Driver, Plan } from '../../../drive/driver.js';
import { once, type Runner } from '../../../drive/runner.js';
import { newDirectory, newFile } from '../../../drive/scratch.js';
import { overwritesInput } from '../../../drive/user-files.js';
import { singleJobPlan } from './bisector.js';
import { inPlacePlan } from './job.js';
import { withoutRemarks } from './remark-flags.js';
import { type LlvmTool, mllvm, withoutLlvmOutputs } from './tool.js';

export const LLD_VERSION = /\bLLD \d.*compatible with GNU/;

const RESULT = /^(?:-o|--output)$/;
const OUTPUTS =
  /^--?(?:Map|dependency-file|lto-obj-path|opt-remarks-filename|out-implib|print-archive-stats|print-symbol-order|time-trace-file|why-extract)$/;
/** A module that is found in the cache is not optimized, and so prints nothing. */
const CACHE_AND_COPIES = /^--?(?:thinlto-cache-dir|reproduce)$/;
/** These write beside the inputs or the output, and may be given with no value. */
const EXTRAS =
  /^--?(?:plugin-opt=)?(?:save-temps|time-trace|thinlto-index-only|thinlto-emit-(?:imports|index)-files)(?:=|$)/;
const PLUGIN_OPTION = /^--?plugin-opt$/;
const PLUGIN_OUTPUT = /^(dwo_dir|obj-path|opt-remarks-filename|stats-file)=/;
/** More threads would mix their dumps. The last of each option counts. */
const ONE_THREAD = ['--threads=1', '--thinlto-jobs=1', '--lto-partitions=1'];
/** Longer arguments go in a response file. This is half of the smallest limit that Linux has for arguments and environment. */
const LONGEST_COMMAND = 64 * 1024;

/** The files that a link writes beside its result. */
export const linkOutputs = (args: readonly string[]): string[] => valuesOf(args, OUTPUTS);

/** The same link, in one thread and writing only to the scratch directory. `link` has no response files. */
function linkInScratch(link: Command, options: readonly string[], runner: Runner): Command {
  const directory = newDirectory(runner);
  const kept = without(without(link.args, RESULT), CACHE_AND_COPIES).filter((arg) => !EXTRAS.test(arg));
  const moved = changeValues(redirected(kept, OUTPUTS, directory), PLUGIN_OPTION, (option) => {
    const name = PLUGIN_OUTPUT.exec(option)?.[1];
    return name ? `${name}=${join(directory, name)}` : option;
  });
  const args = [...withoutLlvmOutputs(moved), ...ONE_THREAD, ...mllvm(options), '-o', join(directory, 'result')];
  return {
    ...link,
    args: args.join(' ').length > LONGEST_COMMAND ? [`@${newFile(runner, 'arguments', responseText(args))}`] : args,
    env: { ...link.env, LLD_REPRODUCE: undefined },
  };
}

/** The same link with its own outputs, optimizing every module afresh and in turn. */
export const linkInOneThread = (link: Command, options: readonly string[]): Command => ({
  ...link,
  args: [...without(link.args, CACHE_AND_COPIES), ...ONE_THREAD, ...mllvm(options)],
});

export function lldJob(link: Command, runner: Runner): LlvmTool {
  const { args } = link;
  const forHelp = [...mllvm(['-help-hidden']), '/dev/null'];
  return {
    label: valuesOf(args, RESULT).at(-1) ?? 'a.out',
    given: [
      ...valuesOf(args, /^--?mllvm$/),
      ...valuesOf(args, PLUGIN_OPTION).filter((option) => option.startsWith('-')),
    ],
    command: (options) => ({ ...linkInScratch(link, options, runner), remarksOnOutput: true }),
    help: once(async () => runner.outputOf(linkInScratch({ ...link, args: forHelp }, [], runner))),
  };
}

async function plan(tool: Tool, runner: Runner): Promise<Plan> {
  // This throws at once if the program is missing.
  await runner.capture(tool.with(['--version']));
  const link = { ...tool.with([]), program: tool.program, args: expanded(tool.args, tool.cwd) };
  const job = lldJob(link, runner);
  const inPlace: LlvmTool['command'] = (options) => linkInOneThread(tool.with(tool.args), options);
  if (overwritesInput([job.label], without(link.args, RESULT), tool.cwd))
    return inPlacePlan({ ...job, command: (options) => inPlace(withoutRemarks(options)) }, runner);
  return singleJobPlan(tool.real, job, runner, {
    withOptions: inPlace,
    version: tool.with(['--version']),
    outputs: async () => [job.label, ...linkOutputs(link.args)],
  });
}

export const lld: Driver = {
  title: 'ld.lld',
  fileName: /^ld\.lld(?:-[\d.]+)?$/,
  identity: LLD_VERSION,
  canBisect: true,
  plan,
};
