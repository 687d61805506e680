/** The module before the guilty pass, and one command that runs the pass on it, once that has been tried. */

import { basename } from 'node:path';
import { optionName, optionsFor } from '../../compilers/llvm/extract/stop-point.js';
import { announcedBy } from '../../compilers/llvm/log/bisect-line.js';
import { type Extracted, isMissing, type Missing, type Moment } from '../../ir/extract.js';
import { InputError } from '../../ir/problems.js';
import { symbolOf } from '../../ir/source.js';
import type { State } from '../../ir/state.js';
import { linesOf, pairInOrder, type StateLine } from '../../match/states.js';
import type { Timeline } from '../../replay/timeline.js';
import { openTrace, type Trace } from '../../trace/trace.js';
import type { Command } from '../command.js';
import { LogFile } from '../log-file.js';
import { type LlvmTool, toolBeside } from '../run/llvm-tools.js';
import { compileModule, isMachineCode } from '../run/module-again.js';
import type { Runner } from '../runner.js';
import { newFile } from '../scratch.js';
import type { Culprit } from './culprit.js';
import { firstError } from './diagnostics.js';
import { limitedJob } from './log.js';
import { moduleGiven } from './module-given.js';
import { formsOf } from './pass-forms.js';
import type { Place } from './trials.js';

export interface Repro {
  readonly module: Extracted;
  /** It takes the module's file as its last word. Undefined if no tool can be asked for the pass. */
  readonly command: readonly string[] | undefined;
  /** Whether the command does what the pass did in the compile; undefined if that could not be told. */
  readonly same: boolean | undefined;
  readonly note: string;
}

export interface Case {
  readonly place: Place;
  readonly culprit: Culprit;
  /** The history of the guilty function, for when the log has no run of the pass. */
  readonly timeline: Timeline | undefined;
  /** Whether the compile failed in the pass itself. */
  readonly fails: boolean;
  /** Whether the compile failed, there or later. */
  readonly isOfCompile: boolean;
  /** In seconds, if it failed by hanging. */
  readonly timeout: number | undefined;
  readonly version: Command;
  readonly debugInfo: boolean | undefined;
}

/** A way to run the pass alone. */
interface Candidate {
  readonly tool: LlvmTool;
  readonly args: readonly string[];
}

interface Outcome {
  /** How it failed, with its first error, as in "it exited with status 1: error: …". */
  readonly failure: string | undefined;
  /** Whether the pass made it fail, and not a wrong option or a module that it cannot read. */
  readonly crashes: boolean;
  readonly trace: Trace | undefined;
}

const REJECTIONS = ['Broken module found', 'Broken function found', 'machine code errors'];

/** Without the signature of machine code: llc works out its properties anew when it reads MIR. */
const codeOf = (state: State): StateLine[] => linesOf(state).slice(isMachineCode(state) ? 1 : 0);

const sameCode = (a: State, b: State): boolean => pairInOrder(codeOf(a), codeOf(b)) !== undefined;

class Reproducer {
  constructor(
    private readonly facts: Case,
    private readonly runner: Runner,
  ) {}

  async run(): Promise<Repro | Missing> {
    const { culprit, fails, isOfCompile } = this.facts;
    const module = await this.moduleAt('before');
    if (isMissing(module)) return module;
    const candidates = await this.candidates(module);
    const wordsOf = ({ tool, args }: Candidate): string[] => [tool.program ?? tool.name, ...args];
    const [first] = candidates;
    const untried = (note: string): Repro => ({ module, command: first && wordsOf(first), same: undefined, note });
    if (!first?.tool.program) return untried(await this.whyUntried(first));
    const path = newFile(this.runner, `before.${module.extension}`, module.text);
    const changed = culprit.runs.filter(({ diff }) => diff.changes.length > 0);
    const outcomes = [];
    for (const candidate of candidates.filter(({ tool }) => tool.program))
      outcomes.push({ command: wordsOf(candidate), ...(await this.attempt(wordsOf(candidate), path)) });
    const found = (command: readonly string[], note: string): Repro => ({ module, command, same: true, note });
    const ran = outcomes.filter(({ failure, trace }) => !failure && this.runsIn(trace).length > 0);
    const failing = outcomes.find(({ crashes }) => crashes);
    if (failing && isOfCompile) return found(failing.command, `The pass alone fails too: ${failing.failure}.`);
    if (!fails && changed.length === 0 && ran.length > 0)
      return { module, command: ran[0].command, same: undefined, note: 'It runs, but there is no change to compare.' };
    if (!fails) {
      const inLog = new Map(changed.map(({ source, diff }) => [symbolOf(source.name), diff.to]));
      const matching =
        ran.find(({ trace }) => this.reaches(trace, inLog)) ?? (await this.matchWithoutLocations(ran, inLog));
      if (matching) return found(matching.command, 'The pass alone makes the same change.');
    }
    const [tried = failing ?? outcomes[0]] = ran;
    const what = fails ? 'does not fail' : 'does not make the same change';
    const note =
      ran.length > 0
        ? `The pass alone ${what}: it may depend on an option of the compile, or on an analysis that an earlier pass left.`
        : `The command ${tried.failure ? `fails: ${tried.failure}` : 'does not run the pass'}.`;
    return { module, command: tried.command, same: false, note };
  }

  private async moduleAt(side: 'before' | 'after'): Promise<Extracted | Missing> {
    const { place, culprit, timeline } = this.facts;
    const job = limitedJob(place);
    const run = culprit.anyRun;
    if (run) return compileModule(job, this.runner, run.timeline, { side, pass: run.pass });
    if (announcedBy(place.passes[place.limit - 1])?.unit.is === 'module' && side === 'before')
      return moduleGiven(place, this.runner, this.facts.timeout);
    if (!timeline || !this.facts.fails) return { reason: `the log has no dump of ${culprit.pass}` };
    // A pass that never ended printed nothing. What it was given is what its function's last pass left.
    const pass = timeline.passes.at(-1);
    const moment: Moment = pass ? { side: 'after', pass } : 'start';
    return compileModule(limitedJob({ ...place, limit: place.limit - 1 }), this.runner, timeline, moment);
  }

  private async candidates({ extension, text }: Extracted): Promise<Candidate[]> {
    const { culprit, place, version } = this.facts;
    const { runner } = this;
    const opt = await toolBeside(version, 'opt', runner);
    const withOpt = (...args: string[]): Candidate => ({ tool: opt, args: [...args, '-S'] });
    const spelled = place.passes[place.limit - 1].text.replace(/ on .*/s, '');
    // LLVM 22's own lines have the name that options take.
    const asSpelled = /^[a-z][\w-]*$/.test(spelled) ? spelled : undefined;
    if (!culprit.isCodegen) {
      const forms = opt.program ? await formsOf(culprit.pass, opt.program, place.job, runner) : [];
      return (forms.length > 0 || !asSpelled ? forms : [asSpelled]).map((form) => withOpt(`-passes=${form}`));
    }
    const name = optionName(culprit.pass) ?? asSpelled;
    if (name === undefined) return [];
    const llc = await toolBeside(version, 'llc', runner);
    if (extension === 'mir') return [{ tool: llc, args: [`-run-pass=${name}`, ...optionsFor(text), '-o', '-'] }];
    return [
      withOpt(`-passes=${name}`),
      withOpt(`-passes=require<profile-summary>,function(${name})`),
      withOpt('-enable-new-pm=0', `-${name}`),
      { tool: llc, args: [`-start-before=${name}`, `-stop-after=${name}`, '-o', '-'] },
    ];
  }

  private async whyUntried(first: Candidate | undefined): Promise<string> {
    const tool = first?.tool ?? (await toolBeside(this.facts.version, 'opt', this.runner));
    if (!tool.program) return `${tool.name} is not installed, so the pass was not tried alone.`;
    return `No standard pipeline of ${tool.name} has ${this.facts.culprit.pass}, so there is no command for it.`;
  }

  private async attempt([program, ...args]: readonly string[], path: string): Promise<Outcome> {
    const { culprit, timeout, debugInfo } = this.facts;
    const names = culprit.runs.map(({ source }) => symbolOf(source.name));
    const filter = names.length > 0 && !names.some((name) => /,|^\d+$/.test(name)) ? names : [];
    const printing = [
      '-print-after-all',
      '-print-module-scope',
      ...filter.map((name) => `-filter-print-funcs=${name}`),
    ];
    const log = new LogFile();
    const signal = timeout === undefined ? undefined : AbortSignal.timeout(Math.ceil(timeout * 1000));
    const command = { program, args: [...args, ...printing, path], env: { LLVM_DISABLE_SYMBOLIZATION: '1' } };
    const ended = await this.runner.run(command, { role: 'scratch', buffered: true, errors: log.descriptor, signal });
    const trace = await this.opened(log, debugInfo);
    if (ended === undefined) return { failure: undefined, crashes: false, trace };
    if (signal?.aborted) return { failure: `it ran for more than ${timeout} s`, crashes: true, trace };
    const says = (...texts: string[]): boolean => texts.some((text) => log.from(0).has(text));
    const error = firstError(log)?.replaceAll(path, basename(path)).replace(/[.!]$/, '');
    const failing = (how: string, crashes: boolean): Outcome => ({
      failure: error ? `${how} (${error})` : how,
      crashes,
      trace,
    });
    if (!says(...REJECTIONS)) return failing(`it ${ended}`, says('Stack dump:', 'LLVM ERROR'));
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
    const { pass } = this.facts.culprit;
    const option = optionName(pass);
    // A pass of the code generator has another name under opt, where it is the last but for the verifier and the printer.
    const isIt = (each: string): boolean =>
      each === pass || (option !== undefined && !/^(?:Verifier|Print)/.test(each));
    return (trace?.functions ?? [])
      .filter((source) => name === undefined || source.name === name)
      .flatMap((source) => {
        const timeline = (trace as Trace).timeline(source);
        return timeline.passes.filter((each) => isIt(each.name)).map(({ to }) => timeline.stateAt(to));
      });
  }

  private reaches(trace: Trace | undefined, wanted: ReadonlyMap<string, State>): boolean {
    return [...wanted].every(([name, state]) => this.runsIn(trace, name).some((each) => sameCode(each, state)));
  }

  /** The log's compile tracked locations, which gives loops metadata that the module has not. */
  private async matchWithoutLocations<Tried extends Outcome>(
    outcomes: readonly Tried[],
    inLog: ReadonlyMap<string, State>,
  ): Promise<Tried | undefined> {
    const after = outcomes.length > 0 ? await this.moduleAt('after') : undefined;
    if (!after || isMissing(after) || after.extension !== 'll') return undefined;
    const trace = await openTrace(newFile(this.runner, 'after.ll', after.text), { debugInfo: this.facts.debugInfo });
    const sources = trace.functions.filter(({ name }) => inLog.has(name));
    const wanted = new Map(
      sources.map((source) => trace.timeline(source)).map((each) => [each.name, each.stateAt(each.length)]),
    );
    trace.close();
    return wanted.size > 0 ? outcomes.find((outcome) => this.reaches(outcome.trace, wanted)) : undefined;
  }
}

export const reproduce = (facts: Case, runner: Runner): Promise<Repro | Missing> => new Reproducer(facts, runner).run();
