import { BISECT_MARK, type BisectLine, parseBisectLine } from '../../compilers/llvm/log/bisect-line.js';
import type { Job, Step } from '../build.js';
import type { Command } from '../command.js';
import { LogFile } from '../log-file.js';
import type { Role, Runner } from '../runner.js';
import { newDirectory } from '../scratch.js';
import type { Rewritten } from '../user-files.js';
import { lastLines } from './diagnostics.js';
import type { Verdict } from './search.js';

/** As for `git bisect run`. */
const CANNOT_TELL = 'exited with status 125';
export const NO_LIMIT = -1;

export const limitOption = (limit: number): string => `-opt-bisect-limit=${limit}`;

export interface Judging {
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

export interface Result extends Ending {
  readonly verdict: Verdict;
  /** Whether it is the compile that failed, so that no test was run. */
  readonly isOfCompile: boolean;
}

/** A job, and a limit in its own count. */
export interface Place {
  readonly job: Job;
  readonly limit: number;
  /** The passes of the job when none is skipped. */
  readonly passes: readonly BisectLine[];
}

/**
 * Compiles with a limit and runs the test. Each job counts its passes from 1, so the jobs are laid end to end: at any
 * limit, those before one job run whole, and those after it run no pass that can be skipped.
 */
export class Trials {
  count = 0;
  /** The latest result at each limit. */
  readonly results = new Map<number, Result>();
  /** The job that failed before its first optional pass when none was skipped, as for a syntax error. */
  failedEarly: Job | undefined;
  /** An output of the compile that the test wrote again, as Ninja does with an object that it did not make. */
  rewrittenByTest: string | undefined;
  private readonly passes = new Map<Job, readonly BisectLine[]>();
  private readonly temporary: string;

  constructor(
    private readonly steps: readonly Step[],
    readonly judging: Judging,
    private readonly runner: Runner,
    private readonly watchOutputs: () => Rewritten,
  ) {
    this.temporary = newDirectory(runner);
  }

  /** How many passes can be skipped, once `runWhole` has counted them. A compile that fails has those up to there. */
  get total(): number {
    return [...this.passes.values()].reduce((sum, { length }) => sum + length, 0);
  }

  /** For a limit from 1 to `total`. */
  placeOf(overall: number): Place {
    let limit = overall;
    for (const [job, passes] of this.passes) {
      if (limit <= passes.length) return { job, limit, passes };
      limit -= passes.length;
    }
    throw new RangeError(`no pass ${overall}`);
  }

  /** The first trial, which skips nothing. */
  async runWhole(): Promise<Result> {
    const result = await this.trial(() => NO_LIMIT, true);
    this.results.set(this.total, result);
    return result;
  }

  async run(overall: number): Promise<Result> {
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

  private async trial(limitOf: (job: Job) => number, isCounting: boolean): Promise<Result> {
    const { test, timeout } = this.judging;
    this.count++;
    for (const { job, command } of this.steps) {
      const lines: BisectLine[] = [];
      if (job && isCounting) this.passes.set(job, lines);
      const limited = command(job ? [limitOption(limitOf(job))] : []);
      const ending = await this.compile(limited, isCounting ? lines : undefined);
      if (ending.failure && isCounting && lines.length === 0) this.failedEarly = job;
      // The test would find the output of an earlier trial.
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

  private compile(command: Command, lines?: BisectLine[]): Promise<Ending> {
    const { test, timeout } = this.judging;
    // Looking up the symbols of a crash takes far longer than most compiles.
    const env = { TMPDIR: this.temporary, LLVM_DISABLE_SYMBOLIZATION: '1', ...command.env };
    return this.execute({ ...command, env }, 'real', test === undefined ? timeout : undefined, lines);
  }

  private async execute(
    command: Command,
    role: Role,
    seconds: number | undefined,
    lines?: BisectLine[],
  ): Promise<Ending> {
    const log = new LogFile();
    const signal = seconds === undefined ? undefined : AbortSignal.timeout(Math.ceil(seconds * 1000));
    try {
      // A compiler's standard output may be its code.
      const output = role === 'real' ? undefined : log.descriptor;
      const ended = await this.runner.run(command, { role, output, errors: log.descriptor, signal });
      const isTimedOut = ended !== undefined && signal?.aborted === true;
      const failure = isTimedOut ? `ran for more than ${seconds} s` : ended;
      for (const line of lines ? log.from(0).linesWith(BISECT_MARK) : []) {
        const parsed = parseBisectLine(line);
        if (parsed) lines?.push(parsed);
      }
      return { failure, isTimedOut, output: failure ? lastLines(log) : [] };
    } finally {
      log.close();
    }
  }
}
