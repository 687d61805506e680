/** Bisects LLVM with `-opt-bisect-limit`, and then with `-opt-disable`, debug counters and other routes. */

import { valuesOf } from '../../../drive/arguments.js';
import type {
  Bisector,
  BisectPlan,
  Experiments,
  Limit,
  LimitedLog,
  OptionalPass,
  OutputCheck,
  Rewrite,
  SettledTie,
} from '../../../drive/bisect/bisector.js';
import type { Replayer, ReportFacts } from '../../../drive/bisect/replayer.js';
import type { Command } from '../../../drive/command.js';
import type { Plan } from '../../../drive/driver.js';
import { DefinedIn, type Job } from '../../../drive/job.js';
import type { FileRange, LogFile } from '../../../drive/log-file.js';
import { Recording, runOf } from '../../../drive/recording.js';
import type { Runner } from '../../../drive/runner.js';
import { type Extraction, isMissing } from '../../../ir/module.js';
import type { Pass } from '../../../ir/pass.js';
import { printedModule } from '../extract/module-text.js';
import { announcedBy, BISECT_MARK, functionsOf, isSamePass, parseBisectLine } from '../log/bisect-line.js';
import { dumpBeside, type LinesOfRun, locate, soleFunction } from './bisect-log.js';
import { counterOption, counterTotals, DAG_COMBINES } from './debug-counters.js';
import { Release, withoutGiven } from './flags.js';
import { programFor, toolBeside } from './installed-tools.js';
import { interpret } from './interpreter.js';
import { LlvmJob, llvmPlan } from './job.js';
import { BYTES_PER_FUNCTION } from './listing.js';
import {
  checkByOtherRoutes,
  countUndefined,
  type RequiredStage,
  type Routes,
  requiredStages,
  SELECTION,
} from './other-routes.js';
import { type Building, llvmReducer, NO_OPTIONAL_PASS, onOtherInput } from './reduce.js';
import { llvmReplayer } from './replay.js';
import { type LlvmTool, NO_SYMBOLS } from './tool.js';

/** Up to this many, every function is logged, so that the stepper can show the callers too. It takes a second or two. */
const MOST_LOGGED_FUNCTIONS = 12;
/** Beyond this many functions, a log of all with remarks takes several times as long as one without. */
const MOST_FUNCTIONS_WITH_REMARKS = 200;

/** Each suspect of a tie costs a trial. A longer range is one in which the test cannot tell, which `-opt-disable` does not help. */
const MOST_DISABLED = 16;

const limitOption = (limit: number): string => `-opt-bisect-limit=${limit}`;

/** What more a driver may know of the program that a job is part of. */
export interface ProgramFacts {
  /** Its absolute path, if it is linked from this job alone. */
  readonly executable?: string;
  /** What the job's step does, but for a module of IR in place of its source, and with further options for LLVM. */
  fromModule?(path: string, options: readonly string[]): Command[];
}

export class LlvmBisector implements Bisector {
  readonly label: string;
  readonly conflict: string | undefined;
  readonly env = NO_SYMBOLS;
  readonly unskipped: string =
    'Required passes, such as instruction selection, run at every limit. For a crash in one, put "irstep run" before the command: it opens on the crash, and e saves the module.';

  constructor(
    private readonly tool: LlvmTool,
    private readonly runner: Runner,
    /** Prints the version of the tool's LLVM. */
    private readonly version: Command,
    /** The part of the user's command that runs the tool, with further options for LLVM. */
    private readonly real: (options: readonly string[]) => Command,
    private readonly program: ProgramFacts = {},
  ) {
    this.label = tool.label;
    this.conflict = tool.given.find((option) => /opt-bisect|opt-disable=/.test(option));
  }

  upTo(at: Limit | undefined): Command[] {
    return [this.real([limitOption(at?.limit ?? -1)])];
  }

  async passesIn(log: FileRange): Promise<OptionalPass[]> {
    return [...log.linesWith(BISECT_MARK)].flatMap((line) => parseBisectLine(line) ?? []);
  }

  isTracing(line: string): boolean {
    return line.includes(BISECT_MARK);
  }

  /** LLVM 22's `-opt-disable` turns off every run of one pass. It cannot be combined with a limit. */
  async settleTie(suspects: readonly Limit[], experiments: Experiments): Promise<SettledTie | undefined> {
    if (suspects.length > MOST_DISABLED || !new Release(await this.tool.help()).has('opt-disable')) return undefined;
    const nameOf = ({ passes, limit }: Limit): string => passes[limit - 1].text.replace(/ on .*/s, '');
    const fixing: Limit[] = [];
    for (const name of new Set(suspects.map(nameOf))) {
      const option = `-opt-disable=${name}`;
      if ((await experiments.trial([this.real([option])], option)).verdict === 'good')
        fixing.push(...suspects.filter((each) => nameOf(each) === name));
    }
    // Without its optimizations, instruction selection gives all later passes other code, which hides most faults.
    const [at, another] = fixing.length > 1 ? fixing.filter((each) => !SELECTION.test(nameOf(each))) : fixing;
    if (!at || another) return undefined;
    const others =
      fixing.length > 1 ? 'of the others only instruction selection does that' : 'none of the others does that';
    return {
      at,
      evidence: `The trials could not tell ${suspects.length} passes apart. With -opt-disable=${nameOf(at)} the full compile is good, and ${others}.`,
    };
  }

  async logUpTo(at: Limit, experiments: Experiments): Promise<LimitedLog> {
    const { runner, version } = this;
    const { hangSeconds } = experiments;
    const { fromModule } = this.program;
    const job = this.limited(at.limit);
    const { log, lines } = await this.record(job, at, hangSeconds);
    const last = at.passes[at.limit - 1];
    const announced = announcedBy(last);
    const spelled = announced?.pass ?? last.text.replace(/ on .*/, '');
    const isTheRun =
      ({ from, to, banner, line: bannerLine = 0 }: LinesOfRun) =>
      ({ name, line = 0, crashed }: Pass): boolean => {
        if (banner) return name === banner.pass && from < line && line <= bannerLine;
        return crashed === true && (announced?.codegen ? isSamePass(name, spelled) : from < line && line < to);
      };
    return {
      log,
      job: this.forExtracting(at.limit),
      description: `${limitOption(at.limit)} of ${at.passes.length}`,
      own: { limit: at.limit, total: at.passes.length },
      onlyExposes,
      pass: lines?.banner?.pass ?? spelled,
      functions: functionsOf(last),
      soleFunction: soleFunction(at),
      isTheRun: lines && isTheRun(lines),
      checkOutput: (moduleAt) => this.checkOutput(at, moduleAt, experiments),
      findRewrite: () =>
        this.findRewrite(at, SELECTION.test(last.text), experiments, (each) => each.logUpTo(at, experiments)),
      reportFacts: () => this.reportFacts(this.upTo({ ...at, limit: at.limit - 1 }), this.upTo(at)),
      buildFrom: fromModule && ((path) => fromModule(path, [limitOption(0)])),
      replayer: {
        ...llvmReplayer(at, this.tool, version, runner),
        // A smaller module has other limits, so the code generator runs with all of its optional passes, or none.
        reducer: this.reducer(announced?.codegen ? { good: [NO_OPTIONAL_PASS], bad: [] } : undefined),
        inputModule: announced?.unit.is === 'module' ? () => this.inputModule(job.tool, at, hangSeconds) : undefined,
        jobBefore: this.forExtracting(at.limit - 1),
      },
    };
  }

  private reducer(codegen: Building['codegen']): Replayer['reducer'] {
    const building = async (): Promise<Building> => ({
      codegen,
      fromModule: this.program.fromModule ?? (await onOtherInput(this.tool, this.real)),
    });
    return llvmReducer(this.version, building, this.runner);
  }

  private async reportFacts([good]: readonly Command[], [bad]: readonly Command[]): Promise<ReportFacts> {
    const version = (await this.runner.outputOf(this.version)).replace(/\n\s*Registered Targets:.*/s, '').trim();
    const target =
      valuesOf(this.tool.command([]).args, /^--?(?:m?triple|target)$/).at(-1) ??
      /^\s*(?:Target|Default target|host): (.*)/m.exec(version)?.[1];
    return { version, target, commands: { good: { ...good, env: {} }, bad: { ...bad, env: {} } } };
  }

  /** The same job, with further options for LLVM in every compile. */
  private withOptions(added: readonly string[]): LlvmBisector {
    const tool: LlvmTool = { ...this.tool, command: (options) => this.tool.command([...options, ...added]) };
    return new LlvmBisector(tool, this.runner, this.version, (options) => this.real([...options, ...added]));
  }

  private async checkOutput(
    at: Limit,
    moduleAt: Routes['moduleAt'],
    experiments: Experiments,
  ): Promise<OutputCheck | undefined> {
    const { tool, runner, program } = this;
    // A job that emits IR has no code generator whose parts could be turned off.
    if (!at.passes.some(({ text }) => SELECTION.test(text))) return undefined;
    const stages = requiredStages(tool, await counterTotals(tool, [limitOption(at.limit)], runner));
    const { executable } = program;
    const lli = executable && (await toolBeside(this.version, 'lli', runner)).program;
    const routes: Routes = {
      stages,
      moduleAt,
      compile: (side, options) => [this.real([limitOption(side === 'after' ? at.limit : at.limit - 1), ...options])],
      interpret: lli ? (module) => interpret(lli, module, executable, experiments, runner) : undefined,
    };
    const check = await checkByOtherRoutes(routes, experiments);
    return check?.output === 'right' && stages.length > 0
      ? { ...check, later: this.requiredStagesAfter(at, stages) }
      : check;
  }

  /** The compile at a limit, as a job whose passes are the stages of the code generator that no limit skips. */
  private requiredStagesAfter(at: Limit, stages: readonly RequiredStage[]): Bisector {
    const upToStage = (count: number): LlvmBisector => this.withOptions(stages.slice(count).flatMap(({ off }) => off));
    const logOf = async (
      bisector: LlvmBisector,
      stage: RequiredStage,
      experiments: Experiments,
    ): Promise<LimitedLog> => {
      const { title, pass } = stage;
      const before = stages.indexOf(stage);
      const [good, bad] = [before, before + 1].map((count) => [
        NO_OPTIONAL_PASS,
        ...stages.slice(count).flatMap(({ off }) => off),
      ]);
      const { log, job, functions, soleFunction: sole } = await bisector.logUpTo(at, experiments);
      const selection = at.passes.find((line) => SELECTION.test(line.text) && (!sole || functionsOf(line)[0] === sole));
      const replayer =
        pass === SELECTION &&
        selection &&
        llvmReplayer({ ...at, limit: selection.number }, this.tool, this.version, this.runner);
      return {
        log,
        job,
        functions,
        soleFunction: sole,
        notes: sole
          ? []
          : ['It was turned off for the whole file, so the function that is shown need not be the one that it breaks.'],
        pass: title,
        description: `${title}, at ${limitOption(at.limit)}`,
        isTheRun: ({ name }) => pass.test(name),
        reportFacts: () => this.reportFacts(upToStage(before).upTo(at), upToStage(before + 1).upTo(at)),
        replayer: replayer
          ? { ...replayer, inputModule: undefined, jobBefore: job, reducer: this.reducer({ good, bad }) }
          : undefined,
      };
    };
    return {
      label: this.label,
      env: this.env,
      isTracing: this.isTracing,
      upTo: (stage) => upToStage(stage?.limit ?? stages.length).upTo(at),
      passesIn: async () => stages.map(({ title }, index) => ({ number: index + 1, text: title })),
      async logUpTo({ limit }, experiments) {
        const [bisector, stage] = [upToStage(limit), stages[limit - 1]];
        const log = (each: LlvmBisector): Promise<LimitedLog> => logOf(each, stage, experiments);
        const findRewrite =
          stage.pass === SELECTION ? () => bisector.findRewrite(at, true, experiments, log) : undefined;
        return { ...(await log(bisector)), findRewrite, isRequired: true };
      },
    };
  }

  /** The counter of a pass is one that goes further with the pass than without it. */
  private async findRewrite(
    at: Limit,
    isSelection: boolean,
    experiments: Experiments,
    logOf: (bisector: LlvmBisector) => Promise<LimitedLog>,
  ): Promise<Rewrite | undefined> {
    // The totals are printed when the compiler exits, which one that crashes or hangs does not.
    if (experiments.failure.isOfCompile) return undefined;
    const totalsAt = (limit: number): Promise<Map<string, number>> =>
      counterTotals(this.tool, [limitOption(limit)], this.runner);
    const after = await totalsAt(at.limit);
    const before = isSelection || after.size === 0 ? new Map<string, number>() : await totalsAt(at.limit - 1);
    for (const [counter, total] of after) {
      const start = before.get(counter) ?? 0;
      if (total <= start || (counter === DAG_COMBINES) !== isSelection) continue;
      const upToCount = (count: number): LlvmBisector => this.withOptions([counterOption(counter, count)]);
      const found = await experiments.firstBad(total - start, (count) => upToCount(start + count).upTo(at), counter);
      if (found === undefined) continue;
      const count = start + found;
      const logs = [await logOf(upToCount(count - 1)), await logOf(upToCount(count))] as const;
      return { counter, count, total, option: counterOption(counter, count), logs };
    }
    return undefined;
  }

  private limited(limit: number): LlvmJob {
    const { tool } = this;
    return new LlvmJob({ ...tool, command: (options) => tool.command([...options, limitOption(limit)]) }, this.runner);
  }

  private forExtracting(limit: number): Job {
    const job = this.limited(limit);
    return {
      moduleAt: (request) => job.moduleAt(request),
      mayHaveAddedTo: job.mayHaveAddedTo,
      programFor: (tool) => programFor(tool, this.version, this.runner),
    };
  }

  private async record(
    job: LlvmJob,
    at: Limit,
    hangSeconds: number | undefined,
  ): Promise<{ log: LogFile; lines: LinesOfRun | undefined }> {
    const count = new Set(at.passes.flatMap(functionsOf)).size;
    const name = count > MOST_LOGGED_FUNCTIONS ? soleFunction(at) : undefined;
    const only = name === undefined || name.includes(',') ? undefined : [{ name, definedIn: DefinedIn.Source }];
    const size = { count, bytes: count * BYTES_PER_FUNCTION };
    const attempt = async (withoutRemarks: boolean): Promise<{ log: LogFile; lines: LinesOfRun | undefined }> => {
      const log = await new Recording([(sink) => job.log(sink, { only, withoutRemarks }, size)]).finish(hangSeconds);
      return { log, lines: locate(log, at) };
    };
    const isLarge = !only && count > MOST_FUNCTIONS_WITH_REMARKS;
    const first = await attempt(isLarge);
    // Asking for remarks and locations can change which passes run.
    return first.lines || isLarge ? first : attempt(true);
  }

  private async inputModule(tool: LlvmTool, at: Limit, hangSeconds: number | undefined): Promise<Extraction> {
    const plain = tool.command(withoutGiven(['-print-before-all'], tool.given));
    const command = { ...plain, env: { ...NO_SYMBOLS, ...plain.env } };
    const log = await new Recording([runOf(command, this.runner)]).finish(hangSeconds);
    try {
      const dump = dumpBeside(log, at);
      if (dump === undefined) return { reason: 'a second compile printed no module before the pass' };
      const module = printedModule(dump);
      if (isMissing(module)) return { reason: `the dump before the pass ${module.reason}` };
      return { ...module, extension: 'll', command: ['opt', '-S'], notes: [] };
    } finally {
      log.close();
    }
  }
}

/** The plan of a command that is a single run of LLVM. `withOptions` is the command with further options for LLVM. */
export function singleJobPlan(
  real: Command,
  tool: LlvmTool,
  runner: Runner,
  trial: Omit<BisectPlan, 'steps'> & { readonly version: Command; withOptions(options: readonly string[]): Command },
): Plan {
  const { version, withOptions, ...bisect } = trial;
  const steps = [new LlvmBisector(tool, runner, version, withOptions)];
  return llvmPlan(real, [new LlvmJob(tool, runner)], { bisect: { ...bisect, steps } });
}

/** The flags and attributes that make a value poison, or a call undefined, if what they claim is false. */
const CLAIMS = /\b(?:nsw|nuw|nusw|exact|disjoint|nneg|samesign|inbounds|noundef|nonnull|nnan|ninf|range\([^)]*\)) /g;

function onlyExposes(before: string | null, after: string | null): boolean {
  const bare = (text: string | null): string | undefined => text?.replace(CLAIMS, '').replace(/%[\w.]+/g, '%');
  const claims = (text: string | null): number => text?.match(CLAIMS)?.length ?? 0;
  return (
    countUndefined(after ?? '') > countUndefined(before ?? '') ||
    /^(?:br i1|switch \S+) (?:undef|poison)\b/.test(before ?? '') ||
    (claims(after) > claims(before) && bare(before) === bare(after))
  );
}
