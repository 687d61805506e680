/** A run of LLVM as a `Job`. Logging, listing and extracting are the same for every program that contains LLVM. */

import { existsSync, fstatSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from '../../../drive/command.js';
import type { Plan } from '../../../drive/driver.js';
import type { Job, ListedFunction, LogRequest, LogResult, LogSink, ModuleRequest } from '../../../drive/job.js';
import { FileRange, readingFile } from '../../../drive/log-file.js';
import { once, type Runner } from '../../../drive/runner.js';
import { newDirectory } from '../../../drive/scratch.js';
import type { Extraction } from '../../../ir/module.js';
import { excerpt, InputError } from '../../../ir/problems.js';
import { symbolOf } from '../../../ir/source.js';
import { appendAssembly } from './assembly.js';
import { Recompile } from './extract.js';
import { functionFilter, Release, type Scope, withoutGiven } from './flags.js';
import { programFor } from './installed-tools.js';
import { type Listing, listFunctions, listingRules, type ModuleSize } from './listing.js';
import { isRemarkOption, REMARK_OPTIONS } from './remark-flags.js';
import type { LlvmCommand, LlvmTool } from './tool.js';

/**
 * With module scope, every dump is the whole module, so a log has 100 to 300 times the module's bytes for each function
 * in it. This bound on bytes times functions keeps it to about a gigabyte, and a quarter of a minute.
 */
const MOST_MODULE_BYTES = 6_000_000;

/**
 * Later releases need the module only to show what attribute groups and metadata hold, which few passes rewrite. Up to
 * this bound that adds some 30 MB to the log, and a third of a second.
 */
const SMALL_MODULE_BYTES = 100_000;

/** In a pipeline of the user's, any pass may follow these, which change callers that they do not print. */
const CHANGES_CALLERS = /argpromotion|-cgscc\b/;

const PARTIAL_LOOPS = {
  code: 'partial-loops',
  message:
    'loop passes are partial, as this LLVM shows their function only with the whole module, which is too large here or has functions with no name; for exact ones use --only, a smaller file or LLVM 22, or add -mllvm -print-module-scope and wait',
};

export class LlvmJob implements Job {
  readonly label: string;
  private separateAssembly: Promise<string | undefined> | undefined;

  constructor(
    readonly tool: LlvmTool,
    protected readonly runner: Runner,
    /** Whether the tool's command is the user's own, which writes the user's files and so runs only once. */
    readonly isInPlace: boolean = false,
  ) {
    this.label = tool.label;
  }

  inScratch(): Command {
    return this.tool.command([]);
  }

  async list(): Promise<readonly ListedFunction[] | undefined> {
    if (this.tool.given.some((each) => each.includes('filter-print-funcs'))) return undefined;
    return (await this.listing())?.functions;
  }

  /** `size` stands in for a listing, for a caller that knows it already. */
  async log(sink: LogSink, request: LogRequest, size?: ModuleSize): Promise<LogResult> {
    const { runner } = this;
    const [{ options, scope }] = await Promise.all([
      this.optionsFor(request, size),
      runner.bufferLibrary.for(this.inScratch()),
    ]);
    const assemblyRun = request.withAssembly ? this.tool.assemblyRun : undefined;
    const assemblyIn = assemblyRun === 'logged' ? newDirectory(runner) : undefined;
    const separate = assemblyRun === 'separate' ? this.compileAssembly(options) : undefined;
    const command = this.loggingCommand(options, assemblyIn);
    const start = fstatSync(sink.errors).size;
    const output = this.isInPlace ? 2 : command.remarksOnOutput ? sink.errors : undefined;
    const failure = await runner.run(command, {
      role: this.isInPlace ? 'attached' : 'scratch',
      buffered: true,
      output,
      ...sink,
    });
    if (sink.signal.aborted) return { failure };
    // A crash report has to stay at the end of the log.
    if (command.records && !failure) appendRecords(command.records, sink.errors);
    const log = new FileRange(sink.errors, start);
    const assembly = failure ? undefined : (assemblyIn ?? (await separate));
    if (assembly && !sink.signal.aborted) appendAssembly(assembly, request.only, sink.errors);
    if (assemblyIn) rmSync(assemblyIn, { recursive: true, force: true });
    return {
      failure,
      crashed: failure !== undefined && log.has('Stack dump:'),
      warning: scope === 'narrowest' && hasLoopDump(log) ? PARTIAL_LOOPS : undefined,
    };
  }

  async moduleAt(request: ModuleRequest): Promise<Extraction> {
    const { name, side, at } = request;
    // LLVM's options cannot tell two functions of one name apart, as in a link with ThinLTO.
    if (name !== symbolOf(name)) return { reason: `no compile of ${excerpt(name, 200)} can be repeated` };
    return new Recompile(this.tool, this.runner, request).moduleAt(side, at);
  }

  /** The remarks that irstep asks for make the compiler track locations, which the user's command may not. */
  mayHaveAddedTo(module: string): boolean {
    return module.includes(' !dbg !');
  }

  programFor(tool: string, compiler?: string): Promise<string> {
    return programFor(tool, this.tool.command(['-version']), this.runner, compiler);
  }

  protected loggingCommand(options: readonly string[], assemblyIn?: string): LlvmCommand {
    return this.tool.command(options, assemblyIn);
  }

  /** Runs once for all logs, and gives the directory. Of a log's options, only those for remarks affect the code. */
  private compileAssembly(options: readonly string[]): Promise<string | undefined> {
    if (this.separateAssembly) return this.separateAssembly;
    const directory = newDirectory(this.runner);
    this.separateAssembly = this.runner.capture(this.tool.command(options.filter(isRemarkOption), directory)).then(
      ({ succeeded }) => (succeeded ? directory : undefined),
      // The logged run is of the same program, and reports why it cannot start.
      () => undefined,
    );
    return this.separateAssembly;
  }

  private readonly listing: () => Promise<Listing | undefined> = once(async () => {
    const { tool, runner } = this;
    if (this.isInPlace) return undefined;
    // A log will need the other two answers, and the second core is idle meanwhile.
    const [listing] = await Promise.all([
      listFunctions(tool, runner),
      tool.help(),
      runner.bufferLibrary.for(this.inScratch()),
    ]);
    return listing;
  });

  private async optionsFor(
    request: LogRequest,
    size: ModuleSize | undefined,
  ): Promise<{ options: string[]; scope: Scope }> {
    const { given, startsAnywhere = false, help } = this.tool;
    const release = new Release(await help());
    if (release.isTooOld)
      throw new InputError(
        `${this.inScratch().program} is too old: it has LLVM 5 or earlier, and irstep needs 6 or later`,
      );
    const printsBefore =
      !release.reportsMachineChanges || startsAnywhere || given.some((each) => CHANGES_CALLERS.test(each));
    const filter = functionFilter(request.only?.map(({ name }) => name) ?? []);
    const functions = filter.length > 0 ? request.only?.length : undefined;
    const scope = await this.scopeFor(release, size, functions, printsBefore ? 2 : 1);
    const options = [
      ...withoutGiven(release.everyPass(scope, printsBefore), given),
      ...(given.some((option) => option.includes('print-inst-debug-locs')) ? [] : release.locations),
      ...(request.withoutRemarks ? [] : REMARK_OPTIONS),
      ...filter,
    ];
    return { options, scope };
  }

  /** Before LLVM 20, a loop pass prints its function only with the whole module. `functions` is how many are logged. */
  private async scopeFor(
    release: Release,
    known: ModuleSize | undefined,
    functions: number | undefined,
    dumpsPerPass: number,
  ): Promise<Scope> {
    if (this.tool.given.some((each) => each.includes('print-module-scope'))) return 'module';
    const narrow = release.hasFunctionScope ? 'function' : 'narrowest';
    const size = known ?? (await this.listing());
    if (!size) return release.hasFunctionScope ? narrow : 'module';
    // A dump of the module does not say which unnamed function its pass ran on.
    if (size.hasUnnamed) return narrow;
    const bytes = (functions ?? size.count) * size.bytes * dumpsPerPass;
    return bytes <= (release.hasFunctionScope ? SMALL_MODULE_BYTES : MOST_MODULE_BYTES) ? 'module' : narrow;
  }
}

/** A plan of LLVM's jobs. Without `real`, its one job is in place. */
export const llvmPlan = (real: Command | undefined, jobs: readonly LlvmJob[], more: Partial<Plan> = {}): Plan => ({
  real,
  jobs,
  filter: 'functions',
  listing: listingRules(jobs.length > 0 && jobs.every(({ tool }) => tool.listing)),
  ...more,
});

/** For a command that cannot be repeated. `addsRemarks` says that the tool passes on irstep's options for remarks. */
export const inPlacePlan = (tool: LlvmTool, runner: Runner, addsRemarks: boolean = false): Plan =>
  llvmPlan(undefined, [new LlvmJob(tool, runner, true)], { logsOwnRemarks: !addsRemarks });

/** Whether a loop pass printed only its loop, or deleted it and printed nothing. */
function hasLoopDump(log: FileRange): boolean {
  if (log.has('; Loop:') || log.has('; Preheader:')) return true;
  for (const line of log.linesWith(' invalidated ***')) if (/ (?:Simple)?Loop\w+Pass /.test(line)) return true;
  return false;
}

/** Moves the remark records that a job has left in a directory to the end of its log. */
function appendRecords(directory: string, log: number): void {
  for (const name of existsSync(directory) ? readdirSync(directory).sort() : [])
    readingFile(join(directory, name), (text) => text.appendToTemporary(log));
  rmSync(directory, { recursive: true, force: true });
}
