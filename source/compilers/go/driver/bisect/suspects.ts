/**
 * Go turns a pass off for a whole package, so no trial can single out a function. The fault is in one of those whose
 * machine code differs between the last good limit and the first bad one.
 */

import type { Command } from '../../../../drive/command.js';
import { Recording } from '../../../../drive/recording.js';
import type { Runner } from '../../../../drive/runner.js';
import { isFile } from '../../../../drive/scratch.js';
import { splitSymbol } from '../../names.js';
import { type Code, readCode } from '../assembly.js';
import type { GoBuild, Unit } from './build.js';

/** As in `  4571e0 T main.pick`. */
const TEXT_SYMBOL = /^\s*[\da-f]+ [Tt] (.+)$/gm;

async function codeOf(command: Command, runner: Runner): Promise<Map<string, Code>> {
  const recording = new Recording([
    async (sink) => ({ failure: await runner.run(command, { role: 'scratch', ...sink }) }),
  ]);
  const log = await recording.finish();
  try {
    return readCode(log.text.lines());
  } finally {
    log.close();
  }
}

/** The functions whose code differs between two sets of further flags for the compiler. */
export async function changedFunctions(
  { packages }: GoBuild,
  { members }: Unit,
  flags: { readonly good: string; readonly bad: string },
  runner: Runner,
): Promise<Code[]> {
  const good = await codeOf(packages.compile(members, `${flags.good} -S`), runner);
  const bad = await codeOf(packages.compile(members, `${flags.bad} -S`), runner);
  return [...bad].flatMap(([key, code]) => (good.get(key)?.digest === code.digest ? [] : code));
}

/** Those that the outputs hold: the linker drops a function that is unused, or inlined everywhere. All, if that is not known. */
export async function linkedAmong(functions: readonly Code[], build: GoBuild, runner: Runner): Promise<Code[]> {
  const { outputs, packages } = build;
  if (outputs.length === 0 || !outputs.every((path) => isFile(path, undefined))) return [...functions];
  const linked = new Set<string>();
  for (const path of outputs) {
    const { succeeded, stdout } = await runner.capture({ ...packages.command.go, args: ['tool', 'nm', path] });
    const symbols = [...stdout.matchAll(TEXT_SYMBOL)];
    if (!succeeded || symbols.length === 0) return [...functions];
    for (const [, symbol] of symbols) linked.add(linkerName(splitSymbol(symbol).name));
  }
  return functions.filter(({ name }) => linked.has(linkerName(name)));
}

/** Releases differ in how the linker spells a package, type arguments and ABIs, so only the rest is compared. */
const linkerName = (name: string): string => name.replace(/\[.*\]/, '').replace(/\.abi\w+$/, '');
