import type { Range } from '../snapshots/dump-list.js';
import type { Banner } from './banner.js';

export interface PrintedFunction extends Range {
  readonly name: string;
  readonly machine: boolean;
}

/** A banner and all that follows it up to the next. A plain .ll file is one section with no banner. */
export interface Section {
  readonly banner: Banner | undefined;
  readonly line: number;
  /** Whether `;` or `#` stands before the banner, which tells `-print-after` from `-print-changed`. */
  readonly commented: boolean;
  readonly functions: PrintedFunction[];
  /** The module's id, if the whole module is printed. */
  module: string | undefined;
  /** Whether the module's attributes or metadata have begun, which come after its last function. */
  pastFunctions: boolean;
  /** What follows a code generator's banner when it prints more than its unit: `(function: f)` or `(loop: %3)`. */
  scope: { function: string } | 'loop' | undefined;
  /** The blocks of a loop, where only they are printed. */
  fragment: { start: number; end: number } | undefined;
  /** Whether some of it is cut off or mixed with other output. */
  damaged: boolean;
}
