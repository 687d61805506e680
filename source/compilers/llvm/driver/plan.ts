/** Chooses the options for the log of one job. */

import type { Job } from '../../../drive/build.js';
import { InputError } from '../../../ir/problems.js';
import { Release, type Scope, withoutGiven } from './flags.js';
import type { ListedFunction, Listing } from './listing.js';
import { REMARK_OPTIONS } from './remark-flags.js';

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

/**
 * With locations, LLVM numbers those of the whole module for each dump of machine code. For one function of SQLite,
 * that takes about as long as two plain compiles. Up to this many lines of IR, an eighth of SQLite's, it is some seconds.
 */
const MOST_LINES_WITH_LOCATIONS = 40_000;

export const affordsLocations = (functions: readonly ListedFunction[]): boolean =>
  functions.reduce((sum, { lines = 0 }) => sum + lines, 0) <= MOST_LINES_WITH_LOCATIONS;

/** In a pipeline of the user's, any pass may follow these, which change callers that they do not print. */
const CHANGES_CALLERS = /argpromotion|-cgscc\b/;

export interface Wanted {
  /** The functions to log; by default all. */
  readonly only?: readonly ListedFunction[];
  /** How large the job is. Undefined if it cannot be told. */
  size(): Promise<({ readonly functions: number } & Omit<Listing, 'functions'>) | undefined>;
  /** Whether to do without remarks, and the locations that come with them. */
  readonly isBare?: boolean;
}

export interface Plan {
  readonly options: readonly string[];
  readonly scope: Scope;
}

/** Before LLVM 20, a loop pass prints its function only with the whole module. */
async function scopeFor(job: Job, release: Release, wanted: Wanted, dumpsPerPass: number): Promise<Scope> {
  if (job.given.some((each) => each.includes('print-module-scope'))) return 'module';
  const narrow = release.hasFunctionScope ? 'function' : 'unit';
  const size = await wanted.size();
  if (!size) return release.hasFunctionScope ? narrow : 'module';
  // A dump of the module does not say which of those functions its pass ran on.
  if (size.hasUnnamed) return narrow;
  const bytes = (wanted.only?.length ?? size.functions) * size.bytes * dumpsPerPass;
  return bytes <= (release.hasFunctionScope ? SMALL_MODULE_BYTES : MOST_MODULE_BYTES) ? 'module' : narrow;
}

export async function planFor(job: Job, wanted: Wanted): Promise<Plan> {
  const release = new Release(await job.help());
  if (release.isTooOld)
    throw new InputError(
      `${job.command([]).program} is too old: it has LLVM 5 or earlier, and irstep needs 6 or later`,
    );
  const printsBefore =
    !release.reportsMachineChanges ||
    job.startsAnywhere === true ||
    job.given.some((each) => CHANGES_CALLERS.test(each));
  const scope = await scopeFor(job, release, wanted, printsBefore ? 2 : 1);
  const options = [
    ...withoutGiven(release.everyPass(scope, printsBefore), job.given),
    ...(job.given.some((option) => option.includes('print-inst-debug-locs')) ? [] : release.locations),
    ...(wanted.isBare ? [] : REMARK_OPTIONS),
    ...(wanted.only ? [`-filter-print-funcs=${wanted.only.map(({ name }) => name).join(',')}`] : []),
  ];
  return { options, scope };
}
