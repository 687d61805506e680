import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../ir/problems.js';
import { SourceFiles } from '../trace/source-files.js';
import type { Options } from './options.js';

function rootOf({ sourceRoot }: Options): string | undefined {
  if (sourceRoot !== undefined && !statSync(sourceRoot, { throwIfNoEntry: false }))
    throw new InputError(`--source-root ${sourceRoot}: no such file or directory`);
  return sourceRoot;
}

/** The source files of the log at `path`. A log is often saved where the compiler ran. */
export function sourcesOfLog(path: string, options: Options): SourceFiles {
  const stats = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
  const isStored = stats !== undefined && (stats.isFile() || stats.isDirectory());
  return new SourceFiles({
    root: rootOf(options),
    directories: isStored ? [dirname(path)] : [],
    compiledAt: isStored ? stats.mtimeMs : Date.now(),
  });
}

/** The source files of a compile that begins now, in `directory`. */
export const sourcesOfCompile = (directory: string | undefined, options: Options): SourceFiles =>
  new SourceFiles({ root: rootOf(options), directories: [directory ?? '.'], compiledAt: Date.now() });
