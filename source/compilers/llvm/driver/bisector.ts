/**
 * Bisects LLVM with `-opt-bisect-limit`. With that option LLVM prints a line for each optional pass:
 *
 *     BISECT: running pass (41) InstCombinePass on f
 *     ; *** IR Dump After InstCombinePass on f ***
 *     BISECT: NOT running pass (42) SimplifyCFGPass on f
 *
 * A pass runs many times, so the run for a limit is found by position: it has the first banner after its line.
 */

import type {
  Bisector,
  BisectPlan,
  Experiments,
  Limit,
  LimitedLog,
  OptionalPass,
} from '../../../drive/bisect/bisector.js';
import type { Command } from '../../../drive/command.js';
import type { Plan } from '../../../drive/driver.js';
import { DefinedIn, type Job } from '../../../drive/job.js';
import type { FileRange, LogFile } from '../../../drive/log-file.js';
import { Recording, runOf } from '../../../drive/recording.js';
import type { Runner } from '../../../drive/runner.js';
import { type Extraction, isMissing } from '../../../ir/module.js';
import type { Pass } from '../../../ir/pass.js';
import { printedModule } from '../extract/module-text.js';
import { type Banner, parseBanner } from '../log/banner.js';
import { announcedBy, BISECT_MARK, functionsOf, isSamePass, ownerOfLoop, parseBisectLine } from '../log/bisect-line.js';
import { withoutGiven } from './flags.js';
import { programFor } from './installed-tools.js';
import { LlvmJob, llvmPlan } from './job.js';
import { BYTES_PER_FUNCTION } from './listing.js';
import { llvmReplayer } from './replay.js';
import { type LlvmTool, NO_SYMBOLS } from './tool.js';

/** Up to this many, every function is logged, so that the stepper can show the callers too. It takes a second or two. */
const MOST_LOGGED_FUNCTIONS = 12;
/** Beyond this many functions, a log of all with remarks takes several times as long as one without. */
const MOST_FUNCTIONS_WITH_REMARKS = 200;

/** Where one run of a pass is in a log. */
interface LinesOfRun {
  /** The numbers, from 1, of its `BISECT:` line and of the next one. */
  readonly from: number;
  readonly to: number;
  /** Its banner and the number of that line, if it printed one. */
  readonly banner: Banner | undefined;
  readonly line: number | undefined;
}

const limitOption = (limit: number): string => `-opt-bisect-limit=${limit}`;

export class LlvmBisector implements Bisector {
  readonly label: string;
  readonly conflict: string | undefined;
  readonly env = NO_SYMBOLS;

  constructor(
    private readonly tool: LlvmTool,
    private readonly runner: Runner,
    /** Prints the version of the tool's LLVM. */
    private readonly version: Command,
    /** The part of the user's command that runs the tool, with further options for LLVM. */
    private readonly real: (options: readonly string[]) => Command,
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

  async logUpTo(at: Limit, { hangSeconds }: Experiments): Promise<LimitedLog> {
    const { runner, version } = this;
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
      replayer: {
        ...llvmReplayer(at, this.tool, version, runner),
        inputModule: announced?.unit.is === 'module' ? () => this.inputModule(job.tool, at, hangSeconds) : undefined,
        jobBefore: this.forExtracting(at.limit - 1),
      },
    };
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

/** The one function that a pass can have changed. Undefined for a pass over the module or the call graph. */
function soleFunction({ passes, limit }: Limit): string | undefined {
  const unit = announcedBy(passes[limit - 1])?.unit;
  if (unit?.is === 'loop') return ownerOfLoop(passes, limit - 1);
  return unit?.is === 'function' ? functionsOf(passes[limit - 1])[0] : undefined;
}

/** Undefined if the log's compile ran other passes than the trials before it reached the limit. */
function locate(log: LogFile, { passes, limit }: Limit): LinesOfRun | undefined {
  const announced = announcedBy(passes[limit - 1]);
  let [number, from] = [0, 0];
  let found: { banner: Banner; line: number } | undefined;
  for (const line of log.text.lines()) {
    number++;
    const bisected = line.includes(BISECT_MARK) ? parseBisectLine(line) : undefined;
    if (bisected && from > 0) return { from, to: number, banner: found?.banner, line: found?.line };
    // A loop is described by the numbers of its blocks, which may differ between the two compiles.
    const withoutLoop = (text = ''): string => text.replace(/ on (?:Parallel )?Loop at .*/, '');
    if (bisected && withoutLoop(bisected.text) !== withoutLoop(passes[bisected.number - 1]?.text)) return undefined;
    if (bisected?.number === limit) from = number;
    const banner = from > 0 && !found ? parseBanner(/\*\*\* (.*?) \*\*\*/.exec(line)?.[1] ?? '') : undefined;
    if (!banner?.pass || banner.says === 'before' || banner.says === 'crash') continue;
    // A machine pass's dump comes after its banner from `-filter-passes`.
    if (announced?.codegen && banner.says === 'filtered') continue;
    // Some of the code generator's passes print nothing, and the next banner is then another's.
    if (!announced?.codegen || isSamePass(banner.pass, announced.pass)) found = { banner, line: number };
  }
  return from > 0 ? { from, to: number + 1, banner: found?.banner, line: found?.line } : undefined;
}

/** The dump of the module beside the pass's `BISECT:` line: the optimizer prints it after that, the code generator before. */
function dumpBeside(log: LogFile, { limit, passes }: Limit): string | undefined {
  const isCodegen = announcedBy(passes[limit - 1])?.codegen === true;
  let dump: string[] | undefined;
  let hasBegun = false;
  for (const line of log.text.lines()) {
    const isOwn = line.includes(BISECT_MARK) && parseBisectLine(line)?.number === limit;
    const isBanner = /^(?:[;#] )?\*\*\* /.test(line);
    if (isOwn ? isCodegen : hasBegun && dump && isBanner) return dump?.join('\n');
    hasBegun ||= isOwn;
    if (isOwn || isBanner) dump = undefined;
    else if (line.startsWith('; ModuleID = ')) dump = [line];
    else dump?.push(line);
  }
  return hasBegun ? dump?.join('\n') : undefined;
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
  const count = (text: string | null): number => text?.match(/\b(?:poison|undef|unreachable)\b/g)?.length ?? 0;
  const bare = (text: string | null): string | undefined => text?.replace(CLAIMS, '').replace(/%[\w.]+/g, '%');
  const claims = (text: string | null): number => text?.match(CLAIMS)?.length ?? 0;
  return count(after) > count(before) || (claims(after) > claims(before) && bare(before) === bare(after));
}
