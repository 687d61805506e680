/** How `bisect` compiles a crate: into the user's own outputs, with its passes in a fixed order. */

import { valuesOf } from '../../../drive/arguments.js';
import type { Command } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { type Crate, dashed, ONE_UNIT, oneThread, withoutSettings, wordsOf } from './crate.js';

export interface TrialCompile {
  readonly crate: Crate;
  /** Its arguments, before any that a trial adds. */
  readonly words: readonly string[];
  /** The command with further options. */
  with(options: readonly string[], env?: Command['env']): Command;
}

export async function trialCompile(crate: Crate, runner: Runner): Promise<TrialCompile> {
  const always = { ...(await oneThread(runner)), RUSTC_ICE: '0' };
  const words = [...withoutSettings(wordsOf(crate.args, crate.cwd), /^(?:incremental|codegen-units)\b/), ONE_UNIT];
  return { crate, words, with: (options, env) => crate.rustc([...words, ...options], { ...always, ...env }) };
}

/** As in `BisectPlan`. */
export function differenceOf(crates: readonly Crate[]): string | undefined {
  const hasOneUnit = ({ args, cwd }: Crate): boolean =>
    valuesOf(wordsOf(args, cwd), /^-C$/).some((setting) => `-C${dashed(setting)}` === ONE_UNIT);
  return crates.every(hasOneUnit) ? undefined : `${ONE_UNIT}, without which the passes have no fixed order`;
}
