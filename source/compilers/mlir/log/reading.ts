import type { Module } from './module.js';
import type { PrintedDump } from './printed-dump.js';
import type { Subjects } from './subjects.js';

/** One dump, as it is being read. */
export interface Reading extends Pick<Subjects, 'level'> {
  readonly module: Module;
  readonly dump: PrintedDump;
  readonly remarks: readonly string[];
  /** The pass of the next dump, if this one's ran inside it when it had done its own work. */
  readonly enclosing: string | undefined;
}

/** For a function that a dump shows, and that the pass of its banner did not run on. */
export const withoutBanner = (reading: Reading): Reading => ({
  ...reading,
  dump: { ...reading.dump, banner: undefined },
});
