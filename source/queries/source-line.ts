import { posix } from 'node:path';
import type { Body } from '../ir/body.js';
import type { Location } from '../ir/location.js';

/** A line of a source file, as a user names it. An empty `file` is any, and so is a `column` of 0. */
export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** Reads `x.c:42`, `src/x.c:42:7` or `:42`. */
export function parseSourceLine(typed: string): SourceLine | undefined {
  const [, file, line, column] = /^(.*?):([1-9]\d{0,8})(?::(\d{1,8}))?$/.exec(typed) ?? [];
  return line === undefined ? undefined : { file, line: Number(line), column: Number(column ?? 0) };
}

/** The most that is known of a location's path. */
export const pathOf = ({ file, directory }: Pick<Location, 'file' | 'directory'>): string =>
  file === '' ? '' : posix.join(directory === undefined || posix.isAbsolute(file) ? '' : directory, file);

const withoutDots = (path: string): string => posix.normalize(path).replace(/^(?:\.\.\/)+/, '');
const endsWithPath = (long: string, short: string): boolean => long === short || long.endsWith(`/${short}`);

/** Whether two paths may be one file: one ends with the other, as the log and the user may be in other directories. */
export function isSameFile(a: string, b: string): boolean {
  if (a === b || a === '' || b === '') return true;
  const [first, second] = [withoutDots(a), withoutDots(b)];
  return endsWithPath(first, second) || endsWithPath(second, first);
}

/** Whether an instruction is from a line, or was inlined through a call on it. Debug records are from none. */
export function isFromLine({ location, kind }: Body, { file, line, column }: SourceLine): boolean {
  if (kind === 'debug') return false;
  for (let link = location; link; link = link.inlinedAt) {
    if (link.line === line && (column === 0 || link.column === column) && isSameFile(pathOf(link), file)) return true;
  }
  return false;
}
