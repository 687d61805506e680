/** What a compiler gives to `bisect --repro`. */
import type { Extracted, Extraction } from '../../ir/module.js';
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
   * For such a compiler: two compiles that differ only in the guilty pass. They are run among `files` if there are any,
   * and otherwise where the user's command ran. `env` holds only the variables that have to be set.
   */
  readonly commands?: { readonly good: Command; readonly bad: Command };
}
