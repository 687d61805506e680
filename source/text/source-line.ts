import { posix } from 'node:path';
import { describeLocation } from '../ir/location.js';
import type { FunctionSource } from '../ir/source.js';
import { isSameFile, type SourceLine } from '../queries/source-line.js';

/** As many files as fit on the line of a message. */
const MOST_FILES = 5;

export const noLocations = ({ locationAdvice }: FunctionSource): string =>
  `the log has no source locations${locationAdvice ? `; ${locationAdvice}` : ''}`;

export const GAPS_IN_LOCATIONS =
  'some dumps of this log have no locations, so instructions that first appear in those may be missing; for clang, run --only or LLVM 22 gives them all';

/** Why a line has no instructions. `files` are those that the functions looked at are from. */
export function describeEmptyLine(line: SourceLine, files: ReadonlySet<string>, source: FunctionSource): string {
  if (files.size === 0) return noLocations(source);
  if ([...files].some((file) => isSameFile(file, line.file)))
    return `no instruction is ever from ${describeLocation(line)}`;
  const names = [...new Set([...files].map((file) => posix.basename(file)))];
  const more = names.length > MOST_FILES ? ` and ${names.length - MOST_FILES} more` : '';
  return `no instruction is from ${line.file}; the files are ${names.slice(0, MOST_FILES).join(', ')}${more}`;
}
