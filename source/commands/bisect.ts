import type { Bisectable, LimitedLog } from '../drive/bisect/bisector.js';
import { findCulprit } from '../drive/bisect/culprit.js';
import { outputsOfCommand, outputsOfEntry, outputWatch, type TrialOutputs } from '../drive/bisect/outputs.js';
import { type Repro, reproduce } from '../drive/bisect/repro.js';
import { confirm, type Finding, search, type Trial } from '../drive/bisect/search.js';
import { Trials } from '../drive/bisect/trials.js';
import { compileModule } from '../drive/extract.js';
import { planBisect } from '../drive/identify.js';
import { Runner } from '../drive/runner.js';
import { SavedLog } from '../drive/save.js';
import { isSameFile, type Rewritten } from '../drive/user-files.js';
import type { Missing } from '../ir/module.js';
import { InputError } from '../ir/problems.js';
import { isKnownUnchanged } from '../queries/passes.js';
import { count } from '../text/describe.js';
import type { Feed } from '../trace/feed.js';
import type { SourceFiles } from '../trace/source-files.js';
import { Trace } from '../trace/trace.js';
import {
  type BisectResult,
  compileFails,
  describeCulprit,
  type NoCulprit,
  resultFields,
  UNDEFINED_BEHAVIOUR,
  whyNoCulprit,
  writeNoCulprit,
  writeReminder,
  writeRuns,
  writeSummary,
} from './bisect-report.js';
import { ReproDirectory, type ReproFields, reproLines } from './bisect-repro.js';
import { Context } from './context.js';
import type { Invocation } from './entry.js';
import { showsStepper, sourcesOfCompile, stepperRequest } from './open.js';
import { commandOf } from './run.js';

/**
 * A flaky test mostly leads the search to a pass that changed nothing. Such a pass is named only after this many more
 * rounds of confirmation, which a test that fails half the time passes once in 256.
 */
const ROUNDS_IN_DOUBT = 4;
/** Timers count milliseconds in 31 bits. */
const MOST_SECONDS = 2_000_000;

function secondsOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const seconds = Number(text.replace(/s$/, ''));
  if (!(seconds > 0 && seconds <= MOST_SECONDS))
    throw new InputError(`--timeout takes a number of seconds, such as 5 or 0.5, not "${text}"`);
  return seconds;
}

interface Found extends BisectResult {
  readonly limited: LimitedLog;
  readonly trace: Trace & Feed;
}

/** One bisection, from the first trial to the log of its result. */
class Bisection {
  readonly trials: Trials;

  constructor(
    private readonly invocation: Invocation,
    private readonly subject: Bisectable,
    private readonly runner: Runner,
    private readonly sources: SourceFiles,
    private readonly saved: SavedLog | undefined,
    watchOutputs: () => Rewritten,
  ) {
    const { test, timeout } = invocation.options;
    this.trials = new Trials(subject.steps, { test, timeout: secondsOf(timeout) }, runner, watchOutputs);
  }

  async find(outputs: TrialOutputs): Promise<Found | NoCulprit> {
    const { trials } = this;
    this.invocation.output.progress('trial 1: every pass');
    const whole = await outputs.firstTrial(trials);
    if (whole.verdict === 'unknown' && whole.isOfCompile) return compileFails(trials, whole);
    const noCulprit = (finding: Exclude<Finding, { is: 'found' }>): NoCulprit =>
      whyNoCulprit(finding, trials, this.subject.difference);
    const finding = await search(trials.total, whole.verdict, this.trial);
    if (finding.is !== 'found') return noCulprit(finding);
    const found = await this.read(finding.limit);
    const [run] = found.culprit.runs;
    if (!run || run.diff.changes.length > 0 || !isKnownUnchanged(run.pass)) return found;
    const again = await confirm(finding.limit, this.trial, ROUNDS_IN_DOUBT);
    return again.is === 'found' ? found : noCulprit(again);
  }

  reproduce({ limited, culprit, trace, overall }: Found): Promise<Repro | Missing> {
    const { trials, invocation } = this;
    invocation.output.progress(`trying ${culprit.pass} alone`);
    const isOfCompile = trials.results.get(overall)?.isOfCompile === true;
    const source = trace.functions.find(({ name }) => name === culprit.function);
    const failure = {
      limited,
      culprit,
      timeline: source && trace.timeline(source),
      isOfCompile,
      isInPass: isOfCompile && (culprit.anyRun?.pass.crashed ?? !culprit.anyRun),
      hangSeconds: trials.hangSecondsAt(overall),
      debugInfo: invocation.options.debugInfo,
    };
    return reproduce(failure, this.runner);
  }

  private readonly trial: Trial = async (limit, left) => {
    const { trials } = this;
    const progress = `trial ${trials.count + 1}: ${limit} of ${trials.total} passes; about ${count(left, 'trial')} left`;
    this.invocation.output.progress(progress);
    return (await trials.run(limit)).verdict;
  };

  private async read(overall: number): Promise<Found> {
    const { trials, saved, runner } = this;
    const { options, output } = this.invocation;
    const place = trials.limitInJob(overall);
    output.progress(`logging the compile as far as pass ${place.limit}`);
    const limited = await place.job.logUpTo(place, trials.hangSecondsAt(overall));
    const { log, job } = limited;
    runner.onClose(() => saved?.salvage(log));
    if (saved?.hasFunction(log)) await saved.write(log);
    if (!limited.isTheRun)
      output.warning('with a log the compile ran other passes than in the trials, so no change can be shown');
    const label = saved?.path ?? place.job.label;
    const trace = await Trace.begin({ descriptor: log.descriptor }, { label, debugInfo: options.debugInfo });
    runner.onClose(() => trace.close());
    const context = new Context(trace, options, output, this.sources);
    // A compiler that fails in its first pass may have printed no function.
    await context.scan().catch((error: unknown) => (error instanceof InputError ? undefined : Promise.reject(error)));
    const culprit = findCulprit(limited, trace.functions, (source) => context.load(source));
    const compiler: Pick<Feed, 'compileModule' | 'mayHaveAddedTo' | 'programFor'> = {
      mayHaveAddedTo: (module) => job.mayHaveAddedTo?.(module) === true,
      compileModule: (timeline, moment) => compileModule(job, timeline, moment),
      programFor: async (tool) => job.programFor?.(tool) ?? tool,
    };
    return { place, limited, culprit, trials, overall, trace: Object.assign(trace, compiler) };
  }
}

async function step(found: Found, invocation: Invocation, sources: SourceFiles): Promise<boolean> {
  const { trace, culprit, trials } = found;
  const [run] = culprit.runs;
  const source = run?.source ?? trace.functions.find(({ name }) => name === culprit.function);
  if (!source || !showsStepper(invocation)) return false;
  const { save } = invocation.options;
  const reopened = save === undefined ? { command: 'run' } : { command: undefined, operands: [save] };
  const { debugInfo, sourceRoot, buildPath, mouse } = invocation.options;
  const options = { debugInfo, sourceRoot, mouse, ...(save === undefined && { buildPath }) };
  const reminder = trials.criterion.test === undefined ? '' : ` ${UNDEFINED_BEHAVIOUR}`;
  invocation.output.flush();
  return invocation.host.step({
    ...stepperRequest(trace, sources, { ...invocation, ...reopened, options }),
    function: source.name,
    at: run ? `pass:${run.pass.index}` : 'end',
    showsSource: run?.diff.changes.some(({ before, after }) => (after ?? before)?.location),
    message: `First bad pass: ${describeCulprit(culprit)}.${reminder}`,
  });
}

async function present(
  found: Found,
  repro: ReproFields | undefined,
  invocation: Invocation,
  sources: SourceFiles,
): Promise<void> {
  const { output, options } = invocation;
  if (options.json) return output.json({ ...resultFields(found), repro });
  const stepped = await step(found, invocation, sources);
  writeSummary(output, found);
  if (!stepped) writeRuns(output, found.culprit, sources);
  if (repro) output.lines(reproLines(repro));
  if (options.test !== undefined) writeReminder(output);
}

export async function bisect(invocation: Invocation): Promise<number> {
  const { options, output } = invocation;
  if (options.test?.trim() === '') throw new InputError('--test needs a command, such as ./a.out');
  secondsOf(options.timeout);
  if (options.save !== undefined && options.repro !== undefined && isSameFile(options.save, options.repro))
    throw new InputError('--save and --repro name one path');
  const command = commandOf(invocation);
  const sources = sourcesOfCompile(command.cwd, options);
  const runner = new Runner();
  try {
    const subject = await planBisect(command, runner);
    const saved = options.save === undefined ? undefined : new SavedLog(options.save, command, runner.scratch);
    const directory = options.repro === undefined ? undefined : new ReproDirectory(options.repro);
    const keep = command.fromDatabase ? outputsOfEntry : outputsOfCommand;
    const outputs = await keep(subject, runner, (text) => output.note(text), options.test !== undefined);
    const bisection = new Bisection(invocation, subject, runner, sources, saved, await outputWatch(subject));
    const result = await bisection.find(outputs);
    output.progress('compiling with no limit');
    const failure = await outputs.finish(bisection.trials);
    if (failure && options.test !== undefined && !('reason' in result))
      output.warning(`with no limit, ${command.program} ${failure}`);
    if ('reason' in result) {
      const { rewrittenByTest } = bisection.trials;
      if (rewrittenByTest)
        output.warning(
          `the test writes ${rewrittenByTest} again, so it may never have used a trial's output; make it link without compiling`,
        );
      writeNoCulprit(output, result, bisection.trials, options.json === true);
      return 1;
    }
    await present(result, directory?.write(await bisection.reproduce(result)), invocation, sources);
    return 0;
  } finally {
    runner.close();
  }
}
