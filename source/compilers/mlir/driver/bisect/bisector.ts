/**
 * Bisects MLIR with the debug counter `pass-execution`. It also counts the adaptors, which only run nested pipelines,
 * so a limit here is the count of the Nth other execution:
 *
 *     execution   CSE   adaptor   Canonicalizer on f   Canonicalizer on g
 *     count       1     2         3                    4
 *     limit       1               2                    3
 *
 * Every pass counts as optional, lowerings too.
 */

import { statSync } from 'node:fs';
import type {
  Bisector,
  Experiments,
  Limit,
  LimitedLog,
  OptionalPass,
  Rewrite,
} from '../../../../drive/bisect/bisector.js';
import type { Command } from '../../../../drive/command.js';
import type { CompilerRun, Job } from '../../../../drive/job.js';
import { appendText, readingFile } from '../../../../drive/log-file.js';
import { Recording } from '../../../../drive/recording.js';
import type { Runner } from '../../../../drive/runner.js';
import { newFile, newLink } from '../../../../drive/scratch.js';
import type { Pass } from '../../../../ir/pass.js';
import { NO_SYMBOLS } from '../../../llvm/driver/tool.js';
import { CLOSING_LINE } from '../../log/coverage.js';
import { flagsFor, MLIR_FLAGS } from '../flags.js';
import { type Execution, executionsIn, type Work, workOf } from './actions.js';
import { type Dump, dumpsIn, unended, withoutSkipped } from './banners.js';
import { counterOption, ONE_THREAD, type OptCommand } from './opt.js';
import type { PipelinePass } from './pipeline.js';
import { mlirReplayer } from './replay.js';

/** What MLIR's tools say of a module that they cannot lower, translate or run. */
const NOT_LOWERED =
  /failed to legalize|Dialect `.*' not found|cannot be converted to LLVM IR|unregistered dialect|missing `LLVMTranslationDialectInterface`/;

/** A limit, and for a search inside its pass, how many attempts of patterns may run. */
interface Stop {
  readonly limit: number;
  readonly patterns?: number;
}

export class MlirBisector implements Bisector {
  readonly label: string;
  readonly env = NO_SYMBOLS;
  readonly unskipped: string;
  readonly whyAlwaysGood: string | undefined;
  /** Where the trial that skips nothing logs its actions. */
  private readonly actions: string;
  private executions: ReturnType<typeof executionsIn> = { all: [], isWhole: true };

  constructor(
    private readonly opt: OptCommand,
    /** Undefined if the tool failed before it had one. */
    private readonly pipeline: readonly PipelinePass[] | undefined,
    readonly conflict: string | undefined,
    private readonly runner: Runner,
  ) {
    this.label = opt.input;
    this.actions = newFile(runner, 'actions', '');
    this.whyAlwaysGood =
      opt.result === undefined ? 'The command has no -o, so a test cannot read its result.' : undefined;
    this.unskipped =
      this.whyAlwaysGood ??
      'MLIR skips lowerings too, so a test has to lower the output itself, from any stage of the pipeline, and exit with 125 where it cannot.';
  }

  upTo(at: Limit | undefined): Command[] {
    return [this.trialWith(at ? this.counterFor(at) : `--log-actions-to=${this.linkToActions()}`)];
  }

  async passesIn(): Promise<OptionalPass[]> {
    if (!this.pipeline) return [];
    this.executions = readingFile(this.actions, (log) => executionsIn(log, statSync(this.actions).blksize));
    return this.executions.all.map(({ count, run }, at) => ({
      number: at + 1,
      text: run ? `${run.pass} on ${run.symbol ?? run.operation}` : `execution ${count}`,
    }));
  }

  isTracing(line: string): boolean {
    return line === 'ExecutionContext registered on the context';
  }

  async logUpTo({ limit }: Limit, experiments: Experiments): Promise<LimitedLog> {
    const work = readingFile(this.actions, (log) => workOf(log, this.executions.all[limit - 1]));
    const limited = await this.logAt({ limit }, work, experiments);
    return { ...limited, findRewrite: () => this.findRewrite(limit, work, experiments) };
  }

  private async findRewrite(limit: number, work: Work, experiments: Experiments): Promise<Rewrite | undefined> {
    const total = work.patterns.length;
    if (total === 0 || !this.executions.isWhole) return undefined;
    const stopAt = (count: number): Stop => ({ limit, patterns: work.earlier + count });
    const trialAt = (count: number): Command[] => [this.trialWith(this.counterFor(stopAt(count)))];
    const count = await experiments.firstBad(total, trialAt, 'the patterns of the pass');
    if (count === undefined) return undefined;
    const before = await this.logAt(stopAt(count - 1), work, experiments);
    const after = await this.logAt(stopAt(count), work, experiments);
    const option = this.counterFor(stopAt(count));
    return { counter: 'apply-pattern', name: work.patterns[count - 1], count, total, option, logs: [before, after] };
  }

  private async logAt(stop: Stop, { runsPasses }: Work, { hangSeconds, failure }: Experiments): Promise<LimitedLog> {
    const { opt, runner } = this;
    const { limit } = stop;
    const { all, isWhole } = this.executions;
    const { count, run } = all[limit - 1];
    const log = await new Recording([this.logged(stop, flagsFor(opt.path), hangSeconds)]).finish();
    const dumps = dumpsIn(log.text);
    const befores = dumps.filter(({ side }) => side === 'Before');
    const placed: Dump | undefined = run ? befores[limit - 1] : unended(dumps);
    const own = placed?.pass.startsWith(run?.pass ?? '') ? placed : undefined;
    const symbol = run ? run.symbol : own?.symbol;
    const earlier = befores.filter((each) => each.line < (own?.line ?? 0) && isSameRun(each, own));
    const total = isWhole ? (all.at(-1) as Execution).count : count;
    return {
      log,
      job: this.forExtracting(stop, hangSeconds),
      description: `pass-execution-count=${count}${isWhole ? ` of ${total}` : ''}`,
      own: { limit: count, total },
      pass: own?.pass ?? run?.pass ?? `execution ${count}`,
      functions: symbol === undefined || run?.operation.endsWith('module') ? [] : [symbol],
      // Two modules may each have a function of that name.
      soleFunction: undefined,
      isTheRun: own && (({ name, line = 0 }: Pass) => name === own.pass && line >= own.line),
      hasFailed: dumps.some(({ pass, hasFailed }) => hasFailed && pass === own?.pass),
      notes:
        !failure.isOfCompile && failure.output.some((line) => NOT_LOWERED.test(line))
          ? [
              'The test could not lower this output, which may be no fault of the pass. A test should exit with 125 for that.',
            ]
          : [],
      replayer: {
        ...mlirReplayer(opt, this.pipeline ?? [], {
          operation: run?.operation,
          earlierRuns: earlier.length,
          runsPasses,
        }),
        inputModule: undefined,
        jobBefore: this.forExtracting({ limit: limit - 1 }, hangSeconds),
      },
      reportFacts: async () => ({ version: (await runner.outputOf(opt.tool.with(['--version']))).trim() }),
    };
  }

  private trialWith(option: string): Command {
    return this.opt.tool.with([ONE_THREAD, option, ...this.opt.words]);
  }

  private counterFor({ limit, patterns }: Stop): string {
    return counterOption(this.executions.all[limit - 1]?.count ?? 0, patterns);
  }

  /** A tool that crashes removes its output files. It then removes only the link. */
  private linkToActions(): string {
    const link = `${newFile(this.runner, 'link', '')}-to-actions`;
    newLink(this.actions, link);
    return link;
  }

  private forExtracting(stop: Stop, hangSeconds: number | undefined): Job {
    return {
      moduleAt: (request) => request.fromLog(this.logged(stop, MLIR_FLAGS.wholeModule, hangSeconds), request),
    };
  }

  /** A log at a limit. Where the log of actions was lost, it has a dump after every pass, to show which never ended. */
  private logged(stop: Stop, flags: readonly string[], hangSeconds: number | undefined): CompilerRun {
    const { limit } = stop;
    const isListed = limit === 0 || this.executions.all[limit - 1].run !== undefined;
    const chosen = flags.filter((flag) => isListed || flag !== '--mlir-print-ir-after-change');
    return async ({ errors }) => {
      const recording = new Recording([this.opt.logging([...chosen, this.counterFor(stop)])]);
      const log = await recording.finish(hangSeconds);
      try {
        const parts = isListed ? withoutSkipped(log.text, limit) : [log.text];
        for (const part of parts) part.appendToTemporary(errors);
        if (log.text.has(CLOSING_LINE) && !parts.at(-1)?.has(CLOSING_LINE)) appendText(errors, `${CLOSING_LINE}\n`);
        return { failure: recording.failure };
      } finally {
        log.close();
      }
    };
  }
}

const isSameRun = (a: Dump, b: Dump | undefined): boolean => a.pass === b?.pass && a.symbol === b.symbol;
