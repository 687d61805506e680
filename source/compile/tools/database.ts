/** Finds the command that compiles a source file in `compile_commands.json`. */
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describeSystemError } from '../../input/input.js';
import { statOf } from '../../input/stat.js';
import { InputError } from '../../ir/problems.js';
import type { Command } from '../build.js';
import { realPath } from './files.js';
import { commandFrom } from './launchers.js';
import { shellWords, withoutByteOrderMark } from './words.js';

const NAME = 'compile_commands.json';

interface Entry {
  readonly directory: string;
  readonly file: string;
  readonly arguments?: unknown;
  readonly command?: unknown;
}

const ancestors = (path: string): string[] =>
  dirname(path) === path ? [] : [dirname(path), ...ancestors(dirname(path))];

/** As clangd does: in the directory that is given, or else in each one above the source and in its `build`. */
function findDatabase(source: string, buildDirectory: string | undefined): string {
  if (buildDirectory !== undefined) {
    const path = statOf(buildDirectory)?.isFile() ? buildDirectory : join(buildDirectory, NAME);
    if (!statOf(path)) throw new InputError(`there is no ${NAME} in ${buildDirectory}`);
    return path;
  }
  const found = [...ancestors(resolve(source)), ...ancestors(realPath(source))]
    .flatMap((directory) => [join(directory, NAME), join(directory, 'build', NAME)])
    .find((path) => statOf(path)?.isFile());
  if (found) return found;
  throw new InputError(`found no ${NAME} for ${source}; name its directory with -p, or give the command after --`);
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

/** Of several entries for one file, the first counts. Bear also records the `-cc1` that a driver runs; that comes last. */
export function commandFor(source: string, buildDirectory: string | undefined): Command {
  const database = findDatabase(source, buildDirectory);
  const entries = readEntries(database);
  // A database is often a link from the top of the sources into the build directory.
  const home = dirname(realPath(database));
  const pathOf = ({ directory, file }: Entry): string => resolve(home, directory, file);
  const [spelled, real] = [resolve(source), realPath(source)];
  const exact = entries.filter((entry) => pathOf(entry) === spelled);
  const matches = exact.length > 0 ? exact : entries.filter((entry) => realPath(pathOf(entry)) === real);
  const entry = matches.find((each) => wordsOf(each)[1] !== '-cc1') ?? matches.at(0);
  if (!entry)
    throw new InputError(`${database} has no entry for ${source}${statOf(source) ? '' : ', which does not exist'}`);
  const words = wordsOf(entry);
  if (!words[0]) throw new InputError(`the entry for ${source} in ${database} has no command`);
  const cwd = resolve(home, entry.directory);
  // Clang takes the directory for debug information from PWD, which the build's shell sets.
  return { ...commandFrom(words), cwd, env: { PWD: cwd } };
}
