/**
 * What a compiler gives to `bisect`. Its optional passes are numbered from 1 in the order in which they run, and with a
 * limit of N it skips all after the Nth, as LLVM does for `-opt-bisect-limit=N`.
 */

import type { Extracted, Extraction } from '../../ir/module.js';
import type { Pass } from '../../ir/pass.js';
import type { State } from '../../ir/state.js';
import type { Command } from '../command.js';
import type { Job } from '../job.js';
import type { FileRange, LogFile } from '../log-file.js';

/** The user's command, taken apart so that each of its jobs can have its own limit. */
export interface BisectPlan {
  /** Run in order, they write what the user's command writes. A plain command, such as a link, takes no limit. */
  readonly steps: readonly (Bisector | Command)[];
  /** The files that the steps write, relative to the compiler's directory. */
  outputs(): Promise<readonly string[]>;
  /** How the steps differ from the user's command, where that may change the code. */
  readonly difference?: string;
}

/** A job whose passes can be limited. */
export interface Bisector {
  readonly label: string;
  /** An option of the user's that would clash with the limit. */
  readonly conflict: string | undefined;
  /** Variables for every compile of the search, such as those that make a crash quicker. */
  readonly env: Command['env'];
  /** The option for a limit, as reports show it. */
  limitOption(limit: number): string;
  /** The compile, in one thread and with no crash reproducer, that writes the user's own outputs. With no limit, all passes run. */
  upTo(limit: number | undefined): Command;
  /** The optional passes, from what `upTo(undefined)` printed. */
  passesIn(log: FileRange): OptionalPass[];
  /** Whether a line that a compile prints is due to the limit, and so is left out of a report. */
  isTracing(line: string): boolean;
  /** Logs the compile as far as the last pass of `limit`. `hangSeconds` is as for `Recording.finish`. */
  logUpTo(limit: Limit, hangSeconds: number | undefined): Promise<LimitedLog>;
}

export const isBisector = (step: Bisector | Command): step is Bisector => 'upTo' in step;

export interface OptionalPass {
  /** From 1. */
  readonly number: number;
  /** The pass and what it ran on, in the compiler's words. */
  readonly text: string;
}

/** A limit, in the count of one job. */
export interface Limit {
  readonly job: Bisector;
  readonly limit: number;
  /** The job's optional passes when none is skipped. */
  readonly passes: readonly OptionalPass[];
}

/** The log of a compile with a limit, and what is known of the last pass that the limit lets run. */
export interface LimitedLog {
  readonly log: LogFile;
  /** The job with that limit, for extracting modules. */
  readonly job: Job;
  /** The name of the pass, for when no function's history has it. */
  readonly pass: string;
  /** The functions that the pass was run on, as far as the compiler says. */
  readonly functions: readonly string[];
  /** The only function that it can have changed. Undefined for a pass over a module or the call graph. */
  readonly soleFunction: string | undefined;
  /** Recognizes that very run in a function's history. Undefined if the logged compile ran other passes than the trials. */
  readonly isTheRun: ((pass: Pass) => boolean) | undefined;
  readonly replayer: Replayer;
}

/** Runs that pass alone on a module, for `--repro`. `pass` is always its name in the log. */
export interface Replayer {
  /** For a pass over a module that never ended, and so is in no function's history: the module that it was given. */
  readonly inputModule: (() => Promise<Extraction>) | undefined;
  /** The job with the pass skipped too. */
  readonly jobBefore: Job;
  /** The commands that may run the pass, best first. Each takes the module's file as its last word. */
  commandsFor(pass: string, module: Extracted): Promise<ReplayCommands>;
  /** One of those commands on a file, made to print these functions after each pass. */
  logging(words: readonly string[], path: string, functions: readonly string[]): Command;
  /** Why such a command failed: it crashed, its verifier rejected the IR, or neither, as for a wrong option. */
  failureIn(log: FileRange): 'crash' | 'rejected' | undefined;
  /** Whether a pass in the log of such a command is the replayed one. */
  isReplayed(logged: string, pass: string): boolean;
  /** Whether a function's signature is left out when the replayed pass's result is compared with the compile's. */
  ignoresSignature(state: State): boolean;
}

export interface ReplayCommands {
  /** Those whose tool is installed. */
  readonly runnable: readonly (readonly string[])[];
  /** If there are none: a sentence that says why, and the command that the user could run elsewhere, if any. */
  readonly untried?: { readonly note: string; readonly command: readonly string[] | undefined };
}

/** A command that can be bisected. */
export interface Bisectable extends BisectPlan {
  /** The user's own command, with no limit. */
  readonly real: Command;
}
