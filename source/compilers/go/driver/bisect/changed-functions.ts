/** Finds the functions whose machine code differs between the last good limit and the first bad one. */

import type { Command } from '../../../../drive/command.js';
import { Recording } from '../../../../drive/recording.js';
import type { Runner } from '../../../../drive/runner.js';
import { type Code, readCode } from '../assembly.js';
import type { GoBuild, Unit } from './build.js';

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
