import type { Job, LlvmBuild } from '../../../drive/build.js';
import { jobTake } from '../../../drive/job-take.js';
import type { Filter, Logger, Request } from '../../../drive/logger.js';
import type { Take } from '../../../drive/recording.js';
import type { Runner } from '../../../drive/runner.js';
import { type ListedFunction, type Listing, listFunctions } from './listing.js';
import type { Wanted } from './plan.js';

/** Logs a build's runs of LLVM, one after the other. */
export class LlvmLogger implements Logger {
  readonly filter: Filter = 'functions';
  readonly labels: readonly string[];
  readonly listsQuickly: boolean;
  readonly logsOwnRemarks: boolean;
  readonly whyNoDumps: string | undefined;
  protected readonly jobs: readonly Job[];
  protected readonly once: boolean;
  private readonly listings = new Map<Job, Listing | undefined>();

  constructor({ real, jobs, addsRemarks, whyNoDumps }: LlvmBuild) {
    this.whyNoDumps = whyNoDumps;
    this.jobs = jobs;
    this.once = real === undefined;
    this.labels = jobs.map(({ label }) => label);
    this.listsQuickly = jobs.length > 0 && jobs.every(({ listing }) => listing);
    this.logsOwnRemarks = this.once && !addsRemarks;
  }

  async list(runner: Runner): Promise<ListedFunction[] | undefined> {
    if (this.once || this.jobs.some(({ given }) => given.some((each) => each.includes('filter-print-funcs'))))
      return undefined;
    for (const job of this.jobs) if (!(await this.listingOf(job, runner))) return undefined;
    const byName = new Map<string, ListedFunction>();
    for (const each of [...this.listings.values()].flatMap((listing) => listing?.functions ?? []))
      if (!byName.has(each.name)) byName.set(each.name, each);
    return byName.size > 0 ? [...byName.values()] : undefined;
  }

  /** Those that list it, or all if none does: it is then made by a pass, in any of them. */
  jobsWith(name: string): readonly Job[] {
    const listing = this.jobs.filter((job) => this.listings.get(job)?.functions.some((each) => each.name === name));
    return listing.length > 0 ? listing : this.jobs;
  }

  /** With `only`, the jobs that are known to have none of those functions are left out. */
  async takes({ only, isBare }: Request, runner: Runner): Promise<Take[]> {
    const { once } = this;
    // `-filter-print-funcs` takes a list with commas, and cannot name a function that has only a number.
    const canFilter = only?.every(({ name }) => !/,|^\d+$/.test(name));
    return this.jobs
      .filter((job) => !only || only.some(({ name }) => this.jobsWith(name).includes(job)))
      .map((job) => {
        const size: Wanted['size'] = async () => {
          const listing = once ? undefined : await this.listingOf(job, runner);
          return listing && { ...listing, functions: listing.functions.length };
        };
        return jobTake(this.logged(job), { only: canFilter ? only : undefined, size, isBare }, runner, once);
      });
  }

  private async listingOf(job: Job, runner: Runner): Promise<Listing | undefined> {
    if (!this.listings.has(job)) {
      // The log will need these answers, and the second core is idle.
      const asked = [job.help(), runner.bufferLibrary.for(job.command([]))];
      const [listing] = await Promise.all([listFunctions(job, runner), ...asked]);
      this.listings.set(job, listing);
    }
    return this.listings.get(job);
  }

  /** A job as it is run for a log. */
  protected logged(job: Job): Job {
    return job;
  }
}
