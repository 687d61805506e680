/** A second run of `cc1`, which writes only to the scratch directory. */

import { devNull } from 'node:os';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { valuesOf } from '../../../drive/arguments.js';
import type { Command } from '../../../drive/command.js';
import type { DumpDirectory } from '../../../drive/job.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory, newLink, realPath } from '../../../drive/scratch.js';
import { withoutOutputs } from './flags.js';
import { modulesInScratch } from './modules.js';
import { lastValue, stemOf } from './steps.js';

const READS_PROFILE = /^-f(?:profile-use|branch-probabilities)\b/;
/** The last of these says where profiles are. */
const PROFILE_DIRECTORY = /^-fprofile-(?:use|dir|generate)=(.*)/s;
/** They would make the preprocessor write to the user's file. */
const NO_DEPENDENCIES = { DEPENDENCIES_OUTPUT: undefined, SUNPRO_DEPENDENCIES: undefined };

/** The profile that a compile reads. In a directory of profiles, its name is its whole path with `#` for `/`. */
function profileOf(compile: Command): string {
  const { args, env } = compile;
  const cwd = resolve(compile.cwd ?? '.');
  const [stem, extension = ''] = [stemOf(compile), lastValue(compile, '-dumpbase-ext')];
  const name = `${stem.endsWith(extension) ? stem.slice(0, stem.length - extension.length) : stem}.gcda`;
  const directory = args.flatMap((arg) => PROFILE_DIRECTORY.exec(arg)?.[1] ?? []).at(-1);
  if (directory === undefined) return resolve(cwd, name);
  if (isAbsolute(name)) return resolve(cwd, `${directory}/${name}`);
  const path = `${spelledAs(cwd, env?.PWD ?? process.env.PWD)}/${name}`;
  const prefix = lastValue(compile, '-fprofile-prefix-path');
  const parts = (prefix && path.startsWith(prefix) ? path.slice(prefix.length).replace(/^\/+/, '') : path).split('/');
  return resolve(cwd, directory, parts.map((part) => (part === '..' ? '^' : part)).join('#'));
}

/** GCC takes its working directory from `PWD`, if that names it. */
function spelledAs(cwd: string, pwd: string | undefined): string {
  const real = realPath(cwd);
  return pwd !== undefined && isAbsolute(pwd) && realPath(pwd) === real ? pwd : real;
}

/** The profile is looked for under the name of the dumps, so it is linked to where the job will look. */
function profileFlags(compile: Command, stem: string, runner: Runner): string[] {
  if (!compile.args.some((arg) => READS_PROFILE.test(arg))) return [];
  const profiles = newDirectory(runner);
  newLink(profileOf(compile), join(profiles, `${stem}.gcda`));
  return [`-fprofile-dir=${profiles}`];
}

/** The names of the sources' dumps: `x.c`, or `a-x.c` and `b-x.c` where two have one name. */
export function stemsFor(sources: readonly string[]): string[] {
  const isShared = (source: string): boolean =>
    sources.filter((each) => basename(each) === basename(source)).length > 1;
  const stems = sources.map((source) =>
    isShared(source)
      ? source
          .split('/')
          .filter((part) => !/^\.*$/.test(part))
          .slice(-2)
          .join('-')
      : basename(source),
  );
  return stems.map((stem, at) => (stems.indexOf(stem) === at ? stem : `${at + 1}-${stem}`));
}

/** A driver that has been moved since it was built tells `cc1` where it is now, and `-###` does not show that. */
export function relocation({ args }: Command): Record<string, string> {
  const [prefix] = /^.*\/gcc(?:-cross)?\/(?=[^/]+\/[^/]+\/$)/s.exec(valuesOf(args, /^-iprefix$/)[0] ?? '') ?? [];
  return prefix === undefined ? {} : { GCC_EXEC_PREFIX: prefix };
}

/** The compile with further flags. `stem` is the absolute path that the names of any dumps begin with. */
export function scratchJob(
  compile: Command,
  stem: string,
  flags: readonly string[],
  runner: Runner,
  output: string = devNull,
): Command {
  const { env } = compile;
  const added = [...flags, ...profileFlags(compile, stem, runner), '-dumpbase', stem, '-o', output];
  return {
    ...compile,
    args: [...withoutOutputs(modulesInScratch(compile, runner)), ...added],
    env: { ...relocation(compile), ...env, ...NO_DEPENDENCIES },
  };
}

/** After an error in the source, GCC still dumps the first lowering of the other functions. */
export const dumpsIn = (path: string, isWrittenByReal: boolean = false): DumpDirectory => ({
  path,
  isWrittenByReal,
  stoppedEarly: (files) => !files.some((name) => /\dt\.(?:ssa|optimized)$/.test(name)),
});
