/** Recognizes the command of a build tool. `cmake --build` stands for the make or Ninja that it runs. */

import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../../ir/problems.js';
import { type Command, nameOf, pathOf, toolOf } from '../../command.js';
import type { Runner } from '../../runner.js';
import { isFile } from '../../scratch.js';
import type { BuildTool } from './build-tool.js';
import { isMake, Make } from './make.js';
import { isNinja, Ninja } from './ninja.js';

const CACHE = 'CMakeCache.txt';

function cached(name: string, directory: string): string | undefined {
  if (!isFile(CACHE, directory)) return undefined;
  return new RegExp(`^${name}:\\w+=(.*)`, 'm').exec(readFileSync(resolve(directory, CACHE), 'utf8'))?.[1];
}

function behindCMake({ args, cwd, env }: Command, runner: Runner): BuildTool {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const own = args.slice(1, end).flatMap((arg) => /^(--\w+)=(.*)/s.exec(arg)?.slice(1) ?? arg);
  if (own.length === 0 || own[0].startsWith('-') || own.includes('--preset'))
    throw new InputError('bisect needs the build directory, and reads no preset: cmake --build DIR');
  if (own.includes('--clean-first'))
    throw new InputError("with --clean-first, cmake would discard each trial's objects; take it out of the command");
  const directory = resolve(cwd ?? '.', own[0]);
  const [generator, program] = ['CMAKE_GENERATOR', 'CMAKE_MAKE_PROGRAM'].map((name) => cached(name, directory));
  if (!generator || !program) throw new InputError(`${own[0]} is no build directory that CMake has configured`);
  const valuesOf = (names: RegExp): string[] =>
    own.filter(
      (arg, at) => !arg.startsWith('-') && names.test(own.slice(0, at).findLast((each) => each[0] === '-') ?? ''),
    );
  const [configuration] = generator === 'Ninja Multi-Config' ? valuesOf(/^--config$/) : [];
  const manifest = configuration ? ['-f', `build-${configuration}.ninja`] : [];
  const native = {
    program,
    args: [...manifest, ...args.slice(end + 1), ...valuesOf(/^(?:-t|--target)$/)],
    cwd: directory,
    env,
  };
  if (generator.startsWith('Ninja')) return new Ninja(native, runner);
  if (generator === 'Unix Makefiles') return new Make(native, runner);
  throw new InputError(`bisect knows CMake's generators for Ninja and Unix Makefiles, but not ${generator}`);
}

/** Undefined for any other program. It runs nothing. */
export function buildToolOf(command: Command, runner: Runner): BuildTool | undefined {
  const { program, args, cwd, env } = toolOf(command);
  const bare = { program, args, cwd, env };
  if (isMake(program)) return new Make(bare, runner);
  if (isNinja(program)) return new Ninja(bare, runner);
  return /^cmake3?$/.test(nameOf(program)) && args[0] === '--build' ? behindCMake(bare, runner) : undefined;
}

/** The Ninja that builds in a directory, if one does and is installed. */
export function ninjaIn(directory: string, runner: Runner): Ninja | undefined {
  if (!isFile('build.ninja', directory)) return undefined;
  const command = { program: cached('CMAKE_MAKE_PROGRAM', directory) ?? 'ninja', args: [], cwd: directory };
  return isNinja(command.program) && pathOf(command) ? new Ninja(command, runner) : undefined;
}
