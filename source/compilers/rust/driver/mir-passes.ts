/** Which of MIR's passes are optional, and the options and lines with which rustc skips them. */

import { readdirSync } from 'node:fs';
import { valuesOf } from '../../../drive/arguments.js';
import type { FileRange } from '../../../drive/log-file.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory, newFile } from '../../../drive/scratch.js';
import { dashed, UNSTABLE_OPTIONS } from './crate.js';
import type { TrialCompile } from './trial-compile.js';

/** The settings that decide which passes run. */
const SELECTING = /^(?:opt-level|debug-assertions|debuginfo|panic)\b/;
/** In rustc 1.63 it runs at every level, and optimizes only above 0. */
const ALSO_A_LINT = 'ConstProp';
/** `probe.f.3-2-015.GVN.after.mir` */
const DUMP_AFTER = /\.[\d-]+\.([^.]+)\.after\.mir$/;

/**
 * The names of the optimizations that a compile runs on each function, in order: the passes that it does not also run at
 * `-Zmir-opt-level=0`.
 */
export async function optionalMirPasses({ crate, words }: TrialCompile, runner: Runner): Promise<string[]> {
  const settings = [
    ...words.filter((word) => /^-(?:O$|g$|Z.)/.test(word)),
    ...valuesOf(words, /^-Z$/).map((setting) => `-Z${setting}`),
    ...valuesOf(words, /^-C$/).flatMap((setting) => (SELECTING.test(dashed(setting)) ? `-C${setting}` : [])),
  ];
  const probe = [newFile(runner, 'probe.rs', 'pub fn f() {}'), '--crate-type=lib', '--emit=mir', ...settings];
  const passesWith = async (...options: string[]): Promise<string[]> => {
    const directory = newDirectory(runner);
    const dumping = ['-Zdump-mir=all', `-Zdump-mir-dir=${directory}`, `--out-dir=${directory}`];
    await runner.outputOf(crate.rustc([...probe, ...dumping, ...options], UNSTABLE_OPTIONS));
    return readdirSync(directory)
      .sort()
      .flatMap((file) => DUMP_AFTER.exec(file)?.[1] ?? []);
  };
  const [all, required] = await Promise.all([passesWith(), passesWith('-Zmir-opt-level=0')]);
  return [...new Set(all)].filter((pass) => pass === ALSO_A_LINT || !required.includes(pass));
}

export const MIR_SWITCHES = 'mir-enable-passes';

/** Turns passes off for every function of the crate. */
export const turningOff = (passes: readonly string[]): string[] =>
  passes.length > 0 ? [`-Z${MIR_SWITCHES}=${passes.map((pass) => `-${pass}`).join(',')}`] : [];

export const MIR_LIMIT = 'mir-opt-bisect-limit';
export const mirLimit = (limit: number): string => `-Z${MIR_LIMIT}=${limit}`;
/** The option has no value for "all". */
export const NO_MIR_LIMIT = mirLimit(2 ** 31 - 1);

/** One run of a pass on one function. */
export interface MirRun {
  readonly pass: string;
  readonly crate: string;
  /** Within the crate: `stack::{impl#0}::push`. */
  readonly path: string;
}

/** The runs that a limit let through: `BISECT: running pass (24) GVN on shop[6111]::main`. */
export const mirRunsIn = (log: FileRange): MirRun[] =>
  [...log.linesWith('BISECT: running pass')].flatMap((line) => {
    const [, pass, crate, path] = /running pass \(\d+\) (\S+) on ([^\s[]+)\[[\da-f]+\]::(.+)/.exec(line) ?? [];
    return pass ? { pass, crate, path } : [];
  });
