/** What GCC's driver prints for `-###`: the programs that it would run. */

import { shellWords, valuesOf, without } from '../../../drive/arguments.js';
import { type Command, nameOf, type Tool } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { isFile, isStream, newDirectory } from '../../../drive/scratch.js';
import { InputError } from '../../../ir/problems.js';

/** A line of words that are quoted where they need it, perhaps piped into the next. A word may hold a line break. */
const PRINTED_COMMAND = /^(?: (?:"(?:[^"\\]|\\[\s\S])*"|[^\s"|]+))+(?= \|$| ?$)/gm;
const DRIVER_OPTIONS = /^COLLECT_GCC_OPTIONS=((?:'[^']*'|\\'| )*)/m;
const VARIABLE = /^(COLLECT_\w+|COMPILER_PATH|LIBRARY_PATH|OFFLOAD_TARGET_\w+)=(.*)/gm;

export interface GccSteps {
  readonly steps: readonly Command[];
  /** The runs of `cc1`, `cc1plus`, `f951` and the like that do more than preprocess. */
  readonly compiles: readonly Command[];
  readonly links: boolean;
  /** The major release, if the driver says it. */
  readonly release: number | undefined;
  /** The options of the driver and of those runs, with those that a script or a specs file adds. */
  readonly options: readonly string[];
  /** The variables that the driver sets for its steps. The link finds its programs by them. */
  readonly environment: Readonly<Record<string, string>>;
}

const compilesCode = ({ args }: Command): boolean =>
  args.includes('-dumpbase') && !args.includes('-E') && !args.includes('-fcompare-debug-second');

/** The word for "version" is translated. */
const RELEASE = /^gcc[ -]\S+ ((\d+)\.(\d+)\S*)/m;

/** Refuses a release before GCC 4.8, which is the first to have all the options that make it dump, and today's form of `-blocks`. */
function releaseIn(printed: string, { program }: Tool): number | undefined {
  const [, release, major, minor] = RELEASE.exec(printed) ?? [];
  if (Number(major) < 4 || (Number(major) === 4 && Number(minor) < 8))
    throw new InputError(`${program} is GCC ${release}, which is too old; run needs GCC 4.8 or later`);
  return release === undefined ? undefined : Number(major);
}

/** Undefined if the driver refuses the command. */
export async function stepsOf(tool: Tool, words: readonly string[], runner: Runner): Promise<GccSteps | undefined> {
  // Even now, it would make the file of `-time=`. The steps name temporary files, which a job of Fortran's writes.
  const { succeeded, stderr } = await runner.capture(
    tool.with(['-###', ...words.filter((word) => !word.startsWith('-time='))], { TMPDIR: newDirectory(runner) }),
  );
  const release = releaseIn(stderr, tool);
  if (!succeeded) return undefined;
  const steps = (stderr.match(PRINTED_COMMAND) ?? []).map((line): Command => {
    const [program, ...args] = shellWords(line);
    return { ...tool.with([]), program, args };
  });
  const compiles = steps.filter(compilesCode);
  return {
    steps,
    compiles,
    release,
    environment: Object.fromEntries(Array.from(stderr.matchAll(VARIABLE), ([, name, value]) => [name, value])),
    links: steps.some(({ program }) => /^collect2$|(?:^|-)ld$/.test(nameOf(program))),
    options: [...shellWords(DRIVER_OPTIONS.exec(stderr)?.[1] ?? ''), ...compiles.flatMap(({ args }) => args)],
  };
}

export const lastValue = ({ args }: Command, name: string): string | undefined =>
  valuesOf(args, new RegExp(`^${name}$`)).at(-1);

/** What the names of a compile's dumps begin with. A `-dumpbase` that has a directory overrides `-dumpdir`. */
export function stemOf(compile: Command): string {
  const base = lastValue(compile, '-dumpbase') ?? '';
  return base.includes('/') ? base : (lastValue(compile, '-dumpdir') ?? '') + base;
}

/** The driver puts the source after the preprocessor's options, and just before those for dumps. Undefined if it is no file here. */
export function sourceOf({ args, cwd }: Command): string | undefined {
  const end = args.findIndex((arg) => /^-dump(?:dir|base)$/.test(arg));
  const source = args.slice(0, end).findLast((arg) => arg === '-' || !arg.startsWith('-'));
  return source !== undefined && isFile(source, cwd) ? source : undefined;
}

export const makesPch = ({ args }: Command): boolean => args.some((arg) => arg.startsWith('--output-pch'));

/** Whether a command reads standard input or a pipe. */
export const namesStream = (words: readonly string[], cwd: string | undefined): boolean =>
  without(words, /^-(?:o|MF)$/).some((word) => word === '-' || isStream(word, cwd));

export function whyNoDumps({ compiles, links, options }: GccSteps): string | undefined {
  if (options.includes('-fsyntax-only')) return 'with -fsyntax-only it runs no pass';
  if (compiles.length > 0) return undefined;
  return links ? 'it only links, and no object was compiled with -flto' : 'it only preprocesses or assembles';
}
