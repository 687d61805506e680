/** What a compiler gives to `bisect --repro`. */
import type { Extracted, Extraction, Missing } from '../../ir/module.js';
import type { Pass } from '../../ir/pass.js';
import type { State } from '../../ir/state.js';
import type { Command } from '../command.js';
import type { Job } from '../job.js';
import type { FileRange } from '../log-file.js';

/** Runs the guilty pass alone on a module, for `--repro`. `pass` is always its name in the log. */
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
  /** An input on which a sound command cannot fail, in the language of `module`. By default it is an empty file. */
  trivialInput?(module: Extracted): string;
  /** For when the pass alone does not repeat its work. `earlier` are the passes that ran on its function before it. */
  widerReplays?(pass: string, module: Extracted, earlier: readonly Pass[]): Promise<readonly WiderReplay[]>;
  /** What shrinks `module`, or why nothing can. `command` runs the pass. */
  reducer?(module: Extracted, command: readonly string[]): Promise<Reducer | Missing>;
}

/** Commands that run the pass among others. */
export interface WiderReplay {
  /** The subject of a sentence: "The pass in its loop pipeline". */
  readonly subject: string;
  /** Their module, or the earlier pass whose input it is. */
  readonly input: Extracted | { readonly before: Pass };
  readonly runnable: ReplayCommands['runnable'];
}

/** A tool that tries ever smaller versions of a module, and asks a script whether each still shows the failure. */
export interface Reducer {
  readonly name: string;
  /** The script gets the path of a version, and exits with 0 to keep it. `isRun` says that the program will be run. */
  command(script: string, path: string, isRun: boolean): Promise<Command>;
  /** What must stay as it is in every version, such as the parameters of `main`. */
  fixedPart(text: string): string;
  /** How many signs of undefined behaviour a module has, by each of several checks. Undefined if it is not valid. */
  hazardsIn(path: string): Promise<readonly number[] | undefined>;
  /** Commands in place of the job, that build its output from a module without the pass, and with it. */
  readonly builds:
    | ((path: string) => { readonly good: readonly Command[]; readonly bad: readonly Command[] })
    | undefined;
}

export interface ReplayCommands {
  /** Those whose tool is installed. */
  readonly runnable: readonly (readonly string[])[];
  /** If there are none: a sentence that says why, and the command that the user could run elsewhere, if any. */
  readonly untried?: { readonly note: string; readonly command: readonly string[] | undefined };
}

/** What a bug report needs from the compiler. */
export interface ReportFacts {
  /** What the compiler prints as its version. */
  readonly version: string;
  readonly target?: string;
  /** For a compiler with no `Replayer`: inputs that make the reproducer stand alone, such as the preprocessed source. */
  readonly files?: readonly { readonly name: string; readonly text: string }[];
  /**
   * Two compiles that differ only in the guilty pass. They are run among `files` if there are any,
   * and otherwise where the user's command ran. `env` holds only the variables that have to be set.
   */
  readonly commands?: { readonly good: Command; readonly bad: Command };
}
