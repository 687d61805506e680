import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { statOf } from '../input/stat.js';

/** There may be thousands of files, so their size is added up no more often than progress is shown. */
const SIZE_MILLISECONDS = 250;

/** The paths of all but the directories in and below one, relative to it. Links are not followed. */
export const filesIn = (root: string, below: string = ''): string[] =>
  readdirSync(join(root, below), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(root, join(below, entry.name)) : join(below, entry.name),
  );

/** A scratch directory that a compiler is writing its dumps to. */
export class DumpDirectory {
  private measured = { at: -Infinity, size: 0 };

  constructor(readonly path: string) {}

  get size(): number {
    if (performance.now() - this.measured.at > SIZE_MILLISECONDS) {
      const files = statOf(this.path) ? filesIn(this.path) : [];
      const size = files.reduce((sum, file) => sum + (statOf(file, this.path)?.size ?? 0), 0);
      this.measured = { at: performance.now(), size };
    }
    return this.measured.size;
  }
}
