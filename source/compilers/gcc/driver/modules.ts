/** A compile of Fortran or of a C++ module writes its interface to a place that no `-o` moves. A job's goes to scratch. */

import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { valuesOf, without } from '../../../drive/arguments.js';
import { type Command, nameOf } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { filesIn, isFile, newDirectory, newFile } from '../../../drive/scratch.js';
import { statOf } from '../../../input/stat.js';
import { InputError } from '../../../ir/problems.js';
import { lastValue, sourceOf } from './steps.js';

const CACHE = 'gcm.cache';
/** The standard forbids a macro to produce this line, so it can be read without preprocessing. */
const DECLARATION = /^[ \t]*(?:export[ \t]+)?module[ \t]+([\w.]+)[ \t]*(?::[ \t]*([\w.]+))?/gm;

export const isFortran = ({ program }: Command): boolean => nameOf(program) === 'f951';
const usesCxxModules = ({ args }: Command): boolean => args.some((arg) => /^-fmodules(?:-ts)?$/.test(arg));

export const writesModules = (compile: Command): boolean => isFortran(compile) || usesCxxModules(compile);

/** The module or header whose interface a file of `gcm.cache` is. There, `,` stands for `.`, and `-` for `:`. */
function nameOfCached(file: string): string {
  const name = file.replace(/\.gcm$/, '');
  if (!name.includes('/')) return name.replace('-', ':');
  const path = name.replace(/(?<=^|\/),{1,2}(?=\/)/g, (commas) => '.'.repeat(commas.length));
  return path.startsWith('.') ? path : `/${path}`;
}

/** The lines of a module mapper's file that says where the compile finds each interface. */
function mappingOf(compile: Command): string[] {
  const cwd = compile.cwd ?? '.';
  const mapper = lastValue(compile, '-fmodule-mapper') ?? { ...process.env, ...compile.env }.CXX_MODULE_MAPPER;
  if (mapper && !isFile(mapper, cwd))
    throw new InputError(
      `run has to compile twice here, and can redirect only a module mapper that is a file, not ${mapper}`,
    );
  if (mapper) return readFileSync(resolve(cwd, mapper), 'utf8').split('\n');
  const cached = statOf(CACHE, cwd)?.isDirectory() ? filesIn(resolve(cwd, CACHE)) : [];
  return [`$root ${CACHE}`, ...cached.map((file) => `${nameOfCached(file)} ${file}`)];
}

/** An implementation unit reads the interface of the module that it names; any other unit that names one writes it. */
function exportedBy(compile: Command): string[] {
  const text = readFileSync(resolve(compile.cwd ?? '.', sourceOf(compile) as string), 'latin1');
  return [...text.matchAll(DECLARATION)].flatMap(([line, name, partition]) =>
    partition ? `${name}:${partition}` : line.includes('export') ? name : [],
  );
}

/** The arguments of a compile that reads the same modules, and writes its own to the scratch directory. */
export function modulesInScratch(compile: Command, runner: Runner): readonly string[] {
  const { args } = compile;
  if (isFortran(compile)) {
    // The directory for the modules that it writes is also searched for those that it uses.
    const searched = valuesOf(args, /^-J$/).flatMap((directory) => ['-I', directory]);
    return [...without(args, /^-J$/), '-J', newDirectory(runner), ...searched];
  }
  if (!usesCxxModules(compile)) return args;
  const own = exportedBy(compile);
  const lines = [
    ...mappingOf(compile).filter((line) => !own.includes(line.trim().split(/\s/, 1)[0])),
    ...own.map((name) => `${name} ${join(newDirectory(runner), 'interface.gcm')}`),
  ];
  return [
    ...without(args, /^-fmodule-mapper$/),
    `-fmodule-mapper=${newFile(runner, 'mapper', `${lines.join('\n')}\n`)}`,
  ];
}
