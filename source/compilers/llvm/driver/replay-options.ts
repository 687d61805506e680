/** The options of a compile that `opt` or `llc` needs too, to repeat the work of one of its passes. */

import { resolve } from 'node:path';
import { valuesOf, without } from '../../../drive/arguments.js';
import { isFile } from '../../../drive/scratch.js';
import { type LlvmTool, OVERVIEWS } from './tool.js';

/** These choose the passes or the outputs, which a replay chooses itself. */
const CHOSEN_WITH_VALUE =
  /^--?(?:o|p|passes|filetype|x|run-pass|(?:start|stop)-(?:before|after)|opt-bisect-limit|print-(?:before|after)|filter-print-funcs|[\w-]*(?:-output|-dump-directory|-output-file|-export|-trace-file|-bitcode-file)(?<!disable-output))$/;
const CHOSEN =
  /^--?(?:[Sf]$|O[0-3sz]$|disable-(?:output|verify)|print-|pass-remarks|debug-pass|time-|stats|enable-new-pm|thinlto-bc)/;

export async function kindOf(tool: LlvmTool): Promise<'opt' | 'llc' | undefined> {
  const help = await tool.help();
  return (['opt', 'llc'] as const).find((kind) => OVERVIEWS[kind].test(help));
}

/** What the user gave to LLVM itself. A path, as of a plugin, is made absolute. */
export async function givenOptions(tool: LlvmTool): Promise<string[]> {
  const { args, cwd = '.' } = tool.command([]);
  const words = (await kindOf(tool)) ? args.filter((word) => word !== tool.label) : tool.given;
  const anywhere = (path: string): string => (/[./]/.test(path) && isFile(path, cwd) ? resolve(cwd, path) : path);
  return without(words, CHOSEN_WITH_VALUE)
    .filter((word) => !CHOSEN.test(word))
    .map((word) => word.replace(/^(-[^=]*=)?(.*)/s, (_, name = '', value) => name + anywhere(value)));
}

/** What sets up the code generator, and is not in the module. `module` is its text. */
export async function targetOptions(tool: LlvmTool, module: string): Promise<string[]> {
  const { args } = tool.command([]);
  const level = args.findLast((word) => /^--?O=?[0-3]$/.test(word)) ?? '-O2';
  const levels = /2$/.test(level) ? [] : [level];
  if (await kindOf(tool)) return levels;
  const isPic = valuesOf(args, /^-mrelocation-model$/).at(-1) === 'pic' || module.includes('!"PIC Level"');
  const cpus = module.includes('"target-cpu"') ? [] : valuesOf(args, /^-target-cpu$/);
  const features = module.includes('"target-features"') ? [] : valuesOf(args, /^-target-feature$/);
  return [
    ...levels,
    ...(isPic ? ['-relocation-model=pic'] : []),
    ...cpus.map((cpu) => `-mcpu=${cpu}`),
    ...(features.length > 0 ? [`-mattr=${features.join(',')}`] : []),
  ];
}
