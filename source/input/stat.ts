import { type Stats, statSync } from 'node:fs';
import { resolve } from 'node:path';

/** Undefined if the path leads nowhere, for whatever reason. */
export function statOf(path: string, cwd = '.'): Stats | undefined {
  try {
    return statSync(resolve(cwd, path));
  } catch {
    return undefined;
  }
}
