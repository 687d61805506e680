/** Moves the assembly that a job has written into its log. */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { ListedFunction } from '../../../drive/job.js';
import { appendText, readingFile } from '../../../drive/log-file.js';
import { recordsOf, UNMANGLED } from '../assembly/record.js';

/** Appends the functions in the `.s` files of a directory. */
export function appendAssembly(directory: string, only: readonly ListedFunction[] | undefined, log: number): void {
  const wanted = only && new Set(only.map(({ name }) => name.replace(UNMANGLED, '')));
  const records = new Map<string, string>();
  for (const name of readdirSync(directory).filter((each) => each.endsWith('.s'))) {
    readingFile(join(directory, name), (text) => {
      // With ThinLTO, two modules may have a function of one name, and nothing tells which is which.
      for (const { symbol, record } of recordsOf(text.lines(), (each) => wanted?.has(each) ?? true))
        records.set(symbol, records.has(symbol) ? '' : record);
    });
  }
  for (const record of records.values()) appendText(log, record);
}
