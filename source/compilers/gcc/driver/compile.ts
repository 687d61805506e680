/** The compile of one source file, as `bisect` runs it again and again with other passes turned off. */

import { basename, join } from 'node:path';
import type { Command, Tool } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory } from '../../../drive/scratch.js';
import { scratchJob } from './job.js';

export interface GccCompile {
  /** The user's command. */
  readonly tool: Tool;
  /** The run of `cc1`, or of its like for another language. */
  readonly step: Command;
  readonly source: string;
  /** The options that link it, if the command makes a program of this file alone. */
  readonly linkOptions: readonly string[] | undefined;
  /** The compile with further options. It writes the user's own outputs. */
  real(options: readonly string[]): Command;
}

/** The greatest number that every host's GCC reads as the end of a range. */
export const END_OF_RANGE = 2 ** 31 - 1;

/** The compile with further options, writing nothing but to `directory`. */
export const inScratch = (
  { step, source }: GccCompile,
  options: readonly string[],
  runner: Runner,
  directory: string = newDirectory(runner),
): Command => scratchJob(step, join(directory, basename(source)), options, runner);
