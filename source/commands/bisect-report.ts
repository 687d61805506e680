/** What `bisect` prints. */

import type { Limit } from '../drive/bisect/bisector.js';
import type { Culprit, GuiltyRun } from '../drive/bisect/culprit.js';
import type { Finding, Verdict } from '../drive/bisect/search.js';
import type { TrialResult, Trials } from '../drive/bisect/trials.js';
import { describeLocation, type Location } from '../ir/location.js';
import { countChanges, printChanges } from '../queries/diff.js';
import { isKnownUnchanged } from '../queries/passes.js';
import { pathOf } from '../queries/source-line.js';
import { countSpans } from '../text/changes.js';
import { caveats, count } from '../text/describe.js';
import { remarkLine } from '../text/remarks.js';
import { shellQuote } from '../text/shell-quote.js';
import { dim, type Line, span, strong } from '../text/span.js';
import { demangledNames, readableName } from '../trace/demangle.js';
import type { SourceFiles } from '../trace/source-files.js';
import { writeChanges } from './diff.js';
import type { Output } from './output.js';
import { attributionFields, remarksField } from './pass-fields.js';

export const UNDEFINED_BEHAVIOUR =
  'Undefined behaviour in the source looks just like this: a pass may assume that there is none.';
const SANITIZERS = 'Try -fsanitize=undefined,address, or Miri for Rust, before you report a bug.';

/** A pass over the module may change hundreds of functions. The rest are named, and are in the log. */
const MOST_DIFFS = 3;
const MOST_SOURCE_LINES = 12;
const MOST_SUSPECTS = 10;

export interface BisectResult {
  readonly place: Limit;
  readonly culprit: Culprit;
  readonly trials: Trials;
  /** The first bad limit, counted over all jobs. */
  readonly overall: number;
}

const whatIsTested = ({ criterion }: Trials): string => (criterion.test === undefined ? 'the compile' : 'the test');

/** As in "the test exited with status 1". */
const describeResult = ({ failure, isOfCompile }: TrialResult): string =>
  `the ${isOfCompile ? 'compile' : 'test'} ${failure ?? 'passed'}`;

/** What the compiler said, if it is the compile that failed. */
const diagnosticOf = ({ isOfCompile, output }: TrialResult): readonly string[] => (isOfCompile ? output : []);

const quoted = (line: string): Line => [dim(`  ${line.replaceAll('\t', '  ')}`)];

export const describeCulprit = ({ pass, function: name }: Culprit): string =>
  `${pass} on ${name === undefined ? 'the module' : readableName(name)}`;

/** The lines of source that the changed instructions are from. */
function sourceLines({ diff }: GuiltyRun, sources: SourceFiles): Line[] {
  const byLine = new Map<string, Location>();
  for (const { before, after } of diff.changes)
    for (const location of [before?.location, after?.location])
      if (location && location.line > 0) byLine.set(`${pathOf(location)}:${location.line}`, location);
  const all = [...byLine.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  const lines = all.slice(0, MOST_SOURCE_LINES).map((location): Line => {
    const text = sources.of(location).lines[location.line - 1]?.trim() ?? '';
    return [span(describeLocation({ ...location, column: 0 }), 'label'), span(`  ${text}`)];
  });
  return all.length > lines.length ? [...lines, [dim(`and ${count(all.length - lines.length, 'more line')}`)]] : lines;
}

function writeRun(output: Output, run: GuiltyRun, sources: SourceFiles): void {
  const { source, pass, diff } = run;
  output.line([]);
  output.line([strong(readableName(source.name)), dim(`  pass ${pass.index}  `), ...countSpans(countChanges(diff))]);
  for (const caveat of caveats(pass)) output.line([span(caveat, 'changed')]);
  output.lines(sourceLines(run, sources));
  output.lines(pass.remarks?.().map(remarkLine) ?? []);
  if (diff.changes.length > 0) writeChanges(output, diff);
  else output.lines(pass.fragment?.().map((line) => [span(line)]) ?? []);
}

/** Notes on what the diff cannot show, or on why there is none. */
export function limitations({ culprit, trials, place }: BisectResult): string[] {
  const { runs, pass } = culprit;
  const [run] = runs;
  const limit = place.job.limitOption(place.limit);
  if (run?.pass.crashed) return [];
  if (run && run.diff.from.traits.language !== run.diff.to.traits.language)
    return [
      'Below the limit this pass still runs, but as at -O0, so the fault is in what it does only when optimizing.',
    ];
  if (run && (run.diff.changes.length > 0 || !isKnownUnchanged(run.pass))) return [];
  if (trials.criterion.test === undefined && !run) return [`The log at ${limit} has no dump after ${pass}.`];
  if (!run && culprit.function !== undefined)
    return [`The compiler prints nothing for ${pass}, so its change cannot be shown.`];
  return ['It changes no function that the log shows: look at the globals, or at what it tells later passes.'];
}

export function writeSummary(output: Output, result: BisectResult): void {
  const { place, culprit, trials, overall } = result;
  const { job, limit, passes } = place;
  output.line([strong(describeCulprit(culprit)), span(` is the first pass after which ${whatIsTested(trials)} fails`)]);
  const where = `${job.limitOption(limit)} of ${passes.length}${trials.jobs.length > 1 ? ` in ${job.label}` : ''}`;
  const trial = trials.results.get(overall) as TrialResult;
  output.line([dim(`${where}: ${describeResult(trial)}; ${count(trials.count, 'trial')}`)]);
  output.lines(diagnosticOf(trial).map(quoted));
  for (const text of limitations(result)) output.line([span(text, 'changed')]);
}

export function writeRuns(output: Output, { runs }: Culprit, sources: SourceFiles): void {
  for (const run of runs.slice(0, MOST_DIFFS)) writeRun(output, run, sources);
  const rest = runs.slice(MOST_DIFFS).map(({ source }) => source);
  const demangled = demangledNames(rest);
  const others = rest.map((source) => demangled.get(source) ?? source.name);
  if (others.length > 0) output.lines([[], [span(`It also changed ${others.join(', ')}.`)]]);
}

export function writeReminder(output: Output): void {
  output.lines([[], [dim(UNDEFINED_BEHAVIOUR)], [dim(SANITIZERS)]]);
}

export function resultFields(result: BisectResult): Record<string, unknown> {
  const { place, culprit, trials, overall } = result;
  const [run, ...others] = culprit.runs;
  return {
    function: culprit.function ?? null,
    pass: culprit.pass,
    index: run?.pass.index ?? null,
    limit: place.limit,
    trials: trials.count,
    changes: run ? printChanges(run.diff) : [],
    file: place.job.label,
    total: place.passes.length,
    others: others.map(({ source, pass }) => ({ function: source.name, index: pass.index })),
    ...attributionFields(run?.pass),
    remarks: remarksField(run?.pass),
    diagnostic: diagnosticOf(trials.results.get(overall) as TrialResult),
    notes: [...limitations(result), ...(trials.criterion.test === undefined ? [] : [UNDEFINED_BEHAVIOUR])],
  };
}

/** Why `bisect` names no pass. */
export interface NoCulprit {
  readonly reason: 'always-good' | 'always-bad' | 'reversed' | 'compile-fails' | 'cannot-tell' | 'flaky';
  readonly message: string;
  /** The suspect passes, or what the failing program printed. */
  readonly details: readonly string[];
}

const VERDICT_WORDS: Readonly<Record<Verdict, string>> = { good: 'passed', bad: 'failed', unknown: 'could not tell' };

function suspects(trials: Trials, from: number, to: number): string[] {
  const shown = Array.from({ length: Math.min(to - from + 1, MOST_SUSPECTS) }, (_, at) => trials.limitInJob(from + at));
  const lines = shown.map(
    ({ limit, passes }) => `(${limit}) ${passes[limit - 1].text.replace(/(?<=[ (])_[\w$.]+/g, readableName)}`,
  );
  return to - from >= MOST_SUSPECTS ? [...lines, `and ${to - from + 1 - MOST_SUSPECTS} more`] : lines;
}

const failedEarly = ({ failedEarly: job }: Trials, { failure }: TrialResult): string | undefined =>
  job && `the compile of ${job.label} ${failure} before any optional pass had run, so none of them is at fault`;

export function whyNoCulprit(
  finding: Exclude<Finding, { is: 'found' }>,
  trials: Trials,
  difference: string | undefined,
): NoCulprit {
  const what = whatIsTested(trials);
  if (finding.is === 'flaky') {
    const limit = finding.limit > 0 ? trials.limitInJob(finding.limit).limit : 0;
    const message = `${what} is flaky: at limit ${limit} it ${VERDICT_WORDS[finding.first]}, and then ${VERDICT_WORDS[finding.second]}`;
    return { reason: 'flaky', message, details: [] };
  }
  if (finding.is === 'range') {
    const { good, bad } = finding;
    const undecided = trials.results.get(good === undefined ? 0 : good + 1) as TrialResult;
    const why = describeResult(undecided);
    if (good === undefined || bad === undefined) {
      const message = `no trial was ${good === undefined ? 'good' : 'bad'}, and some could not tell (${why})`;
      return { reason: 'cannot-tell', message, details: undecided.output };
    }
    const message = `it is one of these ${bad - good} passes, between which the trials could not tell (${why})`;
    return { reason: 'cannot-tell', message, details: suspects(trials, good + 1, bad) };
  }
  const none = trials.results.get(0) as TrialResult;
  if (finding.last !== 'good') {
    const message =
      failedEarly(trials, none) ??
      `the two ends do not differ: ${describeResult(none)} even with every optional pass skipped`;
    return { reason: 'always-bad', message, details: none.output };
  }
  const passes = `${what} passes with all ${count(trials.total, 'optional pass', 'optional passes')}`;
  if (finding.first === 'bad') {
    const { test } = trials.criterion;
    const negated = test && `To find the pass that makes it pass, negate it: --test ${shellQuote(`! (${test})`)}`;
    return {
      reason: 'reversed',
      message: `${passes} and fails with none, so a pass fixes it rather than breaks it`,
      details: [...none.output, ...(negated ? [negated] : [])],
    };
  }
  const also =
    finding.first === 'good'
      ? 'and with none, so the two ends do not differ'
      : `and with none it ${VERDICT_WORDS[finding.first]}`;
  const hint = trials.criterion.test === undefined ? ['To test the program, give --test.'] : [];
  return {
    reason: 'always-good',
    message: `${passes}, ${also}`,
    details: [...hint, ...(difference ? [`The trials are compiled with ${difference}.`] : [])],
  };
}

export const compileFails = (trials: Trials, whole: TrialResult): NoCulprit => ({
  reason: 'compile-fails',
  message:
    failedEarly(trials, whole) ??
    `the compile ${whole.failure}, so there is nothing to test; without --test, bisect looks for the pass that makes it fail`,
  details: whole.output,
});

export function writeNoCulprit(
  output: Output,
  { reason, message, details }: NoCulprit,
  trials: Trials,
  json: boolean,
): void {
  if (json) {
    output.json({
      function: null,
      pass: null,
      index: null,
      limit: null,
      trials: trials.count,
      changes: [],
      reason,
      message,
      details,
    });
    return;
  }
  output.line([strong('No pass is named: '), span(message)]);
  output.lines(details.map(quoted));
}
