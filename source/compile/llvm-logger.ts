import type { Job, LlvmBuild } from './build.js';
import { jobTake } from './job-take.js';
import { type ListedFunction, listFunctions } from './listing.js';
import { planFor } from './llvm-plan.js';
import type { Filter, Logger, Request } from './logger.js';
import type { Processes } from './processes.js';
import type { Take } from './recording.js';

/** Logs a build's runs of LLVM, one after the other. */
export class LlvmLogger implements Logger {
  readonly filter: Filter = 'functions';
  readonly labels: readonly string[];
  readonly listsQuickly: boolean;
  readonly logsOwnRemarks: boolean;
  readonly whyNoDumps: string | undefined;
  protected readonly jobs: readonly Job[];
  protected readonly once: boolean;
  private readonly listings = new Map<Job, readonly ListedFunction[]>();

  constructor({ real, jobs, addsRemarks, whyNoDumps }: LlvmBuild) {
    this.whyNoDumps = whyNoDumps;
    this.jobs = jobs;
    this.once = real === undefined;
    this.labels = jobs.map(({ label }) => label);
    this.listsQuickly = jobs.length > 0 && jobs.every(({ listing }) => listing);
    this.logsOwnRemarks = this.once && !addsRemarks;
  }

  async list(processes: Processes): Promise<ListedFunction[] | undefined> {
    if (this.once || this.jobs.some(({ given }) => given.some((each) => each.includes('filter-print-funcs'))))
      return undefined;
    for (const job of this.jobs) {
      const functions = await listFunctions(job, processes);
      if (!functions) return undefined;
      this.listings.set(job, functions);
    }
    const byName = new Map<string, ListedFunction>();
    for (const each of [...this.listings.values()].flat()) if (!byName.has(each.name)) byName.set(each.name, each);
    return byName.size > 0 ? [...byName.values()] : undefined;
  }

  /** Those that list it, or all if none does: it is then made by a pass, in any of them. */
  jobsWith(name: string): readonly Job[] {
    const listing = this.jobs.filter((job) => this.listings.get(job)?.some((each) => each.name === name));
    return listing.length > 0 ? listing : this.jobs;
  }

  /** With `only`, the jobs that are known to have none of those functions are left out. */
  async takes({ only, isPatient, isBare }: Request, processes: Processes): Promise<Take[]> {
    const { once } = this;
    // `-filter-print-funcs` takes a list with commas, and cannot name a function that has only a number.
    const canFilter = only?.every(({ name }) => !/,|^\d+$/.test(name));
    return this.jobs
      .filter((job) => !only || only.some(({ name }) => this.jobsWith(name).includes(job)))
      .map((job) => {
        const wanted = {
          only: canFilter ? only : undefined,
          functions: this.listings.get(job)?.length,
          isPatient,
          isBare,
          once,
        };
        return jobTake(this.logged(job), () => planFor(job, wanted), processes, once);
      });
  }

  /** A job as it is run for a log. */
  protected logged(job: Job): Job {
    return job;
  }
}
