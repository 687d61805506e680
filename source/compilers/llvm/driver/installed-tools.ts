/** Finds the `opt` or `llc` of a compiler's own release. That of another release would run a different pass. */

import { join } from 'node:path';
import type { Command } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';

const MAJOR = /(?:(?:LLVM|clang) version:?|LLD) (\d+)\./;
const LLVM_PROGRAM = /(?<=^|\/)(?:clang(?:\+\+)?|opt|llc|ld\.lld)(?=(?:-[\d.]+)?$)/;

export interface InstalledTool {
  /** Undefined if none is installed. */
  readonly program: string | undefined;
  /** What it is usually called, such as `opt-19`. */
  readonly name: string;
}

/** `version` is the command that prints the compiler's version, and `typed` is the compiler as the user calls it. */
export async function toolBeside(
  version: Command,
  tool: 'opt' | 'llc' | 'lli' | 'llvm-reduce',
  runner: Runner,
  typed = version.program,
): Promise<InstalledTool> {
  const printed = await runner.outputOf(version);
  const major = MAJOR.exec(printed)?.[1];
  const name = major ? `${tool}-${major}` : tool;
  const installed = /^InstalledDir: (.+)$/m.exec(printed)?.[1];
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
