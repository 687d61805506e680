/** Builds a reproducer: the module before the guilty pass, and a command that runs the pass alone. It tries that command. */

import { basename } from 'node:path';
import { type Extracted, isMissing, type Missing } from '../../ir/module.js';
import { InputError } from '../../ir/problems.js';
import { symbolOf } from '../../ir/source.js';
import type { State } from '../../ir/state.js';
import { linesOf, pairInOrder, type StateLine } from '../../match/states.js';
import { openTrace, type Trace } from '../../trace/trace.js';
import { LogFile } from '../log-file.js';
import type { Runner } from '../runner.js';
import { newFile } from '../scratch.js';
import { type Failure, moduleBeside } from './culprit.js';
import { firstError } from './diagnostics.js';
import type { Replayer } from './replayer.js';

export interface Repro {
  readonly module: Extracted;
  /** It takes the module's file as its last word. Undefined if no tool can be asked for the pass. */
  readonly command: readonly string[] | undefined;
  /** Whether the command does what the pass did in the compile; undefined if that could not be told. */
  readonly same: boolean | undefined;
  readonly note: string;
}

/** How one command that runs the pass alone ended. */
interface Outcome {
  /** How it failed, with its first error, as in "it exited with status 1: error: …". */
  readonly failure: string | undefined;
  /** Whether the pass made it fail, and not a wrong option or a module that it cannot read. */
  readonly crashes: boolean;
  readonly trace: Trace | undefined;
}

class Reproducer {
  constructor(
    private readonly failure: Failure,
    private readonly replayer: Replayer,
    private readonly runner: Runner,
  ) {}

  async run(): Promise<Repro | Missing> {
    const { culprit, isInPass, isOfCompile } = this.failure;
    const module = await moduleBeside(this.failure, 'before');
    if (isMissing(module)) return module;
    const { runnable, untried } = await this.replayer.commandsFor(culprit.pass, module);
    if (untried) return { module, ...untried, same: undefined };
    const path = newFile(this.runner, `before.${module.extension}`, module.text);
    const changed = culprit.runs.filter(({ diff }) => diff.changes.length > 0);
    const outcomes = [];
    for (const command of runnable) outcomes.push({ command, ...(await this.replay(command, path)) });
    const found = (command: readonly string[], note: string): Repro => ({ module, command, same: true, note });
    const ran = outcomes.filter(({ failure, trace }) => !failure && this.runsIn(trace).length > 0);
    const failing = outcomes.find(({ crashes }) => crashes);
    if (failing && isOfCompile) return found(failing.command, `The pass alone fails too: ${failing.failure}.`);
    if (!isInPass && changed.length === 0 && ran.length > 0)
      return { module, command: ran[0].command, same: undefined, note: 'It runs, but there is no change to compare.' };
    if (!isInPass) {
      const inLog = new Map(changed.map(({ source, diff }) => [symbolOf(source.name), diff.to]));
      const matching =
        ran.find(({ trace }) => this.givesCode(trace, inLog)) ?? (await this.matchWithoutLocations(ran, inLog));
      if (matching) return found(matching.command, 'The pass alone makes the same change.');
    }
    const [tried = failing ?? outcomes[0]] = ran;
    const what = isInPass ? 'does not fail' : 'does not make the same change';
    const note =
      ran.length > 0
        ? `The pass alone ${what}: it may depend on an option of the compile, or on an analysis that an earlier pass left.`
        : `The command ${tried.failure ? `fails: ${tried.failure}` : 'does not run the pass'}.`;
    return { module, command: tried.command, same: false, note };
  }

  private async replay(words: readonly string[], path: string): Promise<Outcome> {
    const { culprit, hangSeconds, debugInfo } = this.failure;
    const command = this.replayer.logging(
      words,
      path,
      culprit.runs.map(({ source }) => symbolOf(source.name)),
    );
    const log = new LogFile();
    const signal = hangSeconds === undefined ? undefined : AbortSignal.timeout(Math.ceil(hangSeconds * 1000));
    const ended = await this.runner.run(command, { role: 'scratch', buffered: true, errors: log.descriptor, signal });
    const trace = await this.opened(log, debugInfo);
    if (ended === undefined) return { failure: undefined, crashes: false, trace };
    if (signal?.aborted) return { failure: `it ran for more than ${hangSeconds} s`, crashes: true, trace };
    const error = firstError(log.text)?.replaceAll(path, basename(path)).replace(/[.!]$/, '');
    const failing = (how: string, crashes: boolean): Outcome => ({
      failure: error ? `${how} (${error})` : how,
      crashes,
      trace,
    });
    const kind = this.replayer.failureIn(log.text);
    if (kind !== 'rejected') return failing(`it ${ended}`, kind === 'crash');
    const hasRun = this.runsIn(trace).length > 0;
    return failing(`the verifier rejects ${hasRun ? 'its result' : 'the module'}`, hasRun);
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
  private async matchWithoutLocations<Tried extends Outcome>(
    outcomes: readonly Tried[],
    inLog: ReadonlyMap<string, State>,
  ): Promise<Tried | undefined> {
    const after = outcomes.length > 0 ? await moduleBeside(this.failure, 'after') : undefined;
    if (!after || isMissing(after)) return undefined;
    const trace = await openTrace(newFile(this.runner, `after.${after.extension}`, after.text), {
      debugInfo: this.failure.debugInfo,
    });
    const sources = trace.functions.filter(({ name }) => inLog.has(name));
    const wanted = new Map(
      sources.map((source) => trace.timeline(source)).map((each) => [each.name, each.stateAt(each.length)]),
    );
    trace.close();
    return wanted.size > 0 ? outcomes.find((outcome) => this.givesCode(outcome.trace, wanted)) : undefined;
  }
}

export async function reproduce(failure: Failure, runner: Runner): Promise<Repro | Missing> {
  const { replayer } = failure.limited;
  return replayer
    ? new Reproducer(failure, replayer, runner).run()
    : { reason: 'this compiler cannot read its dumps back' };
}
