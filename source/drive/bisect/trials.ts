import type { Command } from '../command.js';
import { type FileRange, LogFile } from '../log-file.js';
import type { Role, Runner } from '../runner.js';
import { newDirectory } from '../scratch.js';
import type { Rewritten } from '../user-files.js';
import { type Bisector, type BisectPlan, isBisector, type Limit, type OptionalPass } from './bisector.js';
import { lastLines } from './diagnostics.js';
import type { Verdict } from './search.js';

/** How a test says that it cannot tell, as for `git bisect run`. */
const CANNOT_TELL = 'exited with status 125';

/** What makes a trial good or bad. */
export interface Criterion {
  /** A command for the shell. Without one, the compiler's own failure is bad. */
  readonly test: string | undefined;
  /** In seconds: for the test, or without one for each program of the compile. */
  readonly timeout: number | undefined;
}

/** How a program ended. */
export interface Ending {
  /** Undefined if it ended well. */
  readonly failure: string | undefined;
  readonly isTimedOut: boolean;
  /** The last lines that it printed. */
  readonly output: readonly string[];
}

export interface TrialResult extends Ending {
  readonly verdict: Verdict;
  /** Whether it is the compile that failed, so that no test was run. */
  readonly isOfCompile: boolean;
}

/**
 * Compiles with a limit and runs the test. Each job counts its passes from 1, so the jobs are laid end to end. With
 * jobs of 100 and 80 passes, the overall limit 130 runs all of the first job, and the second with a limit of 30.
 */
export class Trials {
  readonly jobs: readonly Bisector[];
  count = 0;
  /** The latest result at each limit. */
  readonly results = new Map<number, TrialResult>();
  /** The job that failed before its first optional pass when none was skipped, as for a syntax error. */
  failedEarly: Bisector | undefined;
  /** An output of the compile that the test wrote again, as Ninja does with an object that it did not make. */
  rewrittenByTest: string | undefined;
  private readonly passes = new Map<Bisector, readonly OptionalPass[]>();
  private readonly temporary: string;

  constructor(
    private readonly steps: BisectPlan['steps'],
    readonly criterion: Criterion,
    private readonly runner: Runner,
    private readonly watchOutputs: () => Rewritten,
  ) {
    this.jobs = steps.filter(isBisector);
    this.temporary = newDirectory(runner);
  }

  /** How many passes can be skipped, once `runWhole` has counted them. A compile that fails has those up to there. */
  get total(): number {
    return [...this.passes.values()].reduce((sum, { length }) => sum + length, 0);
  }

  /** For a limit from 1 to `total`. */
  limitInJob(overall: number): Limit {
    let limit = overall;
    for (const [job, passes] of this.passes) {
      if (limit <= passes.length) return { job, limit, passes };
      limit -= passes.length;
    }
    throw new RangeError(`no pass ${overall}`);
  }

  /** The time limit, if the compile at an overall limit ran into it. */
  hangSecondsAt(overall: number): number | undefined {
    const result = this.results.get(overall);
    return result?.isOfCompile && result.isTimedOut ? this.criterion.timeout : undefined;
  }

  /** The first trial, which skips nothing. */
  async runWhole(): Promise<TrialResult> {
    const result = await this.trial(() => undefined, true);
    this.results.set(this.total, result);
    return result;
  }

  async run(overall: number): Promise<TrialResult> {
    let left = overall;
    const result = await this.trial((job) => {
      const { length } = this.passes.get(job) ?? [];
      const own = Math.min(left, length);
      left -= own;
      return own;
    }, false);
    this.results.set(overall, result);
    return result;
  }

  /** Runs the user's command as it is, in the time that a trial's compile has. */
  runPlain(command: Command): Promise<Ending> {
    return this.compile(command);
  }

  private async trial(limitOf: (job: Bisector) => number | undefined, isCounting: boolean): Promise<TrialResult> {
    const { test, timeout } = this.criterion;
    this.count++;
    for (const step of this.steps) {
      const job = isBisector(step) ? step : undefined;
      const count = (log: FileRange): unknown => job && isCounting && this.passes.set(job, job.passesIn(log));
      const ending = await this.compile(job ? job.upTo(limitOf(job)) : (step as Command), count);
      if (ending.failure && job && isCounting && this.passes.get(job)?.length === 0) this.failedEarly = job;
      // No test is run, as it would find the output of an earlier trial.
      if (ending.failure) return { ...ending, verdict: test === undefined ? 'bad' : 'unknown', isOfCompile: true };
    }
    if (test === undefined)
      return { failure: undefined, isTimedOut: false, output: [], verdict: 'good', isOfCompile: true };
    const shell = { program: '/bin/sh', args: ['-c', test], env: { TMPDIR: process.env.TMPDIR } };
    const rewritten = this.watchOutputs();
    const ending = await this.execute(shell, 'scratch', timeout);
    this.rewrittenByTest ??= rewritten();
    const verdict = ending.failure === undefined ? 'good' : ending.failure === CANNOT_TELL ? 'unknown' : 'bad';
    return { ...ending, verdict, isOfCompile: false };
  }

  private compile(command: Command, read?: (log: FileRange) => unknown): Promise<Ending> {
    const { test, timeout } = this.criterion;
    const env = Object.assign({ TMPDIR: this.temporary }, ...this.jobs.map((job) => job.env), command.env);
    return this.execute({ ...command, env }, 'real', test === undefined ? timeout : undefined, read);
  }

  private async execute(
    command: Command,
    role: Role,
    seconds: number | undefined,
    read?: (log: FileRange) => unknown,
  ): Promise<Ending> {
    const log = new LogFile();
    const signal = seconds === undefined ? undefined : AbortSignal.timeout(Math.ceil(seconds * 1000));
    try {
      // A compiler's standard output may be its code.
      const output = role === 'real' ? undefined : log.descriptor;
      const ended = await this.runner.run(command, { role, output, errors: log.descriptor, signal });
      const isTimedOut = ended !== undefined && signal?.aborted === true;
      const failure = isTimedOut ? `ran for more than ${seconds} s` : ended;
      read?.(log.text);
      const isTracing = (line: string): boolean => this.jobs.some((job) => job.isTracing(line));
      return { failure, isTimedOut, output: failure ? lastLines(log.text, isTracing) : [] };
    } finally {
      log.close();
    }
  }
}
