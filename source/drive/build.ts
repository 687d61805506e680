/** A command, and the runs of LLVM inside it that can be repeated with a log. */
import type { Command } from './command.js';

/** A job's command, and where its remarks go if not to standard error. */
export interface JobCommand extends Command {
  readonly remarksOnOutput?: boolean;
  /** The directory in which it leaves records of them. */
  readonly records?: string;
}

/** One run of LLVM: the compile of one source file or crate, or a link with LTO. */
export interface Job {
  /** The source file, crate or output that it is about, for messages. */
  readonly label: string;
  /** The options that the user has given to LLVM itself, such as `-print-after-all`. */
  readonly given: readonly string[];
  /** Whether it may start in the middle of the pipeline, as llc may. */
  readonly startsAnywhere?: boolean;
  /**
   * The command that runs it with further options for LLVM. It logs to standard error, in one thread. Those that ask
   * for remarks are put in the tool's own terms, and also make it track locations.
   */
  command(options: readonly string[]): JobCommand;
  /** What its LLVM prints for `-help-hidden`; empty if that cannot be had. */
  help(): Promise<string>;
  /** A quick command that writes its IR before any pass to `path`, with the file of each function where the tool can. */
  listing?(path: string): Command;
}

/** A part of the user's command that can be run by itself, and writes what it writes there. */
export interface Step {
  /** The run of LLVM that it is, if it is one. */
  readonly job?: Job;
  /** The command, with further options for the job's LLVM. That runs in one thread, and leaves no crash reproducer. */
  command(options: readonly string[]): Command;
}

/** The user's command in a form that takes different options for each of its jobs. */
export interface Steps {
  readonly all: readonly Step[];
  /** The command that prints the version of its LLVM. */
  readonly version: Command;
  /** The files that the steps write, from the compiler's directory. */
  outputs(): Promise<readonly string[]>;
  /** How the steps differ from the user's command, where that may change the code. */
  readonly difference?: string;
}

/** A command in which LLVM runs. */
export interface LlvmBuild {
  /**
   * The user's command, untouched, which alone writes the user's files. The jobs then write only to a scratch directory,
   * and may be run any number of times, side by side, and be killed.
   *
   * Undefined where the jobs cannot be told apart from the command, as when it reads standard input. There is then one
   * job, which is the user's command with the options added, and is run once.
   */
  readonly real: Command | undefined;
  readonly jobs: readonly Job[];
  /** Why a compile that goes well may log no function. */
  readonly whyNoDumps?: string;
  /** Undefined where the command cannot be repeated so. */
  readonly steps?: Steps;
  /** Where there is no `real`: whether the job adds the options for remarks, which the user then did not ask to see. */
  readonly addsRemarks?: boolean;
  /** Whether the jobs read what `real` writes, and so must wait for it. */
  readonly jobsFollow?: boolean;
}
