/** A job is the part of a `Plan` that is run again for each log. `driver.ts` has the overview. */

import type { Extraction } from '../ir/module.js';
import type { Timeline } from '../replay/timeline.js';
import type { Command } from './command.js';
import type { FileRange } from './log-file.js';

/** One run of the compiler proper: on one source file or crate, or a link with LTO. */
export interface Job {
  /** That source file, crate or output, for messages. */
  readonly label?: string;
  /** Compiles, and appends the log to `sink`. Left out where `real` writes the job's dumps. */
  log?(sink: LogSink, request: LogRequest): Promise<LogResult>;
  /** The compile with no log, which prints the same messages as `real` and writes only to the scratch directory. */
  inScratch?(): Command;
  /** Its functions, found without a log. Undefined if they cannot be found that way. */
  list?(): Promise<readonly ListedFunction[] | undefined>;
  /** Compiles again for the whole module at one pass. */
  moduleAt?(request: ModuleRequest): Promise<Extraction>;
  /** Whether a module from the log may hold something that irstep's own flags added, such as debug locations. */
  mayHaveAddedTo?(module: string): boolean;
  /** The command to type for a tool such as `opt`, so as to get that of the compiler's own release. */
  programFor?(tool: string, compiler?: string): Promise<string>;
}

/** Where a job logs to. It can be spread into the options of `Runner.run`. */
export interface LogSink {
  readonly errors: number;
  readonly signal: AbortSignal;
}

export interface LogRequest {
  /** The functions to log; by default, all. */
  readonly only?: readonly ListedFunction[];
  /** Whether to do without remarks, and the source locations that come with them. */
  readonly withoutRemarks?: boolean;
  /** Whether to add the functions' assembly to the log, where the compiler can. */
  readonly withAssembly?: boolean;
}

export interface LogResult {
  /** As from `Runner.run`: undefined, or "exited with status 1". */
  readonly failure: string | undefined;
  /** Whether the log ends in a crash report. No later job is then run, as a log can hold only one, at its end. */
  readonly crashed?: boolean;
  /** Something that the log lacks, and how to get it. */
  readonly warning?: { readonly code: string; readonly message: string };
}

/** A compile that appends to a log. */
export type CompilerRun = (sink: LogSink) => Promise<LogResult>;

/** Where a function is defined, in the order in which the picker lists them. */
export enum DefinedIn {
  Source,
  OwnHeader,
  Library,
}

export interface ListedFunction {
  readonly name: string;
  readonly definedIn: DefinedIn;
  /** Where it begins in the source, if that is known. */
  readonly start?: { readonly path: string; readonly line: number };
  /** Whether it has internal linkage. Such a function is often inlined, and then removed. */
  readonly isLocal?: boolean;
  /** How many lines of IR it has before any pass, if that is known. */
  readonly lines?: number;
}

/** One side of `timeline.passes[at]`. */
export interface PassBoundary {
  readonly side: 'before' | 'after';
  readonly at: number;
}

export interface ModuleRequest extends PassBoundary {
  /** The function's history, from an earlier log of the same job. */
  readonly timeline: Timeline;
  /** What the function is called in a log of this job alone: `f`, where a log of several jobs has `f#2`. */
  readonly name: string;
  /**
   * Runs a compile whose dumps are whole modules, and returns the module at the pass that corresponds to `boundary`.
   * `isOnlyRun` says that the compile prints just that one run of the pass.
   */
  fromLog(run: CompilerRun, boundary: PassBoundary, isOnlyRun?: boolean): Promise<Extraction>;
}

/** A scratch directory of dumps. It is read only once the compile has ended, so `filter` cannot be `functions`. */
export interface DumpDirectory {
  readonly path: string;
  /** Whether `real` has been given the flags, and writes the dumps itself. */
  readonly isWrittenByReal?: boolean;
  /** With `isWrittenByReal`: adds what `real` does not write, such as the assembly. `real` gives its failure, if any. */
  complete?(real: Promise<string | undefined>, signal: AbortSignal): Promise<void>;
  /** Whether the compile stopped in the front end. Its dumps then do not replace those of an earlier `--save`. */
  stoppedEarly(files: readonly string[], log: FileRange): boolean;
}
