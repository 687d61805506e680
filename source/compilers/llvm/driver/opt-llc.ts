/** opt and llc, which take LLVM's options as their own. */

import { join } from 'node:path';
import { expanded, redirected, valuesOf, without } from '../../../drive/arguments.js';
import type { Job, LlvmBuild, Step } from '../../../drive/build.js';
import type { Command, Tool } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { isFile, isStream, newDirectory } from '../../../drive/scratch.js';
import { overwritesInput } from '../../../drive/user-files.js';
import { LLVM_OUTPUTS } from './flags.js';
import { isRemarkOption, withoutRemarks } from './remark-flags.js';

/** How each describes itself at the top of its help. */
export const OVERVIEWS = { opt: /^OVERVIEW: llvm \.bc -> \.bc/m, llc: /^OVERVIEW: llvm system compiler/m };

const RESULT = /^--?o$/;
const OUTPUTS =
  /^--?(?:(?:lto-)?pass-remarks-output|thin-link-bitcode-file|time-trace-file|split-dwarf-output|(?:verify-di-preserve|debugify)-export)$/;
const ASKS_FOR_REMARKS = /^--?pass-remarks(?:-missed|-analysis)?$/;
/** The options whose value is a file that is not the input. */
const OTHER_FILES = /^--?(?:load|load-pass-plugin|profile-file|summary-file|split-dwarf-file)$/;

export async function optOrLlcBuild(kind: 'opt' | 'llc', tool: Tool, runner: Runner): Promise<LlvmBuild> {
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
  const job = (command: Job['command']): Job => ({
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
    const inPlace: Job['command'] = (options) =>
      tool.with([...(addsRemarks ? options : withoutRemarks(options)), ...quiet, ...tool.args]);
    return { real: undefined, jobs: [job(inPlace)], addsRemarks };
  }

  const inScratch = (options: readonly string[]): Command => {
    const directory = newDirectory(runner);
    const output = kind === 'llc' || result !== undefined ? ['-o', join(directory, 'result')] : quiet;
    const own = options.some(isRemarkOption) ? without(kept, ASKS_FOR_REMARKS) : kept;
    return tool.with([...options, ...output, ...redirected(own, OUTPUTS, directory)]);
  };
  const only = job(inScratch);
  const step: Step = { job: only, command: (options) => tool.with([...options, ...quiet, ...tool.args]) };
  return {
    real: { ...tool.real, args: [...tool.real.args, ...quiet] },
    jobs: [only],
    steps: {
      all: [step],
      version: tool.with(['--version']),
      outputs: async () => [...results, ...valuesOf(words, OUTPUTS)],
    },
  };
}
