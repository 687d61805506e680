/** opt and llc, which take LLVM's options as their own. */

import { join } from 'node:path';
import { expanded, redirected, valuesOf, without } from '../../../drive/arguments.js';
import type { Tool } from '../../../drive/command.js';
import type { Driver, Plan } from '../../../drive/driver.js';
import type { Runner } from '../../../drive/runner.js';
import { isFile, isStream, newDirectory } from '../../../drive/scratch.js';
import { overwritesInput } from '../../../drive/user-files.js';
import { singleJobPlan } from './bisector.js';
import { inPlacePlan } from './job.js';
import { isRemarkOption, withoutRemarks } from './remark-flags.js';
import { LLVM_OUTPUTS, type LlvmTool, OVERVIEWS } from './tool.js';

const RESULT = /^--?o$/;
const OUTPUTS =
  /^--?(?:(?:lto-)?pass-remarks-output|thin-link-bitcode-file|time-trace-file|split-dwarf-output|(?:verify-di-preserve|debugify)-export)$/;
const ASKS_FOR_REMARKS = /^--?pass-remarks(?:-missed|-analysis)?$/;
/** The options whose value is a file other than the input. */
const OTHER_FILES = /^--?(?:load|load-pass-plugin|profile-file|summary-file|split-dwarf-file)$/;

/** llc writes assembly with comments unless it is told otherwise. */
const forAssembly = (words: readonly string[]): string[] =>
  without(words, /^--?filetype$/).filter((word) => !/^--?asm-verbose\b/.test(word));

async function planFor(kind: 'opt' | 'llc', tool: Tool, runner: Runner): Promise<Plan> {
  const { cwd } = tool;
  const { stdout: help } = await runner.capture(tool.with(['-help-hidden']));
  const words = expanded(tool.args, cwd);
  const [result] = valuesOf(words, RESULT);
  const kept = without(without(words, RESULT), LLVM_OUTPUTS);
  const inputs = without(without(kept, OUTPUTS), OTHER_FILES);
  const input = inputs.find((word) => isFile(word, cwd));
  const isDisabled = words.some((word) => /^--?disable-output/.test(word));
  // With no `-o`, opt would write bitcode to the terminal.
  const quiet = kind === 'opt' && result === undefined && !isDisabled ? ['-disable-output'] : [];
  const job = (command: LlvmTool['command']): LlvmTool => ({
    label: input ?? tool.program,
    given: words.filter((word) => word.startsWith('-')),
    startsAnywhere: kind === 'llc',
    command,
    help: async () => help,
  });

  // With no `-o`, llc names its output after its input.
  const extension = valuesOf(words, /^--?filetype$/).at(-1) === 'obj' ? '.o' : '.s';
  const implied = kind === 'llc' && input !== undefined ? [input.replace(/\.(?:ll|bc|mir)$/, '') + extension] : [];
  const results = result === undefined ? implied : [result];
  const isRepeatable =
    input !== undefined &&
    !inputs.some((word) => word === '-' || isStream(word, cwd)) &&
    !overwritesInput(results, inputs, cwd);
  if (!isRepeatable || !OVERVIEWS[kind].test(help)) {
    const addsRemarks = !words.some((word) => /^--?pass-remarks/.test(word));
    const inPlace: LlvmTool['command'] = (options) =>
      tool.with([...(addsRemarks ? options : withoutRemarks(options)), ...quiet, ...tool.args]);
    return inPlacePlan(job(inPlace), runner, addsRemarks);
  }

  const inScratch: LlvmTool['command'] = (options, assemblyIn) => {
    const directory = newDirectory(runner);
    const output =
      kind === 'llc' || result !== undefined
        ? ['-o', assemblyIn ? join(assemblyIn, 'result.s') : join(directory, 'result')]
        : quiet;
    const own = options.some(isRemarkOption) ? without(kept, ASKS_FOR_REMARKS) : kept;
    return tool.with([...options, ...output, ...redirected(assemblyIn ? forAssembly(own) : own, OUTPUTS, directory)]);
  };
  const repeatable: LlvmTool = { ...job(inScratch), assemblyRun: kind === 'llc' ? 'logged' : undefined };
  return singleJobPlan({ ...tool.real, args: [...tool.real.args, ...quiet] }, repeatable, runner, {
    withOptions: (options) => tool.with([...options, ...quiet, ...tool.args]),
    version: tool.with(['--version']),
    outputs: async () => [...results, ...valuesOf(words, OUTPUTS)],
  });
}

const driverOf = (kind: 'opt' | 'llc'): Driver => ({
  title: kind,
  fileName: new RegExp(`^${kind}(?:-[\\d.]+)?$`),
  identity: OVERVIEWS[kind],
  canBisect: true,
  plan: (tool, runner) => planFor(kind, tool, runner),
});

export const opt: Driver = driverOf('opt');
export const llc: Driver = driverOf('llc');
