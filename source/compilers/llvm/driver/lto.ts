/** The link that clang's driver runs after its compiles, as a job if it does link-time optimization. */

import { resolve } from 'node:path';
import { expanded, valuesOf, without } from '../../../drive/arguments.js';
import { type Command, nameOf, type Tool } from '../../../drive/command.js';
import { type FileRange, readingFile } from '../../../drive/log-file.js';
import type { Runner } from '../../../drive/runner.js';
import { isFile } from '../../../drive/scratch.js';
import { InputError } from '../../../ir/problems.js';
import { inScratch, runsLlvm } from './cc1.js';
import { LLD_VERSION, lldJob } from './lld.js';
import type { LlvmTool } from './tool.js';

const LINKER = /(?:^|[-.])(?:ld|ld64|lld|link|mold)(?:[-.]|$)/;
/** lld for Windows, macOS and WebAssembly. */
const OTHER_LLD = /lld|wasm-ld/;
/** What the driver gives a linker for `-flto`. */
const LTO_OPTION = /^--?(?:plugin|object_path_lto|opt:lldlto)/;
/** Asking for the remarks of no pass is enough to make clang put locations in the bitcode. */
const TRACK_LOCATIONS = '-Rpass=^$';
const BITCODE_MAGIC = Buffer.from('BC\xc0\xde', 'latin1');

export const isLinker = ({ program }: Command): boolean => LINKER.test(nameOf(program));

function isBitcode(path: string, cwd: string | undefined): boolean {
  try {
    const head = (text: FileRange): Buffer => text.head(BITCODE_MAGIC.length);
    return isFile(path, cwd) && readingFile(resolve(cwd ?? '.', path), head).equals(BITCODE_MAGIC);
  } catch {
    return false;
  }
}

/** Whether the linker is lld for ELF. For MinGW's targets, such as `i386pep`, `ld.lld` is a different linker. */
async function isLld(link: Command, runner: Runner): Promise<boolean> {
  if (valuesOf(link.args, /^-m$/).some((target) => /pep?$/.test(target))) return false;
  return LLD_VERSION.test(await runner.outputOf({ ...link, args: ['--version'] }));
}

/**
 * Makes the objects of the link's own sources, which the real command keeps only while it runs. Their names are the
 * driver's temporary ones, in the scratch directory. Returns whether all were made.
 */
async function makeObjects(steps: readonly Command[], runner: Runner): Promise<boolean> {
  for (const step of steps) {
    const output = valuesOf(step.args, /^-o$/).at(-1);
    if (!output?.startsWith(runner.scratch)) continue;
    const tracking = runsLlvm(step) ? { ...step, args: [...step.args, TRACK_LOCATIONS] } : step;
    const command = step.args[0].startsWith('-cc1') ? inScratch(tracking, runner, output) : step;
    if (!(await runner.capture(command)).succeeded) return false;
  }
  return true;
}

/** `steps` are the commands that the driver would run. */
export async function linkJobs(tool: Tool, steps: readonly Command[], runner: Runner): Promise<LlvmTool[]> {
  const at = steps.findLastIndex(isLinker);
  if (at < 0) return [];
  const link = { ...steps[at], args: expanded(steps[at].args, tool.cwd) };
  if (!without(link.args, /^-o$/).some((arg) => LTO_OPTION.test(arg) || isBitcode(arg, tool.cwd))) return [];
  if (!(await isLld(link, runner))) {
    if (steps.some(runsLlvm)) return [];
    const linker = nameOf(link.program);
    const advice = OTHER_LLD.test(linker)
      ? `give it ${linker.includes('link') ? '/mllvm:' : '-mllvm '}-print-after-all and pipe its standard error into irstep`
      : 'pass -fuse-ld=lld';
    throw new InputError(`run logs LTO only with lld for ELF, and this link uses ${linker}; ${advice}`);
  }
  if (!(await makeObjects(steps.slice(0, at), runner))) return [];
  return [lldJob(link, runner)];
}
