/** One search, from the first trial to the log of its result. */

import type { Bisector, BisectPlan, Experiments, LimitedLog } from '../../drive/bisect/bisector.js';
import { type Culprit, type Failure, findCulprit } from '../../drive/bisect/culprit.js';
import { confirm, type Finding, search, type Trial, type TrialResult } from '../../drive/bisect/search.js';
import type { Trials } from '../../drive/bisect/trials.js';
import { compileModule } from '../../drive/extract.js';
import type { Runner } from '../../drive/runner.js';
import { InputError } from '../../ir/problems.js';
import { isKnownUnchanged } from '../../queries/passes.js';
import { count } from '../../text/describe.js';
import type { Feed } from '../../trace/feed.js';
import type { SourceFiles } from '../../trace/source-files.js';
import { Trace } from '../../trace/trace.js';
import { Context } from '../context.js';
import type { Invocation } from '../entry.js';
import { compileFails, type NoCulprit, undoneByTest, whyNoCulprit } from './no-culprit.js';
import type { BisectResult } from './report.js';

/**
 * A flaky test mostly leads the search to a pass that changed nothing. Such a pass is named only after this many more
 * rounds of confirmation, which a test that fails half the time passes once in 256.
 */
const ROUNDS_IN_DOUBT = 4;
/** A log of a compile with a limit, as it has been read. */
export interface ReadLog {
  readonly trace: Trace & Feed;
  readonly culprit: Culprit;
}

export interface Found extends BisectResult, ReadLog {
  readonly failure: Failure;
  readonly experiments: Experiments;
}

export class Bisection {
  constructor(
    private readonly invocation: Invocation,
    private readonly trials: Trials,
    private readonly runner: Runner,
    private readonly sources: SourceFiles,
  ) {}

  /** `whole` is the result of the trial that skips nothing. `difference` is as in `BisectPlan`. */
  async find(whole: TrialResult, difference?: string): Promise<Found | NoCulprit> {
    const { trials } = this;
    if (whole.verdict === 'unknown' && whole.isOfCompile) return compileFails(trials, whole);
    const finding = await search(trials.total, whole.verdict, this.trial);
    if (finding.is !== 'found') return (await this.settleTie(finding)) ?? whyNoCulprit(finding, trials, difference);
    if (trials.rewrittenByTest) return undoneByTest(trials);
    const { failure } = trials.results.get(finding.limit) as TrialResult;
    const differs = `With every pass it ${whole.failure}, so the failure at this limit may be a different one.`;
    const found = await this.foundAt(
      finding.limit,
      finding.limit,
      whole.failure && failure !== whole.failure ? [differs] : [],
    );
    const [run] = found.culprit.runs;
    if (!run || run.diff.changes.length > 0 || !isKnownUnchanged(run.pass)) return found;
    const again = await confirm(finding.limit, this.trial, ROUNDS_IN_DOUBT);
    return again.is === 'found' ? found : whyNoCulprit(again, trials, difference);
  }

  /** Searches a plan's `earlierSteps`. Undefined if the failure does not need their passes. */
  async findEarlier(whole: TrialResult, steps: BisectPlan['earlierSteps']): Promise<Found | NoCulprit | undefined> {
    // A compile that fails among the later passes has got through the earlier ones.
    if (!steps || whole.verdict !== 'bad' || (whole.isOfCompile && !this.trials.failedEarly)) return undefined;
    this.progress("trying without the earlier stage's passes");
    const trials = this.trials.of(steps);
    const again = await trials.runWhole();
    if (trials.total === 0 || (await trials.run(0)).verdict !== 'good') return undefined;
    return new Bisection(this.invocation, trials, this.runner, this.sources).find(again);
  }

  /** Searches the passes of `job`, which takes the place of the guilty one. */
  async findLater({ overall, trials: first }: Found, job: Bisector): Promise<Found | NoCulprit> {
    const trials = first.replacing(overall, job);
    return new Bisection(this.invocation, trials, this.runner, this.sources).find(await trials.runWhole());
  }

  async read(limited: LimitedLog, label: string): Promise<ReadLog> {
    const { options, output } = this.invocation;
    const { log, directory, job } = limited;
    const trace = await Trace.begin(directory?.path ?? { descriptor: log.descriptor }, {
      label,
      debugInfo: options.debugInfo,
      inOrderOfTime: true,
    });
    this.runner.onClose(() => trace.close());
    const context = new Context(trace, options, output, this.sources);
    // A compiler that fails in its first pass may have printed no function.
    await context.scan().catch((error: unknown) => (error instanceof InputError ? undefined : Promise.reject(error)));
    const culprit = findCulprit(limited, trace.functions, (source) => context.load(source));
    const extractor: Pick<Feed, 'compileModule' | 'mayHaveAddedTo' | 'programFor'> = {
      mayHaveAddedTo: (module) => job.mayHaveAddedTo?.(module) === true,
      compileModule: (timeline, moment) => compileModule(job, timeline, moment),
      programFor: async (tool) => job.programFor?.(tool) ?? tool,
    };
    return { culprit, trace: Object.assign(trace, job.moduleAt && extractor) };
  }

  private readonly progress = (text: string): void => this.invocation.output.progress(text);

  private readonly trial: Trial = async (limit, left) => {
    const { trials } = this;
    this.progress(`trial ${trials.count + 1}: ${limit} of ${trials.total} passes; about ${count(left, 'trial')} left`);
    return (await trials.run(limit)).verdict;
  };

  private async settleTie(finding: Finding): Promise<Found | undefined> {
    const { trials } = this;
    if (finding.is !== 'range' || finding.good === undefined || finding.bad === undefined) return undefined;
    const { good, bad } = finding;
    const suspects = Array.from({ length: bad - good }, (_, at) => trials.limitInJob(good + 1 + at));
    const { job } = suspects[0];
    if (suspects.some((each) => each.job !== job)) return undefined;
    const settled = await job.settleTie?.(suspects, trials.experimentsAt(bad, this.progress));
    return settled && this.foundAt(trials.overallOf(settled.at), bad, [settled.evidence]);
  }

  /** `bad` is the first limit that is known to be bad. It is later than `overall` where a tie was settled. */
  private async foundAt(overall: number, bad: number, notes: readonly string[]): Promise<Found> {
    const { trials } = this;
    const { options, output } = this.invocation;
    const at = trials.limitInJob(overall);
    const experiments = trials.experimentsAt(bad, this.progress);
    this.progress(`logging the compile as far as pass ${at.limit}`);
    const limited = await at.job.logUpTo(at, experiments);
    if (!limited.isTheRun)
      output.warning('with a log the compile ran other passes than in the trials, so no change can be shown');
    const { trace, culprit } = await this.read(limited, options.save ?? limited.label ?? at.job.label);
    const { failure: trial, hangSeconds } = experiments;
    const source = trace.functions.find(({ name }) => name === culprit.function);
    const pass = culprit.anyRun?.pass;
    const failure: Failure = {
      limited,
      culprit,
      get timeline() {
        return source && trace.timeline(source);
      },
      isOfCompile: trial.isOfCompile,
      isInPass:
        trial.isOfCompile &&
        ((!pass && !limited.isAmongFunctions) ||
          pass?.crashed === true ||
          (trial.isTimedOut && pass?.partial === true)),
      trial,
      hangSeconds,
      debugInfo: options.debugInfo,
    };
    return {
      at,
      overall,
      limited,
      culprit,
      trace,
      trials,
      trial,
      failure,
      experiments,
      notes: [...notes, ...(limited.notes ?? [])],
    };
  }
}
