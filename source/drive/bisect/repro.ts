/** Builds a reproducer: the module before the guilty pass, and a command that runs the pass alone. It tries that command. */

import { basename } from 'node:path';
import { type Extracted, isMissing, type Missing } from '../../ir/module.js';
import { InputError } from '../../ir/problems.js';
import { symbolOf } from '../../ir/source.js';
import type { State } from '../../ir/state.js';
import { linesOf, pairInOrder, type StateLine } from '../../match/states.js';
import { openTrace, type Trace } from '../../trace/trace.js';
import type { Command } from '../command.js';
import { compileModule } from '../extract.js';
import { LogFile } from '../log-file.js';
import { once, type Runner } from '../runner.js';
import { newFile } from '../scratch.js';
import { type Failure, moduleBeside } from './culprit.js';
import { firstComplaint, firstError, lastLines } from './diagnostics.js';
import type { ReplayCommands, Replayer } from './replayer.js';
import { isSameFailure } from './same-failure.js';
import type { Ending } from './search.js';

export interface Repro {
  readonly module: Extracted;
  /** It takes the module's file as its last word. Undefined if no tool can be asked for the pass. */
  readonly command: readonly string[] | undefined;
  /** Whether the command does what the pass did in the compile; undefined if that could not be told. */
  readonly same: boolean | undefined;
  readonly note: string;
  /** How the command ends, if it fails as the compile does. */
  readonly ending?: Ending;
}

/** Commands to try on one module. */
interface Attempt {
  /** What they run, as the subject of a sentence. */
  readonly subject: string;
  readonly module: Extracted;
  readonly runnable: ReplayCommands['runnable'];
}

/** How close a command comes to what the compile did, closest first. */
enum Closeness {
  Same,
  NothingToCompare,
  OtherResult,
  FailsOnAnything,
  OtherFailure,
  DoesNotRun,
}

type Judged = Repro & { readonly closeness: Closeness };

const SAME: Partial<Record<Closeness, boolean | undefined>> = {
  [Closeness.Same]: true,
  [Closeness.NothingToCompare]: undefined,
  [Closeness.FailsOnAnything]: undefined,
};

/** A command that does not end would hold up the report. One pass takes far less than this on the largest modules. */
const MOST_REPLAY_SECONDS = 120;

/** Runs a command with a time limit. What it prints goes to `log`. */
async function runFor(command: Command, seconds: number, runner: Runner, log: LogFile): Promise<Ending> {
  const signal = AbortSignal.timeout(Math.ceil(seconds * 1000));
  const ended = await runner.run(command, { role: 'scratch', buffered: true, errors: log.descriptor, signal });
  const isTimedOut = ended !== undefined && signal.aborted;
  const failure = isTimedOut ? `ran for more than ${seconds} s` : ended;
  return { failure, isTimedOut, output: failure ? lastLines(log.text, () => false) : [] };
}

/** How a command of a replayer ends on a file, when it is run as the user would run it. */
export async function endingOn(
  [program, ...args]: readonly string[],
  path: string,
  seconds: number,
  { limited }: Failure,
  runner: Runner,
): Promise<Ending> {
  const log = new LogFile();
  const { env, cwd } = limited.replayer?.logging([program], path, []) ?? {};
  try {
    return await runFor({ program, args: [...args, path], env, cwd }, seconds, runner, log);
  } finally {
    log.close();
  }
}

/** As in "it exited with status 1 (error: …)". */
function describe({ failure, output }: Ending, path: string, how: string = `it ${failure}`): string {
  const said = new Set([firstComplaint(output), firstError(output)].flatMap((line) => line ?? []));
  const error = [...said].map((line) => line.replaceAll(path, basename(path)).replace(/[.!]$/, '')).join('; ');
  return error ? `${how} (${error})` : how;
}

class Reproducer {
  private readonly seconds: number;

  constructor(
    private readonly failure: Failure,
    private readonly replayer: Replayer,
    private readonly runner: Runner,
  ) {
    this.seconds = failure.hangSeconds ?? MOST_REPLAY_SECONDS;
  }

  async run(): Promise<Repro | Missing> {
    const module = await moduleBeside(this.failure, 'before');
    if (isMissing(module)) return module;
    const { runnable, untried } = await this.replayer.commandsFor(this.failure.culprit.pass, module);
    if (untried) return { module, ...untried, same: undefined };
    let best: Judged | undefined;
    for await (const attempt of this.attempts({ subject: 'The pass alone', module, runnable })) {
      const path = newFile(this.runner, `before.${attempt.module.extension}`, attempt.module.text);
      for (const command of attempt.runnable) {
        const judged = await this.judge(attempt, command, path);
        if (judged.closeness <= Closeness.NothingToCompare) return judged;
        if (!best || judged.closeness < best.closeness) best = judged;
      }
    }
    return best ?? { module, command: undefined, same: undefined, note: 'No command runs the pass alone.' };
  }

  private async *attempts(alone: Attempt): AsyncGenerator<Attempt> {
    yield alone;
    const { culprit, limited } = this.failure;
    const timeline = culprit.anyRun?.timeline ?? this.failure.timeline;
    const passes = timeline?.passes ?? [];
    const earlier = culprit.anyRun ? passes.slice(0, passes.indexOf(culprit.anyRun.pass)) : passes;
    // A compile that hangs in the pass would never get to the end of its log.
    const job = this.failure.isInPass ? this.replayer.jobBefore : limited.job;
    for (const { input, ...wider } of (await this.replayer.widerReplays?.(culprit.pass, alone.module, earlier)) ?? []) {
      const module =
        'before' in input
          ? timeline && (await compileModule(job, timeline, { side: 'before', pass: input.before }))
          : input;
      if (module && !isMissing(module)) yield { ...wider, module };
    }
  }

  private async judge({ subject, module }: Attempt, command: readonly string[], path: string): Promise<Judged> {
    const { failure, runner, seconds } = this;
    const { culprit, isInPass, isOfCompile, trial } = failure;
    const judged = (closeness: Closeness, note: string, ending?: Ending): Judged => {
      const same = closeness in SAME ? SAME[closeness] : false;
      return { module, command, closeness, same, note, ending };
    };
    const ending = await endingOn(command, path, seconds, failure, runner);
    const { trace, kind } = ending.isTimedOut
      ? { trace: undefined, kind: undefined }
      : await this.logged(command, path);
    const hasRun = this.runsIn(trace).length > 0;
    if (ending.failure) {
      const rejects = kind === 'rejected' ? `the verifier rejects ${hasRun ? 'its result' : 'the module'}` : undefined;
      const how = describe(ending, path, rejects);
      // Otherwise an option is wrong, or the module cannot be read.
      const isByThePass = ending.isTimedOut || kind === 'crash' || (kind === 'rejected' && hasRun);
      if (!isByThePass) return judged(Closeness.DoesNotRun, `The command fails: ${how}.`);
      if (!isOfCompile) return judged(Closeness.OtherFailure, `The command fails: ${how}.`);
      if (!isSameFailure(trial, ending))
        return judged(Closeness.OtherFailure, `${subject} fails, but not as the compile does: ${how}.`);
      const trivial = newFile(runner, `trivial.${module.extension}`, this.replayer.trivialInput?.(module) ?? '');
      if ((await endingOn(command, trivial, seconds, failure, runner)).failure === undefined)
        return judged(Closeness.Same, `${subject} fails too: ${how}.`, ending);
      const note = `The command fails: ${how}. It also fails on a trivial input, so that confirms nothing.`;
      return judged(Closeness.FailsOnAnything, note, ending);
    }
    if (!hasRun) return judged(Closeness.DoesNotRun, 'The command does not run the pass.');
    const changed = culprit.runs.filter(({ diff }) => diff.changes.length > 0);
    if (!isInPass && changed.length === 0)
      return judged(Closeness.NothingToCompare, 'It runs, but there is no change to compare.');
    const inLog = new Map(changed.map(({ source, diff }) => [symbolOf(source.name), diff.to]));
    if (!isInPass && (this.givesCode(trace, inLog) || (await this.givesCodeWithoutLocations(trace, inLog))))
      return judged(Closeness.Same, `${subject} makes the same change.`);
    const what = isInPass ? 'does not fail' : 'does not make the same change';
    return judged(
      Closeness.OtherResult,
      `${subject} ${what}: it may depend on an option of the compile, or on an analysis that an earlier pass left.`,
    );
  }

  private async logged(
    words: readonly string[],
    path: string,
  ): Promise<{ trace: Trace | undefined; kind: ReturnType<Replayer['failureIn']> }> {
    const { culprit, debugInfo } = this.failure;
    const names = culprit.runs.map(({ source }) => symbolOf(source.name));
    const log = new LogFile();
    await runFor(this.replayer.logging(words, path, names), MOST_REPLAY_SECONDS, this.runner, log);
    return { trace: await this.opened(log, debugInfo), kind: this.replayer.failureIn(log.text) };
  }

  private async opened({ descriptor }: LogFile, debugInfo: boolean | undefined): Promise<Trace | undefined> {
    try {
      const trace = await openTrace({ descriptor }, { debugInfo });
      this.runner.onClose(() => trace.close());
      return trace;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** The function after each run of the pass. Alone, a loop pass goes on to the function's other loops. */
  private runsIn(trace: Trace | undefined, name?: string): State[] {
    const { culprit } = this.failure;
    return (trace?.functions ?? [])
      .filter((source) => name === undefined || source.name === name)
      .flatMap((source) => {
        const timeline = (trace as Trace).timeline(source);
        return timeline.passes
          .filter((each) => this.replayer.isReplayed(each.name, culprit.pass))
          .map(({ to }) => timeline.stateAt(to));
      });
  }

  private givesCode(trace: Trace | undefined, wanted: ReadonlyMap<string, State>): boolean {
    const { ignoresSignature } = this.replayer;
    const codeOf = (state: State): StateLine[] => linesOf(state).slice(ignoresSignature(state) ? 1 : 0);
    return [...wanted].every(([name, state]) =>
      this.runsIn(trace, name).some((each) => pairInOrder(codeOf(each), codeOf(state))),
    );
  }

  /** The logged compile tracked locations, which adds loop metadata. So this compares with a compile that did not. */
  private async givesCodeWithoutLocations(
    trace: Trace | undefined,
    inLog: ReadonlyMap<string, State>,
  ): Promise<boolean> {
    const wanted = new Map([...(await this.plainResult())].filter(([name]) => inLog.has(name)));
    return wanted.size > 0 && this.givesCode(trace, wanted);
  }

  private readonly plainResult = once(async (): Promise<Map<string, State>> => {
    const { culprit, debugInfo } = this.failure;
    const after = await moduleBeside(this.failure, 'after');
    if (isMissing(after)) return new Map();
    const trace = await openTrace(newFile(this.runner, `after.${after.extension}`, after.text), { debugInfo });
    this.runner.onClose(() => trace.close());
    const sources = trace.functions.filter(({ name }) =>
      culprit.runs.some(({ source }) => symbolOf(source.name) === name),
    );
    return new Map(
      sources.map((source) => trace.timeline(source)).map((each) => [each.name, each.stateAt(each.length)]),
    );
  });
}

export async function reproduce(failure: Failure, runner: Runner): Promise<Repro | Missing> {
  const { replayer } = failure.limited;
  return replayer
    ? new Reproducer(failure, replayer, runner).run()
    : { reason: 'this compiler cannot read its dumps back' };
}
