/** Finds the `opt` or `llc` that goes with a compiler. That of another release would run another pass. */

import { join } from 'node:path';
import type { Command } from '../command.js';
import type { Runner } from '../runner.js';

const MAJOR = /(?:(?:LLVM|clang) version:?|LLD) (\d+)\./;
const LLVM_PROGRAM = /(?<=^|\/)(?:clang(?:\+\+)?|opt|llc|ld\.lld)(?=(?:-[\d.]+)?$)/;

export interface LlvmTool {
  /** Undefined if none is installed. */
  readonly program: string | undefined;
  /** What it is usually called, such as `opt-19`. */
  readonly name: string;
}

/** `version` is the command that prints the compiler's, and `typed` the compiler as the user calls it. */
export async function toolBeside(
  version: Command,
  tool: 'opt' | 'llc',
  runner: Runner,
  typed = version.program,
): Promise<LlvmTool> {
  const said = await runner.outputOf(version);
  const major = MAJOR.exec(said)?.[1];
  const name = major ? `${tool}-${major}` : tool;
  const installed = /^InstalledDir: (.+)$/m.exec(said)?.[1];
  // The compiler's own build comes first: it may be the only one that has the bug.
  const own = [...new Set([typed, version.program])].flatMap((program) =>
    LLVM_PROGRAM.test(program) ? program.replace(LLVM_PROGRAM, tool) : [],
  );
  for (const program of [...own, ...(installed ? [join(installed, tool)] : []), name, tool]) {
    const found = MAJOR.exec(await runner.outputOf({ program, args: ['--version'] }))?.[1];
    if (found !== undefined && found === major) return { program, name };
  }
  return { program: undefined, name };
}

/** What to type for a tool that a module's command names, so as to get that of the compiler's release. */
export async function programFor(tool: string, version: Command, runner: Runner, typed?: string): Promise<string> {
  if (tool !== 'opt' && tool !== 'llc') return tool;
  const { program, name } = await toolBeside(version, tool, runner, typed);
  return program ?? name;
}
