import type { Command } from '../command.js';
import { LogFile } from '../log-file.js';
import type { Role, Runner } from '../runner.js';
import { newDirectory } from '../scratch.js';
import type { Rewritten } from '../user-files.js';
import {
  type Bisector,
  type BisectPlan,
  type Experiments,
  isBisector,
  type Limit,
  type OptionalPass,
} from './bisector.js';
import { lastLines } from './diagnostics.js';
import { type Ending, search, type TrialResult, type Verdict } from './search.js';

/** How a test says that it cannot tell, as for `git bisect run`. */
const CANNOT_TELL = 'exited with status 125';

/**
 * With no `--timeout`, an experiment may still loop for ever where no trial did. It cannot tell after this long, plus
 * this many times the slowest program so far: a sanitizer at -O0 can make a program fifty times slower.
 */
const EXPERIMENT = { seconds: 30, slowdown: 50 };

interface TrialOptions {
  /** Added to the test's environment. */
  readonly testEnv?: Command['env'];
  /** Gets what is printed. */
  readonly printed?: LogFile;
  /** Limits the test and each program of the compile, in place of the user's time limit. */
  readonly seconds?: number;
}

/** What makes a trial good or bad. */
export interface Criterion {
  /** A command for the shell. Without one, the compiler's own failure is bad. */
  readonly test: string | undefined;
  /** In seconds: for the test, or without one for each program of the compile. */
  readonly timeout: number | undefined;
  /** Added to the test's environment. */
  readonly env?: Command['env'];
}

/** Brings what a trial compiled to the test, as by linking. Returns how that failed, or else a watch on the compile's outputs. */
export type BeforeTest = () => Rewritten | Promise<Rewritten | Ending>;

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
  private slowestMilliseconds = 0;
  /** For every compile. */
  private readonly env: Command['env'];

  constructor(
    private readonly steps: BisectPlan['steps'],
    readonly criterion: Criterion,
    private readonly runner: Runner,
    private readonly beforeTest: BeforeTest,
    env?: Command['env'],
  ) {
    this.jobs = steps.filter(isBisector);
    this.env = Object.assign({ TMPDIR: newDirectory(runner) }, env, ...this.jobs.map((job) => job.env));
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

  /** The first trial, which skips nothing. */
  async runWhole(): Promise<TrialResult> {
    this.count++;
    const result = await this.countPasses();
    this.results.set(this.total, result);
    return result;
  }

  async run(overall: number): Promise<TrialResult> {
    this.count++;
    const steps = this.stepsAt(overall);
    const result = await this.trial(
      steps.flatMap(({ commands }) => commands),
      { testEnv: Object.assign({}, ...steps.map(({ testEnv }) => testEnv)) },
    );
    this.results.set(overall, result);
    return result;
  }

  /** Runs the user's command as it is, in the time that a trial's compile has. */
  runPlain(command: Command): Promise<Ending> {
    return this.compile(command);
  }

  /** The overall limit that a job's limit is. */
  overallOf({ job, limit }: Limit): number {
    const earlier = this.jobs.slice(0, this.jobs.indexOf(job));
    return earlier.reduce((sum, each) => sum + (this.passes.get(each)?.length ?? 0), limit);
  }

  /** Trials of `job`, in place of the one that an overall limit falls in. The other steps stay as they are at that limit. */
  replacing(overall: number, job: Bisector): Trials {
    return this.of(this.stepsWith<Bisector>(overall, [job]));
  }

  /** Trials of other steps, with the same test. */
  of(steps: BisectPlan['steps']): Trials {
    return new Trials(steps, this.criterion, this.runner, this.beforeTest, this.env);
  }

  /** `overall` is a bad limit that has been tried. */
  experimentsAt(overall: number, progress: (text: string) => void): Experiments {
    const failure = this.results.get(overall) as TrialResult;
    const experiment = async (
      commands: readonly Command[],
      purpose: string,
      options: TrialOptions,
    ): Promise<TrialResult> => {
      progress(`trying ${purpose}`);
      if ((options.seconds ?? this.criterion.timeout) !== undefined) return this.trial(commands, options);
      const seconds = Math.ceil(EXPERIMENT.seconds + (EXPERIMENT.slowdown * this.slowestMilliseconds) / 1000);
      const result = await this.trial(commands, { ...options, seconds });
      return result.isTimedOut ? { ...result, verdict: 'unknown' } : result;
    };
    const trial: Experiments['trial'] = (commands, purpose, seconds) =>
      experiment(this.stepsWith(overall, commands), purpose, { seconds });
    return {
      failure,
      hangSeconds: failure.isOfCompile && failure.isTimedOut ? this.criterion.timeout : undefined,
      trial,
      trialOfAll: (commands, purpose, testEnv, printed) => experiment(commands, purpose, { testEnv, printed }),
      async firstBad(total, commandsAt, purpose) {
        const verdictAt = async (count: number): Promise<Verdict> =>
          (await trial(commandsAt(count), `${purpose}: ${count} of ${total}`)).verdict;
        const finding = await search(total, await verdictAt(total), verdictAt);
        return finding.is === 'found' ? finding.limit : undefined;
      },
    };
  }

  private stepsAt(
    overall: number,
  ): { step: Bisector | Command; commands: readonly Command[]; testEnv?: Command['env'] }[] {
    let left = overall;
    return this.steps.map((step) => {
      if (!isBisector(step)) return { step, commands: [step] };
      const passes = this.passes.get(step) ?? [];
      const limit = Math.min(left, passes.length);
      left -= limit;
      const at = { job: step, limit, passes };
      return { step, commands: step.upTo(at), testEnv: step.testEnvAt?.(at) };
    });
  }

  private stepsWith<Step>(overall: number, replacement: readonly Step[]): (Step | Command)[] {
    const { job } = this.limitInJob(overall);
    return this.stepsAt(overall).flatMap<Step | Command>(({ step, commands }) =>
      step === job ? replacement : commands,
    );
  }

  private async countPasses(): Promise<TrialResult> {
    for (const step of this.steps) {
      const printed = new LogFile();
      try {
        const failed = await this.compileAll(isBisector(step) ? step.upTo(undefined) : [step], { printed });
        if (isBisector(step)) this.passes.set(step, await step.passesIn(printed.text));
        if (failed && isBisector(step) && this.passes.get(step)?.length === 0) this.failedEarly = step;
        if (failed) return failed;
      } finally {
        printed.close();
      }
    }
    return this.test();
  }

  private async trial(commands: readonly Command[], options: TrialOptions): Promise<TrialResult> {
    // If a compile fails no test is run, as it would find the output of an earlier trial.
    return (await this.compileAll(commands, { seconds: options.seconds })) ?? this.test(options);
  }

  /** Returns the trial's result if a command fails. */
  private async compileAll(commands: readonly Command[], options: TrialOptions): Promise<TrialResult | undefined> {
    for (const command of commands) {
      const ending = await this.compile(command, options);
      if (!ending.failure) continue;
      const isBad = this.criterion.test === undefined && !this.jobs.every((job) => job.isDueToLimit?.(ending.output));
      return { ...ending, verdict: isBad ? 'bad' : 'unknown', isOfCompile: true };
    }
    return undefined;
  }

  private async test({ testEnv, printed, seconds }: TrialOptions = {}): Promise<TrialResult> {
    const { test, timeout } = this.criterion;
    if (test === undefined)
      return { failure: undefined, isTimedOut: false, output: [], verdict: 'good', isOfCompile: true };
    const shell = {
      program: '/bin/sh',
      args: ['-c', test],
      env: { TMPDIR: process.env.TMPDIR, ...this.criterion.env, ...testEnv },
    };
    const rewritten = await this.beforeTest();
    if (typeof rewritten !== 'function') return { ...rewritten, verdict: 'unknown', isOfCompile: true };
    const ending = await this.execute(shell, 'scratch', seconds ?? timeout, printed);
    this.rewrittenByTest ??= rewritten();
    const verdict = ending.failure === undefined ? 'good' : ending.failure === CANNOT_TELL ? 'unknown' : 'bad';
    return { ...ending, verdict, isOfCompile: false };
  }

  private compile(command: Command, { printed, seconds }: TrialOptions = {}): Promise<Ending> {
    const { test, timeout } = this.criterion;
    const env = { ...this.env, ...command.env };
    return this.execute({ ...command, env }, 'real', seconds ?? (test === undefined ? timeout : undefined), printed);
  }

  private async execute(command: Command, role: Role, seconds: number | undefined, printed?: LogFile): Promise<Ending> {
    const log = new LogFile();
    const signal = seconds === undefined ? undefined : AbortSignal.timeout(Math.ceil(seconds * 1000));
    try {
      // A compiler's standard output may be its code.
      const output = role === 'real' ? undefined : log.descriptor;
      const started = performance.now();
      const ended = await this.runner.run(command, { role, output, errors: log.descriptor, signal });
      const isTimedOut = ended !== undefined && signal?.aborted === true;
      if (!isTimedOut) this.slowestMilliseconds = Math.max(this.slowestMilliseconds, performance.now() - started);
      const failure = isTimedOut ? `ran for more than ${seconds} s` : ended;
      if (printed) log.text.appendToTemporary(printed.descriptor);
      const isTracing = (line: string): boolean => this.jobs.some((job) => job.isTracing?.(line));
      return { failure, isTimedOut, output: failure ? lastLines(log.text, isTracing) : [] };
    } finally {
      log.close();
    }
  }
}
