/**
 * What `bisect` needs of a build tool. The tool lists its commands, and links every trial: irstep only changes objects,
 * and then runs the user's own command.
 */

import type { Command } from '../../command.js';
import type { ShellLine } from './shell-line.js';

export interface BuildTool {
  /** The tool has been run, so that whatever generates its rules is up to date. */
  list(): Promise<Listing>;
  /** For each of some absolute paths, the files that are made straight from it. It is called after `list`. */
  usersOf(files: readonly string[]): Promise<ReadonlyMap<string, readonly string[]>>;
  /**
   * For a tool that logs the time of each output, and makes it again if the time has changed. The command has it accept
   * the present times of outputs that it has no dependency file for.
   */
  readonly acceptTimes?: (files: readonly string[]) => Command;
}

export interface Listing {
  /** What a build from nothing would run. */
  readonly lines: readonly ShellLine[];
  /** Sentences on the parts of the build that are not listed. */
  readonly gaps: readonly string[];
}
