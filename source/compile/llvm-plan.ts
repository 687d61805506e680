import type { Job } from './build.js';
import type { ListedFunction } from './listing.js';
import { LIST_PASSES, passesIn, Release, type Scope, withoutGiven } from './llvm-flags.js';
import type { Stretch } from './log-file.js';
import { REMARK_OPTIONS } from './remark-flags.js';

/** The passes that may delete the loop or component that they run on, and their names as options. */
const DELETING: ReadonlyMap<string, string> = new Map([
  ['LoopDeletionPass', 'loop-deletion'],
  ['LoopFullUnrollPass', 'loop-unroll-full'],
  ['LoopSimplifyCFGPass', 'loop-simplifycfg'],
  ['SimpleLoopUnswitchPass', 'simple-loop-unswitch'],
  ['LoopFlattenPass', 'loop-flatten'],
  ['LoopUnrollAndJamPass', 'loop-unroll-and-jam'],
  ['InlinerPass', 'inline'],
]);

/**
 * With module scope, every dump of every logged function is the whole module: about 14 s for each megabyte of module
 * and function logged. These bounds on that product come to 2 s, and to 14 s for one who is patient.
 */
const MOST_MODULE_BYTES = { quick: 150_000, patient: 1_000_000 };
/** A function's text before any pass, on average, in the programs of the bench. */
const BYTES_PER_FUNCTION = 3000;

/**
 * With locations, LLVM numbers those of the whole module for each dump of machine code. For one function of SQLite,
 * that takes about as long as two plain compiles. Up to this many lines of IR, an eighth of SQLite's, it is some seconds.
 */
const MOST_LINES_WITH_LOCATIONS = 40_000;

/**
 * A bound on those lines times the functions that are logged. At about twice this, as for the bench's `containers.cpp`,
 * the log takes longer than one of `-print-after-all`.
 */
const MOST_LINES_BY_FUNCTIONS = 400_000;

export function affordsLocations(functions: readonly ListedFunction[], logged: number = functions.length): boolean {
  const size = functions.reduce((sum, { lines = 0 }) => sum + lines, 0);
  return size <= MOST_LINES_WITH_LOCATIONS && size * logged <= MOST_LINES_BY_FUNCTIONS;
}

/**
 * `-print-changed` does some work for every pass of every function, filtered out or not. Among SQLite's 2,500, that takes
 * as long as the plain compile.
 */
const MOST_FUNCTIONS_COMPARED = 500;

/** One way to log a job. */
export interface Attempt {
  readonly options: readonly string[];
  /** What its log turned out to need. */
  review(log: Stretch): Review;
}

export interface Review {
  /** Another attempt, if this log is not exact and that one would be nearer to it. */
  readonly next?: Attempt;
  /** Whether a loop pass printed only its loop. */
  readonly hasPartialLoops: boolean;
}

export interface Wanted {
  /** The functions to log; by default all. */
  readonly only?: readonly ListedFunction[];
  /** How many the job has, if they were listed. */
  readonly functions?: number;
  /** Whether a second compile may take some seconds: the functions were asked for, or it runs behind the screen. */
  readonly isPatient?: boolean;
  /** Whether to do without remarks, and the locations that come with them. */
  readonly isBare?: boolean;
  /** Whether to ask for module scope at once where a second compile most likely would, judged by `functions` alone. */
  readonly isEager?: boolean;
  /** Whether it can be run only once. */
  readonly once?: boolean;
}

interface Choice {
  readonly printsEveryPass: boolean;
  readonly scope: Scope;
  readonly codegen: readonly string[] | undefined;
}

/** Whether module scope is affordable, judged by the module that a log begins with. */
function affordsModuleScope(log: Stretch, { only, functions = 0, isPatient }: Wanted): boolean {
  const most = isPatient ? MOST_MODULE_BYTES.patient : MOST_MODULE_BYTES.quick;
  const head = log.head(most + 1);
  const firstFunction = head.indexOf('\ndefine ');
  const end = firstFunction < 0 ? -1 : head.indexOf('*** IR ', firstFunction);
  const opening = end < 0 ? head : head.slice(0, end);
  const logged = only?.length ?? Math.max(1, functions, opening.split('\ndefine ').length - 1);
  const isModule = opening.includes('; ModuleID');
  return logged * Math.max(opening.length, isModule ? 0 : functions * BYTES_PER_FUNCTION) <= most;
}

/**
 * The first attempt logs only changes, with what is cheap beside them. Its log may show that this was not enough:
 *
 * - The code generator's passes must be named beforehand, from a guess. The log lists the real ones.
 * - LLVM 19 and before print locations, and a loop pass's function, only with the whole module. That is asked for
 *   once the log is known to have either, and the module to be small.
 * - What a promotion did to the callers shows in the dump before their next pass, which is named only for the inliner.
 */
export async function planFor(job: Job, wanted: Wanted): Promise<Attempt> {
  const [help, expected] = await Promise.all([job.help(), job.expectedPasses()]);
  const release = new Release(help);
  const filter = wanted.only ? [`-filter-print-funcs=${wanted.only.map(({ name }) => name).join(',')}`] : [];
  const locations = job.given.some((option) => option.includes('print-inst-debug-locs')) ? [] : release.locations;
  const remarks = wanted.isBare ? [] : REMARK_OPTIONS;
  const isVast =
    wanted.only !== undefined && wanted.isBare === true && (wanted.functions ?? 0) > MOST_FUNCTIONS_COMPARED;
  const optionsOf = ({ printsEveryPass, scope, codegen }: Choice): string[] =>
    printsEveryPass
      ? release[isVast ? 'afterEveryPass' : 'everyPass'](scope)
      : [...release.changes(codegen ?? [], scope, [...DELETING.values()]), ...(codegen ? [LIST_PASSES] : [])];
  const attempt = (choice: Choice, isLast: boolean): Attempt => ({
    options: [...withoutGiven(optionsOf(choice), job.given), ...locations, ...remarks, ...filter],
    review(log) {
      const hasPartialLoops =
        choice.scope === 'unit' && (log.has('; Loop:') || log.has('; Preheader:') || deletesLoop(log));
      if (isLast) return { hasPartialLoops };
      const lacksLocations = choice.scope !== 'module' && release.locations.length === 0 && log.has(', !dbg !');
      const scope = (hasPartialLoops || lacksLocations) && affordsModuleScope(log, wanted) ? 'module' : choice.scope;
      const codegen = choice.codegen && passesIn([...log.linesWith('Pass Arguments: ')].join('\n'));
      const [named, needed] = [release.unseen(choice.codegen ?? []), release.unseen(codegen ?? [])];
      const lacks = (side: 'before' | 'after'): boolean => needed[side].some((pass) => !named[side].includes(pass));
      const hidesCallers = log.has('ArgumentPromotionPass on') && !log.has('InlinerPass on');
      const missesPasses = !choice.printsEveryPass && (hidesCallers || lacks('before') || lacks('after'));
      if (scope === choice.scope && !missesPasses) return { hasPartialLoops };
      const printsEveryPass = choice.printsEveryPass || hidesCallers;
      return { hasPartialLoops, next: attempt({ printsEveryPass, scope, codegen }, true) };
    },
  });
  const once = wanted.once === true;
  const userChose = withoutGiven(['-print-changed'], job.given).length === 0;
  const printsEveryPass = once || userChose || isVast || job.startsAnywhere === true || !release.has('print-changed');
  const { only, functions = 0 } = wanted;
  const isSmall = (only?.length ?? functions) * functions * BYTES_PER_FUNCTION <= MOST_MODULE_BYTES.patient;
  const needsModule = (once || (wanted.isEager === true && isSmall)) && !release.hasFunctionScope;
  const isModule = needsModule || job.given.some((each) => each.includes('print-module-scope'));
  const scope = isModule ? 'module' : release.hasFunctionScope ? 'function' : 'unit';
  return attempt({ printsEveryPass, scope, codegen: expected }, once);
}

function deletesLoop(log: Stretch): boolean {
  for (const line of log.linesWith(' invalidated ***')) if (/ (?:Simple)?Loop\w+Pass /.test(line)) return true;
  return false;
}
