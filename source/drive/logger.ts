/** What `run` makes of a command: the command itself, and how its compiler is made to log. */

import type { ListedFunction } from '../compilers/llvm/driver/listing.js';
import type { Wanted } from '../compilers/llvm/driver/plan.js';
import type { Job, LlvmBuild } from './build.js';
import type { Command } from './command.js';
import type { Take } from './recording.js';
import type { Runner } from './runner.js';

/** What to log. */
export type Request = Pick<Wanted, 'only' | 'isBare'>;

/**
 * What a log can be kept to:
 *
 * - `functions`: any that are wanted, so each can have a log of its own.
 * - `one`: exactly one, which the compiler finds by the name that the user gave.
 * - `none`: it has every function, for some of its passes at least.
 */
export type Filter = 'functions' | 'one' | 'none';

export interface Logger {
  /** The files or crates that are compiled, for messages. */
  readonly labels: readonly string[];
  readonly filter: Filter;
  /** Whether `list` takes only the front end, and not a whole compile. */
  readonly listsQuickly?: boolean;
  /** Whether the remarks in a log are those that the user's own command asked for. */
  readonly logsOwnRemarks?: boolean;
  /** What to ask the user if a compile that went well printed no dump. */
  readonly whyNoDumps?: string;
  /** What the user is told before the compile: what irstep changes, or what the log will lack. */
  readonly notes?: readonly string[];
  /**
   * For a compiler that writes a file for each dump: the scratch directory that it is told to write them to. It is read
   * once the compile has ended, and the log has only the compiler's messages. As there is one, `filter` is not `functions`.
   */
  readonly directory?: string;
  /** The functions, each name once. Undefined if they cannot be told without a log. */
  list?(runner: Runner): Promise<ListedFunction[] | undefined>;
  /** The runs of LLVM that may have a function. */
  jobsWith?(name: string): readonly Job[];
  /** The runs that make one log. Undefined where the build's `real` itself writes the dumps to `directory`. */
  takes?(request: Request, runner: Runner): Promise<Take[]>;
  /** The runs for a log of the same passes, in which each dump is the whole module. Those of `llvm` are not in it. */
  moduleTakes?(runner: Runner): Take[];
}

export interface Build {
  /**
   * The user's command, which alone writes the user's files. Logs can then be made any number of times. Undefined
   * where the logged compile is itself the user's command, and so runs once.
   */
  readonly real: Command | undefined;
  /** A command that prints the messages of `real`, and writes only to the scratch directory. By default, the first job of `llvm`. */
  inScratch?(): Command;
  readonly logger: Logger;
  /** Whether a log has to wait for `real`, which may write its inputs. By default, as `llvm` says. */
  readonly jobsFollow?: boolean;
  /** Where the compiler runs, if the command has it run elsewhere, as cargo does. */
  readonly cwd?: string;
  /** Its runs of LLVM, if it has any. They can be bisected, and stopped at a pass. */
  readonly llvm?: LlvmBuild;
}
