/**
 * Bisects GCC, which has no limit of its own: each optional pass after the Nth gets a `-fdisable-NAME`. That holds for
 * the whole file, so the guilty function is found by a second search, and the guilty rewrite by a third.
 */

import { basename } from 'node:path';
import type {
  Bisector,
  Experiments,
  Limit,
  LimitedLog,
  OptionalPass,
  Rewrite,
} from '../../../drive/bisect/bisector.js';
import { type Command, nameOf } from '../../../drive/command.js';
import type { FileRange } from '../../../drive/log-file.js';
import { Recording } from '../../../drive/recording.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory, newFile } from '../../../drive/scratch.js';
import { InputError } from '../../../ir/problems.js';
import { type GccCompile, inScratch } from './compile.js';
import { countersOf, isCounterMessage, stoppingAt } from './counters.js';
import { type CompileFailure, failureIn, fatalWarning, isOtherFailure } from './failures.js';
import { dumpFlags } from './flags.js';
import { dumpsIn } from './job.js';
import { functionsAt, type Narrowed, narrow } from './narrow.js';
import { isIpa, optionalPasses, PREPARED_BY, titleOf, turningOff } from './optional-passes.js';
import { reportFacts } from './report.js';

/** "cc1: note: disable pass tree-ccp1 for functions in the range of [0, 4294967295]", in any language. */
const DISABLING_NOTE = /(?:tree|ipa|rtl)-.*\[\d+, ?\d+\]/;
const MAKES_CLONES = /^ipa-(?:cp|sra)$/;
/** A log of all passes is some 300 times the size of one dump of GIMPLE. Above this, it has only the last few passes. */
const MOST_BYTES_OF_A_DUMP = 500_000;
/** Those few. Some of them do not run on every function, and a pass's change shows only beside an earlier dump. */
const PASSES_IN_A_SHORT_LOG = 12;

const laterPassesOff = ({ passes, limit }: Limit): string[] =>
  passes.slice(limit).flatMap(({ text }) => turningOff(text));
const lastPass = ({ passes, limit }: Limit): string => passes[limit - 1].text;

export class GccBisector implements Bisector {
  readonly label: string;
  readonly unskipped =
    "GCC's expansion to RTL, register allocator and other required passes still optimize then, as does its front end.";
  /** How the compile fails with all passes, once that has been tried. */
  private whole: CompileFailure | undefined;

  constructor(
    private readonly compile: GccCompile,
    private readonly runner: Runner,
  ) {
    this.label = compile.source;
  }

  upTo(at: Limit | undefined): Command[] {
    return [this.compile.real(at ? this.optionsAt(at) : [])];
  }

  async passesIn(log: FileRange): Promise<OptionalPass[]> {
    this.whole = failureIn(() => log.linesWith('rror'));
    const [printed, atO0] = [await this.pipeline([]), await this.pipeline(['-O0'])];
    if (!printed.includes('rtl-expand')) {
      // `cc1` refuses an option, and has said so in the compile too.
      if (log.has('error')) return [];
      throw new InputError(`${this.compile.tool.program} lists no passes for -fdump-passes: ${printed.split('\n')[0]}`);
    }
    const passes = optionalPasses(printed, atO0);
    // At -O0, a pragma or an attribute may still have some functions optimized.
    return passes.length > 0 ? passes : optionalPasses(await this.pipeline(['-O3']), atO0);
  }

  isTracing(line: string): boolean {
    return DISABLING_NOTE.test(line) || isCounterMessage(line);
  }

  isDueToLimit(output: readonly string[]): boolean {
    const failure = failureIn(() => output);
    return this.whole !== undefined && isOtherFailure(failure, this.whole);
  }

  async logUpTo(at: Limit, experiments: Experiments): Promise<LimitedLog> {
    const { compile, runner } = this;
    const pass = lastPass(at);
    const isEarly = !at.passes.slice(0, at.limit).some(({ text }) => isIpa(text));
    // Each function passes through these dumps. The compile at the limit before is good, so it gets that far.
    const listing = isEarly || isIpa(pass) ? 'tree-ssa' : 'tree-optimized';
    const before = this.optionsAt({ ...at, limit: at.limit - 1 });
    const { functions, bytes } = await functionsAt(listing, compile, before, runner);
    const narrowed =
      isIpa(pass) || functions.length === 0
        ? undefined
        : await narrow(pass, functions, (options) => this.trialWith(at, options), experiments);
    const isShort = bytes > MOST_BYTES_OF_A_DUMP;
    const logWith = (options: readonly string[]): Promise<LimitedLog> =>
      this.log(at, narrowed, options, isShort, experiments);
    const canCount = narrowed && !experiments.failure.isOfCompile;
    return {
      ...(await logWith([])),
      notes: [
        ...notesOnFunction(pass, narrowed),
        ...(await this.notesOnPass(at, narrowed, experiments)),
        ...(isShort ? [`The file is large, so the log has only the last few passes up to ${titleOf(pass)}.`] : []),
      ],
      reportFacts: () => reportFacts(compile, this.optionsAt(at), turningOff(pass), runner),
      findRewrite: canCount ? () => this.findRewrite(at, narrowed, logWith, experiments) : undefined,
    };
  }

  /** Other passes give other warnings, and `-Werror` would stop at those. Only one that is itself the failure stays an error. */
  private optionsAt(at: Limit): string[] {
    const warning = this.whole && fatalWarning(this.whole);
    return [...(warning ? ['-Wno-error', warning] : ['-w']), ...laterPassesOff(at)];
  }

  private trialWith(at: Limit, options: readonly string[]): Command[] {
    return [this.compile.real([...this.optionsAt(at), ...options])];
  }

  /** The gates do not depend on the source, so a tiny one is compiled in its place. GCC 5 lists nothing if it has no function. */
  private async pipeline(options: readonly string[]): Promise<string> {
    const { compile, runner } = this;
    const text = nameOf(compile.step.program).startsWith('cc1') ? 'void irstep_probe(void) {}\n' : '';
    const tiny = newFile(runner, basename(compile.source), text);
    const probe = inScratch(compile, [...options, '-w', '-fdump-passes'], runner);
    const args = probe.args.map((arg) => (arg === compile.source ? tiny : arg));
    return (await runner.capture({ ...probe, args })).stderr;
  }

  private async log(
    at: Limit,
    narrowed: Narrowed | undefined,
    options: readonly string[],
    isShort: boolean,
    { hangSeconds }: Experiments,
  ): Promise<LimitedLog> {
    const { compile, runner } = this;
    const [directory, title] = [newDirectory(runner), titleOf(lastPass(at))];
    const recent = at.passes.slice(0, at.limit).slice(-PASSES_IN_A_SHORT_LOG);
    const dumps = dumpFlags(compile.step.args, isShort ? recent.map(({ text }) => text) : undefined);
    const all = [...this.optionsAt(at), ...(narrowed?.options ?? []), ...options, ...dumps];
    const command = inScratch(compile, all, runner, directory);
    const recording = new Recording(
      [async (sink) => ({ failure: await runner.run(command, { role: 'scratch', ...sink }) })],
      directory,
    );
    const symbol = narrowed?.function.symbol;
    return {
      log: await recording.finish(hangSeconds),
      directory: dumpsIn(directory),
      job: { label: compile.source },
      description: `optional pass ${at.limit} of ${at.passes.length}, ${lastPass(at)}`,
      pass: title,
      functions: symbol === undefined ? [] : [symbol],
      soleFunction: symbol,
      isTheRun: ({ name }) => name === title,
    };
  }

  private async notesOnPass(at: Limit, narrowed: Narrowed | undefined, experiments: Experiments): Promise<string[]> {
    const notes: string[] = [];
    if (MAKES_CLONES.test(lastPass(at)))
      notes.push('Its clones are new functions in the log, and the calls to them appear under inline (ipa).');
    const preparing = PREPARED_BY.get(lastPass(at));
    if (preparing) {
      const [own, other] = [lastPass(at), preparing].map(titleOf);
      const options = [...(narrowed?.options ?? []), ...turningOff(preparing)];
      const { verdict } = await experiments.trial(this.trialWith(at, options), `${own} without ${other}`);
      if (verdict !== 'bad')
        notes.push(`The failure also needs ${other}, which cannot run without ${own}, so either may be at fault.`);
    }
    const warning = this.whole && fatalWarning(this.whole);
    if (warning) notes.push(`The failure is the warning of ${warning}, which this pass gives or makes possible.`);
    const { crash } = failureIn(() => experiments.failure.output);
    if (experiments.failure.isOfCompile && crash !== undefined && crash !== this.whole?.crash)
      notes.push(
        `With all passes GCC fails in another way (${this.whole?.crash ?? 'it does not crash'}), so this crash may only come from turning the later passes off.`,
      );
    return notes;
  }

  /** The counter stays stopped for the rest of the compile, so two neighbouring counts differ in one rewrite. */
  private async findRewrite(
    at: Limit,
    narrowed: Narrowed,
    logWith: (options: readonly string[]) => Promise<LimitedLog>,
    experiments: Experiments,
  ): Promise<Rewrite | undefined> {
    const { compile, runner } = this;
    if (compile.step.args.some((arg) => arg.startsWith('-fdbg-cnt='))) return undefined;
    const printedWith = async (options: readonly string[]): Promise<string> =>
      (await runner.capture(inScratch(compile, ['-w', ...laterPassesOff(at), ...narrowed.options, ...options], runner)))
        .stderr;
    for (const { counter, before, after, total } of await countersOf(
      lastPass(at),
      narrowed.function.uid,
      printedWith,
    )) {
      const found = await experiments.firstBad(
        after - before,
        (count) => this.trialWith(at, [...narrowed.options, stoppingAt(counter, before + count)]),
        `the counter ${counter}`,
      );
      if (found === undefined) continue;
      const count = before + found;
      const option = stoppingAt(counter, count);
      return {
        counter,
        count,
        total,
        option,
        logs: [await logWith([stoppingAt(counter, count - 1)]), await logWith([option])],
      };
    }
    return undefined;
  }
}

function notesOnFunction(pass: string, narrowed: Narrowed | undefined): string[] {
  if (narrowed)
    return narrowed.isEnough ? [] : [`The failure also needs ${titleOf(pass)} on another function, or on several.`];
  const why = isIpa(pass)
    ? 'It works on the whole file at once'
    : 'Turning it off for single functions settled nothing';
  return [`${why}, so any function that it changed may be the one that matters.`];
}
