/** What `bisect` prints about the pass that it names. */

import { constants } from 'node:os';
import type { Limit, LimitedLog } from '../../drive/bisect/bisector.js';
import type { Culprit, GuiltyRun } from '../../drive/bisect/culprit.js';
import type { TrialResult } from '../../drive/bisect/search.js';
import type { Trials } from '../../drive/bisect/trials.js';
import { describeLocation, type Location } from '../../ir/location.js';
import { countChanges, printChanges } from '../../queries/diff.js';
import { isKnownUnchanged } from '../../queries/passes.js';
import { pathOf } from '../../queries/source-line.js';
import { countSpans } from '../../text/changes.js';
import { caveats, count } from '../../text/describe.js';
import { remarkLine } from '../../text/remarks.js';
import { dim, type Line, span, strong } from '../../text/span.js';
import { demangledNames, readableName } from '../../trace/demangle.js';
import type { SourceFiles } from '../../trace/source-files.js';
import { writeChanges } from '../diff.js';
import type { Output } from '../output.js';
import { attributionFields, remarksField } from '../pass-fields.js';

/** A pass over the module may change hundreds of functions. The rest are named, and are in the log. */
const MOST_DIFFS = 3;
const MOST_SOURCE_LINES = 12;

export interface BisectResult {
  readonly at: Limit;
  readonly limited: LimitedLog;
  readonly culprit: Culprit;
  readonly trials: Trials;
  /** The first bad limit, counted over all jobs. */
  readonly overall: number;
  /** The first trial that was bad. */
  readonly trial: TrialResult;
  /** Sentences on how the result was reached. */
  readonly notes: readonly string[];
}

export const whatIsTested = ({ criterion }: Trials): string =>
  criterion.test === undefined ? 'the compile' : 'the test';

/** A shell exits with 128 plus the number of the signal that killed its program. */
function withSignal(ending: string): string {
  const status = Number(/^exited with status (\d+)$/.exec(ending)?.[1]);
  const [signal] = Object.entries(constants.signals).find(([, number]) => number === status - 128) ?? [];
  return signal ? `${ending}, as after ${signal}` : ending;
}

/** As in "the test exited with status 1". */
export const describeResult = ({ failure, isOfCompile }: TrialResult): string =>
  `the ${isOfCompile ? 'compile' : 'test'} ${withSignal(failure ?? 'passed')}`;

/** What the compiler said, if it is the compile that failed. */
const diagnosticOf = ({ isOfCompile, output }: TrialResult): readonly string[] => (isOfCompile ? output : []);

export const quoted = (line: string): Line => [dim(`  ${line.replaceAll('\t', '  ')}`)];

export function describeCulprit({ pass, function: name, among }: Culprit): string {
  if (among) return among.length > 1 ? `${pass} on one of ${among.length} functions` : pass;
  return `${pass} on ${name === undefined ? 'the module' : readableName(name)}`;
}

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
export function limitations({ culprit, trials, limited }: BisectResult): string[] {
  const { runs, pass } = culprit;
  const [run] = runs;
  if (run?.pass.crashed || limited.isRequired || limited.hasFailed) return [];
  if (run && run.diff.from.traits.language !== run.diff.to.traits.language)
    return [
      'Below the limit this pass still runs, but as at -O0, so the fault is in what it does only when optimizing.',
    ];
  if (run && (run.diff.changes.length > 0 || !isKnownUnchanged(run.pass))) return [];
  if (trials.criterion.test === undefined && !run) return [`The log has no dump after ${pass}.`];
  if (!run && culprit.function !== undefined)
    return [`The compiler prints nothing for ${pass}, so its change cannot be shown.`];
  return ['It changes no function that the log shows: look at the globals, or at what it tells later passes.'];
}

export function writeSummary(output: Output, result: BisectResult): void {
  const { at, limited, culprit, trials, trial, notes } = result;
  output.line([strong(describeCulprit(culprit)), span(` is the first pass after which ${whatIsTested(trials)} fails`)]);
  const file = limited.label ?? (trials.jobs.length > 1 ? at.job.label : undefined);
  const where = `${limited.description}${file ? ` in ${file}` : ''}`;
  output.line([dim(`${where}: ${describeResult(trial)}; ${count(trials.count, 'trial')}`)]);
  output.lines(diagnosticOf(trial).map(quoted));
  for (const text of notes) output.line([span(text)]);
  for (const text of limitations(result)) output.line([span(text, 'changed')]);
}

export function writeRuns(output: Output, { runs, among }: Culprit, sources: SourceFiles): void {
  for (const run of runs.slice(0, MOST_DIFFS)) writeRun(output, run, sources);
  const rest = runs.slice(MOST_DIFFS).map(({ source }) => source);
  const demangled = demangledNames(rest);
  const others = rest.map((source) => demangled.get(source) ?? source.name);
  if (others.length > 0 && !among) output.lines([[], [span(`It also changed ${others.join(', ')}.`)]]);
}

export function resultFields(result: BisectResult): Record<string, unknown> {
  const { at, limited, culprit, trials, trial, notes } = result;
  const [run, ...others] = culprit.runs;
  return {
    function: culprit.among ? null : (culprit.function ?? null),
    pass: culprit.pass,
    index: run?.pass.index ?? null,
    limit: limited.own?.limit ?? null,
    trials: trials.count,
    changes: run ? printChanges(run.diff) : [],
    file: limited.label ?? at.job.label,
    total: limited.own?.total ?? at.passes.length,
    others: (culprit.among ? culprit.runs : others).map(({ source, pass }) => ({
      function: source.name,
      index: pass.index,
    })),
    ...attributionFields(run?.pass),
    remarks: remarksField(run?.pass),
    diagnostic: diagnosticOf(trial),
    notes: [...notes, ...limitations(result)],
  };
}
