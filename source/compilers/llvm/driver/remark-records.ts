import { closeSync, existsSync, openSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { FileRange } from '../../../drive/log-file.js';

/** Moves the records of remarks that a job has left in a directory to the end of its log. */
export function appendRecords(directory: string, log: number): void {
  for (const name of existsSync(directory) ? readdirSync(directory).sort() : []) {
    const descriptor = openSync(join(directory, name), 'r');
    try {
      new FileRange(descriptor).appendToTemporary(log);
    } finally {
      closeSync(descriptor);
    }
  }
  rmSync(directory, { recursive: true, force: true });
}
