/** `irstep bisect`: the search, the search for the cause, the reproducer, and then the stepper or the report. */

import type { LimitedLog } from '../../drive/bisect/bisector.js';
import { toolOf } from '../../drive/command.js';
import { Runner } from '../../drive/runner.js';
import { checkSavePath, type Saved } from '../../drive/save.js';
import { isSameFile } from '../../drive/user-files.js';
import { InputError } from '../../ir/problems.js';
import { dim, span } from '../../text/span.js';
import type { SourceFiles } from '../../trace/source-files.js';
import type { Invocation, StepperRequest } from '../entry.js';
import { showsStepper, sourcesOfCompile, stepperRequest } from '../open.js';
import type { Output } from '../output.js';
import { commandOf } from '../run.js';
import { Bisection } from './bisection.js';
import {
  type Conclusion,
  causeFields,
  causeLines,
  causeSummary,
  conclude,
  rewriteFields,
  rewriteLines,
  undefinedBehaviourLines,
} from './cause.js';
import { type NoCulprit, writeNoCulprit } from './no-culprit.js';
import { criterionOf, prepare } from './prepare.js';
import { describeCulprit, resultFields, writeRuns, writeSummary } from './report.js';
import { ReproDirectory, type ReproFields, reduceSeconds, reproLines } from './repro.js';

/** A pass's diff of up to this many changes is read at a glance. Above it, the stepper opens on the single rewrite. */
const MOST_CHANGES_AT_A_GLANCE = 10;

const NOT_CHECKED =
  'The cause was not searched for. Undefined behaviour in the source looks just like a bug of a pass.';

const showsRewriteAlone = ({ shown, rewrite }: Conclusion): boolean =>
  rewrite !== undefined &&
  (shown.culprit.runs[0]?.diff.changes.length ?? 0) >
    Math.max(MOST_CHANGES_AT_A_GLANCE, rewrite.difference.changes.length);

async function step(conclusion: Conclusion, invocation: Invocation, sources: SourceFiles): Promise<boolean> {
  const { first, shown, cause, rewrite } = conclusion;
  const { trace, culprit } = shown;
  const [run] = culprit.runs;
  const source = run?.source ?? trace.functions.find(({ name }) => name === culprit.function);
  if (!source || !showsStepper(invocation)) return false;
  const { save, debugInfo, sourceRoot, buildPath, mouse } = invocation.options;
  const reopened = save === undefined ? { command: 'run' } : { command: undefined, operands: [save] };
  const options = { debugInfo, sourceRoot, mouse, ...(save === undefined && { buildPath }) };
  const sentences = [
    `First bad pass: ${describeCulprit(culprit)}.`,
    ...(shown === first ? [] : [`${describeCulprit(first.culprit)} only exposes the fault.`]),
    ...(cause && shown === first && !first.trial.isOfCompile ? [causeSummary(cause)] : []),
  ];
  const request: StepperRequest = {
    ...stepperRequest(trace, sources, { ...invocation, ...reopened, options }),
    function: source.name,
    at: run ? `pass:${run.pass.index}` : 'end',
    showsSource: run?.diff.changes.some(({ before, after }) => (after ?? before)?.location),
    message: sentences.join(' '),
  };
  invocation.output.flush();
  if (!rewrite || !showsRewriteAlone(conclusion)) return invocation.host.step(request);
  return invocation.host.step({
    ...request,
    trace: rewrite.compared.traces.traces[0],
    compared: { ...rewrite.compared, sources: [sources, sources] },
    function: rewrite.compared.pair.name,
    at: rewrite.at,
    origin: undefined,
    message: `${request.message} B has the first bad rewrite, number ${rewrite.count} of ${rewrite.counter}; A stops before it.`,
  });
}

async function present(
  conclusion: Conclusion,
  repro: ReproFields | undefined,
  invocation: Invocation,
  sources: SourceFiles,
): Promise<void> {
  const { output, options } = invocation;
  const { first, shown, cause, rewrite } = conclusion;
  if (options.json)
    return output.json({
      ...resultFields(first),
      cause: cause ? causeFields(cause) : null,
      rewrite: rewrite ? rewriteFields(rewrite) : null,
      repro,
    });
  const printsDiffs = !(await step(conclusion, invocation, sources));
  if (cause) output.lines(undefinedBehaviourLines(cause, sources));
  writeSummary(output, shown);
  if (shown !== first)
    output.line([
      span(
        `${describeCulprit(first.culprit)} (${first.limited.description}) only exposes the fault: its output is still right.`,
      ),
    ]);
  if (printsDiffs && !showsRewriteAlone(conclusion)) writeRuns(output, shown.culprit, sources);
  if (rewrite)
    output.lines(
      rewriteLines(
        rewrite,
        printsDiffs && rewrite.difference.changes.length !== shown.culprit.runs[0]?.diff.changes.length,
      ),
    );
  if (cause) output.lines(causeLines(cause));
  else if (!first.trial.isOfCompile) output.lines([[], [dim(NOT_CHECKED)]]);
  if (repro) output.lines(reproLines(repro));
}

async function save({ log }: LimitedLog, saved: Saved, runner: Runner, output: Output): Promise<void> {
  runner.onClose(() => saved.salvage(log));
  const unsaved = saved.hasFunction(log) && (await saved.write(log));
  if (unsaved) output.warning(unsaved);
}

export async function bisect(invocation: Invocation): Promise<number> {
  const { options, output } = invocation;
  const criterion = criterionOf(options);
  // A wrong use of --reduce is refused before the first trial.
  reduceSeconds(options);
  if (options.save !== undefined && options.repro !== undefined && isSameFile(options.save, options.repro))
    throw new InputError('--save and --repro name one path');
  const command = commandOf(invocation);
  const runner = new Runner();
  const noCulprit = (why: NoCulprit): number => {
    writeNoCulprit(output, why, options.json === true);
    return 1;
  };
  try {
    const saveAs = options.save === undefined ? undefined : checkSavePath(options.save, command, runner.scratch);
    const directory = options.repro === undefined ? undefined : new ReproDirectory(options.repro);
    const prepared = await prepare(command, criterion, runner, output);
    if ('reason' in prepared) return noCulprit(prepared);
    const { subject, trials, outputs, notes } = prepared;
    const sources = sourcesOfCompile(toolOf(subject.real).cwd, options);
    const bisection = new Bisection(invocation, trials, runner, sources);
    output.progress('trial 1: every pass');
    const whole = await outputs.firstTrial(trials);
    const found =
      (await bisection.findEarlier(whole, subject.earlierSteps)) ?? (await bisection.find(whole, subject.difference));
    const result =
      'reason' in found
        ? found
        : await conclude({ ...found, notes: [...notes, ...found.notes] }, subject, bisection, options.quick === true);
    if (saveAs && !('reason' in result))
      await save(result.shown.limited, saveAs(result.shown.limited.directory), runner, output);
    // It may run further trials, so it comes before the outputs are restored.
    const repro = 'reason' in result ? undefined : await directory?.make(result, invocation, runner);
    output.progress('compiling with no limit');
    const failure = await outputs.finish(trials);
    if ('reason' in result) {
      if (trials.rewrittenByTest && result.reason !== 'cannot-tell')
        output.warning(
          `the test writes ${trials.rewrittenByTest} again, so it may never have used a trial's output; make it link without compiling`,
        );
      const aboutTest = subject.aboutTest?.();
      if (aboutTest) output.warning(aboutTest);
      return noCulprit(result);
    }
    if (failure && options.test !== undefined) output.warning(`with no limit, ${command.program} ${failure}`);
    await present(result, repro, invocation, sources);
    return 0;
  } finally {
    runner.close();
  }
}
