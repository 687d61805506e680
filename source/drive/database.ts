/** Finds the command that compiles a source file in `compile_commands.json`. */

import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { describeSystemError } from '../input/input.js';
import { statOf } from '../input/stat.js';
import { InputError } from '../ir/problems.js';
import { shellWords, withoutByteOrderMark } from './arguments.js';
import { type Command, commandFrom } from './command.js';
import { realPath } from './scratch.js';
import { isWithin } from './user-files.js';

const NAME = 'compile_commands.json';
/** The directories that hold one build directory for each configuration. */
const HOLDS_BUILDS = /^(?:[._]?builds?|out)$/i;

interface Entry {
  readonly directory: string;
  readonly file: string;
  readonly arguments?: unknown;
  readonly command?: unknown;
}

const ancestors = (path: string): string[] =>
  dirname(path) === path ? [] : [dirname(path), ...ancestors(dirname(path))];

function subdirectoriesOf(directory: string): string[] {
  try {
    const entries = readdirSync(directory, { withFileTypes: true });
    return entries.flatMap((entry) => (entry.isFile() ? [] : join(directory, entry.name)));
  } catch {
    return [];
  }
}

/**
 * The databases in a project's build directories, whatever they are called, the latest first: `builddir`,
 * `cmake-build-debug`, `build/release`, `out/build/x64`. An entry is a command to run, so a database that another user owns is skipped.
 */
function inBuildDirectories(directory: string, source: string): string[] {
  const below = (parent: string): string[] =>
    subdirectoriesOf(parent).flatMap((each) => (HOLDS_BUILDS.test(basename(each)) ? [each, ...below(each)] : each));
  const owners = [process.getuid?.(), statOf(source)?.uid];
  return below(directory)
    .map((each) => ({ path: join(each, NAME), stats: statOf(NAME, each) }))
    .filter(({ stats }) => stats?.isFile() && owners.includes(stats.uid))
    .sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0))
    .map(({ path }) => path);
}

/** First as clangd looks: in each directory above the source, and in its `build`. Then in their other directories. */
function* databasesFor(
  source: string,
  buildDirectory: string | undefined,
): Generator<{ path: string; isGuess?: boolean }> {
  if (buildDirectory !== undefined) {
    const path = statOf(buildDirectory)?.isFile() ? buildDirectory : join(buildDirectory, NAME);
    if (!statOf(path)) throw new InputError(`there is no ${NAME} in ${buildDirectory}`);
    return yield { path };
  }
  const above = [...new Set([...ancestors(resolve(source)), ...ancestors(realPath(source))])];
  const usual = above.flatMap((directory) => [join(directory, NAME), join(directory, 'build', NAME)]);
  for (const path of usual) if (statOf(path)?.isFile()) yield { path };
  for (const directory of above)
    for (const path of inBuildDirectories(directory, source)) if (!usual.includes(path)) yield { path, isGuess: true };
}

function readEntries(path: string): Entry[] {
  let value: unknown;
  try {
    value = JSON.parse(withoutByteOrderMark(readFileSync(path, 'utf8')));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw new InputError(`cannot read ${path}: ${describeSystemError(error)}`);
    throw new InputError(`${path} is not valid JSON: ${error.message.replace(/\s+/g, ' ')}`);
  }
  if (!Array.isArray(value)) throw new InputError(`${path} is not a list of compile commands`);
  return value.filter((entry) => typeof entry?.directory === 'string' && typeof entry.file === 'string');
}

function wordsOf({ arguments: words, command }: Entry): string[] {
  if (Array.isArray(words) && words.every((word) => typeof word === 'string')) return words;
  return typeof command === 'string' ? shellWords(command) : [];
}

/** Whether a file has an `#include` of `source`, as the files of a unity build have. */
function includes(file: string, source: string, directories: readonly string[]): boolean {
  let text = '';
  try {
    if (statOf(file)?.isFile()) text = readFileSync(file, 'utf8');
  } catch {
    return false;
  }
  return [...text.matchAll(/^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)/gm)].some(
    ([, name]) =>
      basename(name) === basename(source) &&
      [dirname(file), ...directories].some((directory) => realPath(resolve(directory, name)) === source),
  );
}

/** A command from a database, and a note for the user on how it was found. */
export interface FoundCommand extends Command {
  readonly note?: string;
}

/** Of several entries for one file, the first counts. Bear also records the `-cc1` that a driver runs; that comes last. */
function commandIn(database: string, source: string): FoundCommand | undefined {
  const entries = readEntries(database);
  // A database is often a link from the top of the sources into the build directory.
  const home = dirname(realPath(database));
  const pathOf = ({ directory, file }: Entry): string => resolve(home, directory, file);
  const searchedBy = (entry: Entry): string[] =>
    wordsOf(entry).flatMap((word, at, words) => {
      const joined = /^-(?:I|iquote|isystem)(.*)/s.exec(word)?.[1];
      return joined === undefined ? [] : resolve(home, entry.directory, joined || (words[at + 1] ?? ''));
    });
  const [spelled, real] = [resolve(source), realPath(source)];
  const firstThat = (fits: (entry: Entry) => boolean): Entry | undefined => {
    const matches = entries.filter(fits);
    return matches.find((each) => wordsOf(each)[1] !== '-cc1') ?? matches.at(0);
  };
  const own = firstThat((each) => pathOf(each) === spelled) ?? firstThat((each) => realPath(pathOf(each)) === real);
  const entry = own ?? (statOf(source) && firstThat((each) => includes(pathOf(each), real, searchedBy(each))));
  if (!entry) return undefined;
  const words = wordsOf(entry);
  if (!words[0]) throw new InputError(`the entry for ${source} in ${database} has no command`);
  if (words.some((word) => /^(?:&&|\|\|?|;)$/.test(word)))
    throw new InputError(
      `the entry for ${source} in ${database} is several commands for a shell; give the compile after --`,
    );
  const cwd = resolve(home, entry.directory);
  const note = own ? undefined : `${source} is compiled as part of ${shown(pathOf(entry))}`;
  // Clang takes the directory for debug information from PWD, which the build's shell sets.
  return { ...commandFrom(words), cwd, env: { PWD: cwd }, note };
}

const shown = (path: string): string => (isWithin('.', realPath(path)) ? relative('.', realPath(path)) : path);

/** The command of the first database that has one for a source file. */
export function commandFor(source: string, buildDirectory: string | undefined): FoundCommand {
  let nearest: string | undefined;
  for (const { path, isGuess } of databasesFor(source, buildDirectory)) {
    let found: FoundCommand | undefined;
    try {
      found = commandIn(path, source);
    } catch (error) {
      // It may be that of another project.
      if (!isGuess) throw error;
    }
    if (found)
      return { ...found, note: found.note ?? (isGuess ? `using ${shown(path)}; -p names another` : undefined) };
    if (!isGuess || isWithin('.', realPath(path))) nearest ??= path;
  }
  const missing = statOf(source) ? '' : ', which does not exist';
  if (nearest) throw new InputError(`${nearest} has no entry for ${source}${missing}`);
  throw new InputError(
    `found no ${NAME} for ${source}${missing}; name its directory with -p, or give the command after --`,
  );
}
