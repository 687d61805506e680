import { basename } from 'node:path';
import { InputError } from '../ir/problems.js';
import type { Build, Command, Job } from './build.js';
import { goTake } from './go.js';
import { jobTake } from './job-take.js';
import { type ListedFunction, listFunctions } from './listing.js';
import { planFor, type Wanted } from './llvm-plan.js';
import { LogFile } from './log-file.js';
import type { Processes } from './processes.js';
import { Recording, type Take } from './recording.js';
import { resolveBuild } from './tools/resolve.js';

/** What to log. */
export type Request = Pick<Wanted, 'only' | 'isPatient' | 'isBare'>;

/**
 * A driver that compiles and links keeps its objects among the temporary files. Other commands keep the user's TMPDIR:
 * sccache starts a server that would outlive another one, and cargo may start sccache.
 */
const mayLink = ({ program, args }: Command): boolean =>
  ![program, ...args].some((word) => /^(?:[-/]c|-[SE]|-cc1)$|(?:^|\/)(?:sccache|cargo)$/.test(word));

/** A user's command: it is run once as it is, for its output, and its jobs are run again for each log that is wanted. */
export class Compilation {
  /** What the user's command prints. Empty where it is the logged compile itself. */
  readonly messages = new LogFile();
  private real: Promise<string | undefined> | undefined;
  private readonly listings = new Map<Job, readonly ListedFunction[]>();

  private constructor(
    readonly program: string,
    private readonly build: Build | { go: Command },
    readonly processes: Processes,
    /** Where the command's standard output goes; by default, among its messages. */
    private readonly output: number | undefined,
  ) {}

  static async of(command: Command, processes: Processes, output: number | undefined): Promise<Compilation> {
    const build = await resolveBuild(command, processes);
    return new Compilation(command.program, build, processes, output);
  }

  get isGo(): boolean {
    return 'go' in this.build;
  }

  /** Whether logs can be had apart from the user's command, and so any number of them. */
  get isRepeatable(): boolean {
    return 'real' in this.build && this.build.real !== undefined;
  }

  /** Whether `list` takes only the front end, and not a whole compile. */
  get listsQuickly(): boolean {
    return this.jobs.length > 0 && this.jobs.every(({ listing }) => listing);
  }

  /** Whether the remarks in a log are those that the user's own command asked for. */
  get logsOwnRemarks(): boolean {
    return 'real' in this.build && !this.isRepeatable && !this.build.addsRemarks;
  }

  /** Whether the user's command has been started. */
  get hasStarted(): boolean {
    return this.real !== undefined;
  }

  /** What it compiles, in few words. */
  get label(): string {
    const labels = this.jobs.map(({ label }) => basename(label));
    return labels.length > 0 && labels.length <= 2 ? labels.join(', ') : `the log of ${this.program}`;
  }

  private get jobs(): readonly Job[] {
    return 'jobs' in this.build ? this.build.jobs : [];
  }

  /** Runs the user's command, unless that has been done. Returns how it ended, if not well. */
  runReal(): Promise<string | undefined> {
    const { build, messages, output = messages.descriptor } = this;
    const real = 'real' in build ? build.real : undefined;
    if (!real) this.real ??= Promise.resolve(undefined);
    else
      this.real ??= this.processes[mayLink(real) ? 'runTidily' : 'run'](real, {
        role: 'real',
        output,
        errors: messages.descriptor,
      });
    return this.real;
  }

  /** The functions of every job, each name once. Undefined if those of some job cannot be told without a log. */
  async list(): Promise<ListedFunction[] | undefined> {
    if (!this.isRepeatable || this.jobs.some(({ given }) => given.some((each) => each.includes('filter-print-funcs'))))
      return undefined;
    await this.waitForInputs();
    for (const job of this.jobs) {
      const functions = await listFunctions(job, this.processes);
      if (!functions) return undefined;
      this.listings.set(job, functions);
    }
    const byName = new Map<string, ListedFunction>();
    for (const each of [...this.listings.values()].flat()) if (!byName.has(each.name)) byName.set(each.name, each);
    return byName.size > 0 ? [...byName.values()] : undefined;
  }

  /** The jobs that may have a function: those that list it, or all if none does. */
  jobsWith(name: string): readonly Job[] {
    const listing = this.jobs.filter((job) => this.listings.get(job)?.some((each) => each.name === name));
    return listing.length > 0 ? listing : this.jobs;
  }

  /** Starts a log. With `only`, the jobs that are known to have none of those functions are left out. */
  record(request: Request): Recording {
    return new Recording(this.takesFor(request));
  }

  private async takesFor({ only, isPatient, isBare }: Request): Promise<Take[]> {
    if ('go' in this.build) {
      if (only?.length !== 1)
        throw new InputError('Go prints one function at a time: name it, as in "irstep run -f sum -- go build"');
      return [await goTake(this.build.go, only[0].name, this.processes)];
    }
    await this.waitForInputs();
    const has = (job: Job, { name }: ListedFunction): boolean =>
      this.listings.get(job)?.some((each) => each.name === name) === true;
    // A function that no job lists is made by a pass, in any of them.
    const isAnywhere = !only || only.some((each) => !this.jobs.some((job) => has(job, each)));
    // `-filter-print-funcs` takes a list with commas, and cannot name a function that has only a number.
    const canFilter = only?.every(({ name }) => !/,|^\d+$/.test(name));
    const once = !this.isRepeatable;
    return this.jobs
      .filter((job) => isAnywhere || only.some((each) => has(job, each)))
      .map((job) => {
        const wanted = {
          only: canFilter ? only : undefined,
          functions: this.listings.get(job)?.length,
          isPatient,
          isBare,
          once,
        };
        return jobTake(job, () => planFor(job, wanted), this.processes, once);
      });
  }

  private async waitForInputs(): Promise<void> {
    if ('jobsFollow' in this.build && this.build.jobsFollow) await this.runReal();
  }
}
