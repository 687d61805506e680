/**
 * What a compiler gives to `bisect`. Its optional passes are numbered from 1 in the order in which they run, and with a
 * limit of N it skips all after the Nth, as LLVM does for `-opt-bisect-limit=N`.
 *
 * `bisect` first searches for the first bad limit, using `upTo`. It then logs the compile at that limit, and looks for
 * the cause with whichever optional members the compiler has. Those run further trials through `Experiments`.
 */

import type { Location } from '../../ir/location.js';
import type { Extraction } from '../../ir/module.js';
import type { Pass } from '../../ir/pass.js';
import type { Command } from '../command.js';
import type { DumpDirectory, Job, PassBoundary } from '../job.js';
import type { FileRange, LogFile } from '../log-file.js';
import type { Replayer, ReportFacts } from './replayer.js';
import type { TrialResult } from './search.js';

/** The user's command, taken apart so that each of its jobs can have its own limit. */
export interface BisectPlan {
  /** Run in order, they write what the user's command writes. A plain command, such as a link, takes no limit. */
  readonly steps: readonly (Bisector | Command)[];
  /**
   * The same build, with a limit on an earlier stage's passes and none on those of `steps`. It is searched first, and
   * gives the result if the trial is good with all of those skipped.
   */
  readonly earlierSteps?: readonly (Bisector | Command)[];
  /** The files that the steps write, relative to the compiler's directory. */
  outputs(): Promise<readonly string[]>;
  /** How the steps differ from the user's command, where that may change the code. */
  readonly difference?: string;
  /** For a build tool that would trust a trial's outputs: puts them back as the plain build left them. It may be called twice. */
  restore?(): void;
  /** A warning about the test, for when no pass is named. It is asked for after the last trial. */
  aboutTest?(): string | undefined;
  /** Looks for undefined behaviour in the program. It is called only if there is a test. */
  checkSource?(experiments: Experiments): Promise<SourceCheck>;
}

/** A command that can be bisected. */
export interface Bisectable extends BisectPlan {
  /** The user's own command, with no limit. */
  readonly real: Command;
}

/** A job whose passes can be limited. */
export interface Bisector {
  readonly label: string;
  /** An option of the user's that would clash with the limit. */
  readonly conflict?: string;
  /** Variables for every compile of the search, such as those that make a crash quicker. */
  readonly env?: Command['env'];
  /**
   * The commands that compile with a limit, in one thread and with no crash reproducer, and write the user's own
   * outputs. With no limit, all passes run.
   */
  upTo(at: Limit | undefined): readonly Command[];
  /** The optional passes. `log` is what `upTo(undefined)` printed; a compiler that does not list them there may run a probe. */
  passesIn(log: FileRange): Promise<readonly OptionalPass[]>;
  /** A sentence on what still runs, or is missing, at limit 0. It is printed if no trial was good. */
  readonly unskipped?: string;
  /** A sentence on what the trials may differ in from the user's command. It is printed if no trial was bad. */
  readonly whyAlwaysGood?: string;
  /** Variables for the test at a limit, so that a build tool which the test runs compiles as the trial did. */
  testEnvAt?(at: Limit): Command['env'];
  /** Whether a compile failed only because passes were skipped, and not as it does with all. Such a trial cannot tell. */
  isDueToLimit?(output: readonly string[]): boolean;
  /** Whether a line that a compile prints is due to the limit, and so is left out of a report. */
  isTracing?(line: string): boolean;
  /** Logs the compile as far as the last pass of the limit. */
  logUpTo(at: Limit, experiments: Experiments): Promise<LimitedLog>;
  /** Picks the guilty one of consecutive passes between which the trials could not tell. `experiments` are at the last. */
  settleTie?(suspects: readonly Limit[], experiments: Experiments): Promise<SettledTie | undefined>;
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

export interface SettledTie {
  readonly at: Limit;
  /** A sentence that says how it was picked. */
  readonly evidence: string;
}

/** Further trials, once a bad limit is known. `purpose` is shown as progress: "the pass's output at -O0". */
export interface Experiments {
  /** The trial at the bad limit. */
  readonly failure: TrialResult;
  /** The time limit, if the compile ran into it there. */
  readonly hangSeconds: number | undefined;
  /** Runs `commands` in place of the guilty job, the other steps as at the bad limit, and then the test. `seconds` limits each program. */
  trial(commands: readonly Command[], purpose: string, seconds?: number): Promise<TrialResult>;
  /** The first N of 1 to `total` for which such a trial is bad, confirmed. Undefined unless 0 is good and `total` bad. */
  firstBad(
    total: number,
    commandsAt: (count: number) => readonly Command[],
    purpose: string,
  ): Promise<number | undefined>;
  /** Runs `commands` in place of all steps, and then the test, with `testEnv` added to its environment. What the test prints is appended to `printed`. */
  trialOfAll(
    commands: readonly Command[],
    purpose: string,
    testEnv?: Command['env'],
    printed?: LogFile,
  ): Promise<TrialResult>;
}

/** The log of a compile with a limit, and what is known of the last pass that the limit lets run. */
export interface LimitedLog {
  readonly log: LogFile;
  /** Where the dumps are, if not in the log. */
  readonly directory?: DumpDirectory;
  /** The job with that limit, for extracting modules. */
  readonly job: Job;
  /** The source file, crate or package of the pass, if the bisector covers several. */
  readonly label?: string;
  /** The limit, as reports give it: `-opt-bisect-limit=41 of 137`. */
  readonly description: string;
  /** The value of the compiler's own option for a limit, and its greatest value. Left out if it has no such option. */
  readonly own?: { readonly limit: number; readonly total: number };
  /** The name of the pass, for when no function's history has it. */
  readonly pass: string;
  /** The functions that the pass was run on, as far as the compiler says. */
  readonly functions: readonly string[];
  /** The only function whose change by the pass matters. Undefined for a pass over a module or the call graph. */
  readonly soleFunction: string | undefined;
  /** Recognizes that very run in a function's history. Undefined if the logged compile ran other passes than the trials. */
  readonly isTheRun: ((pass: Pass) => boolean) | undefined;
  /** Whether the fault is in one of `functions`, and the trials cannot tell which. None of them is then named. */
  readonly isAmongFunctions?: boolean;
  /** Whether the compiler says that the pass itself failed, or that its verifier rejected the result. */
  readonly hasFailed?: boolean;
  /** Whether the pass cannot be skipped, and was found by turning off a part of it. */
  readonly isRequired?: boolean;
  /** Sentences for the report, on what limits the result. */
  readonly notes?: readonly string[];
  readonly replayer?: Replayer;
  /** Commands in place of the job, that compile a module of IR with no optional pass. `path` is absolute. */
  buildFrom?(path: string): readonly Command[];
  reportFacts?(): Promise<ReportFacts>;
  /** Runs the module before and after the pass by another route. It is called only if the test failed. */
  checkOutput?(moduleAt: (side: PassBoundary['side']) => Promise<Extraction>): Promise<OutputCheck | undefined>;
  /** Searches inside the pass with a debug counter. `pass` is its name in the log. */
  findRewrite?(pass: string): Promise<Rewrite | undefined>;
  /** Whether a change only acts on what earlier passes claimed, as a fold to poison does. Each text is a line of IR. */
  onlyExposes?(before: string | null, after: string | null): boolean;
}

export interface SourceCheck {
  /** The first undefined behaviour that a tool found. */
  readonly found?: { readonly tool: string; readonly message: string; readonly location?: Location };
  /** Any further reports of that run. */
  readonly others?: readonly NonNullable<SourceCheck['found']>[];
  /** A flag with which the test passes, which points at the source and proves nothing. */
  readonly fixingFlag?: string;
  /** Whether checks were run and none of them points at the source. That is no proof. */
  readonly isClean: boolean;
  /** Sentences on what was tried, and on what that does not rule out. */
  readonly evidence: readonly string[];
}

export interface OutputCheck {
  /** `wrong` only if the module before the pass was right by the same route. */
  readonly output: 'right' | 'wrong' | 'unknown';
  /** Sentences on what was run. */
  readonly evidence: readonly string[];
  /** If the output is right: a job, in place of the guilty one, whose passes are those that follow. */
  readonly later?: Bisector;
  /** Whether `right` may be luck, and so counts only if the search of `later` names a pass. */
  readonly mayBeLuck?: boolean;
}

/** The single transformation inside a pass that makes the trial bad. */
export interface Rewrite {
  /** The name of the debug counter. */
  readonly counter: string;
  /** What the compiler calls that rewrite, such as the name of a pattern. */
  readonly name?: string;
  /** The first bad count, from 1, and how far the counter goes in that compile. */
  readonly count: number;
  readonly total: number;
  /** The option that lets the counter go as far as `count`. */
  readonly option: string;
  /** The logs with the counter stopped just before it, and just after. */
  readonly logs: readonly [LimitedLog, LimitedLog];
}
