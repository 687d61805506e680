/** Whose fault it is: the source's, the pass's, or that of what follows the pass. And which one rewrite of the pass. */

import { basename, sep } from 'node:path';
import { type Difference, differenceOf, printDifference } from '../../compare/difference.js';
import { type CompareRequest, TracePair } from '../../compare/trace-pair.js';
import type { BisectPlan, Rewrite, SourceCheck } from '../../drive/bisect/bisector.js';
import { moduleBeside, outsideOf } from '../../drive/bisect/culprit.js';
import { type OperandPass, operandPasses } from '../../drive/bisect/operand-passes.js';
import { describeLocation, type Location } from '../../ir/location.js';
import { differenceLines } from '../../text/comparison.js';
import { dim, type Line, span, strong } from '../../text/span.js';
import { readableName } from '../../trace/demangle.js';
import type { SourceFiles } from '../../trace/source-files.js';
import type { Bisection, Found } from './bisection.js';
import { describeCulprit, resultFields } from './report.js';

/** So many of the passes that made an operand are listed. The rest are in the log. */
const MOST_OPERAND_PASSES = 5;
/** Instructions quoted for each. JSON has them all. */
const MOST_OPERAND_LINES = 3;

export interface Cause {
  readonly kind: 'source' | 'later' | 'pass' | 'unknown';
  readonly evidence: readonly string[];
  /** For `source`. */
  readonly undefinedBehaviour?: SourceCheck['found'];
  /** For `source`: whether that is outside the code that the pass changed. */
  readonly mayBeUnrelated?: boolean;
  /** For `unknown`: a flag with which the test passes. */
  readonly fixingFlag?: string;
  /** For `later`: the first bad pass among those that follow, if one was found. */
  readonly later?: Found;
  readonly operandPasses: readonly OperandPass[];
}

export interface FoundRewrite extends Rewrite {
  /** The logs of the two compiles, and the function in which they differ. */
  readonly compared: CompareRequest;
  readonly difference: Difference;
  /** The position of the pass in that function. */
  readonly at: string;
}

/** A sanitizer gives whole paths. One below the working directory is shortened. */
const describePlace = (location: Location): string =>
  describeLocation({ ...location, file: location.file.replace(process.cwd() + sep, '') });

const describeFinding = ({ tool, message, location }: NonNullable<SourceCheck['found']>): string =>
  `${tool} reports ${location ? `at ${describePlace(location)}` : 'in the program'}: ${message}.`;

async function findCause(found: Found, plan: BisectPlan, bisection: Bisection): Promise<Cause> {
  const { limited, culprit, failure, experiments } = found;
  if (limited.hasFailed)
    return {
      kind: 'pass',
      evidence: [`The compiler reports that ${culprit.pass} failed, or left invalid IR.`],
      operandPasses: [],
    };
  if (failure.isOfCompile) {
    const evidence = failure.isInPass
      ? `The compiler fails inside ${culprit.pass}.`
      : !culprit.anyRun
        ? `The compiler fails in ${culprit.pass} or after it.`
        : `The compiler fails after ${culprit.pass} has ended: its output is invalid, or a later pass mishandles it.`;
    return { kind: failure.isInPass ? 'pass' : 'unknown', evidence: [evidence], operandPasses: [] };
  }
  const source = await plan.checkSource?.(experiments);
  const ofSource = source?.evidence ?? [
    'The source was not checked for undefined behaviour, which looks just like a bug of a pass.',
  ];
  const reports = source?.found ? [source.found, ...(source.others ?? [])] : [];
  const isOutside = source?.found && outsideOf(culprit);
  // A bad memory access may have its effect anywhere. Other undefined behaviour is exploited where it stands.
  const related = reports.find(
    ({ tool, location }) => tool === 'AddressSanitizer' || !location || !isOutside?.(location),
  );
  const report = related ?? reports[0];
  if (!report) return causeInCompiler(found, source, ofSource, bisection);
  const cause = { kind: 'source', undefinedBehaviour: report, operandPasses: [] } as const;
  if (related) return { ...cause, evidence: [describeFinding(report), ...ofSource] };
  const rest = await causeInCompiler(found, source, [], bisection);
  const caveat =
    'That is outside the code that the pass changed, so it need not be the cause. Fix it, and bisect again.';
  return { ...rest, ...cause, mayBeUnrelated: true, evidence: [describeFinding(report), caveat, ...rest.evidence] };
}

/** `ofSource` is the evidence of the checks of the source, which comes last. */
async function causeInCompiler(
  found: Found,
  source: SourceCheck | undefined,
  ofSource: readonly string[],
  bisection: Bisection,
): Promise<Cause> {
  const { limited, culprit, failure } = found;
  const output = await limited.checkOutput?.((side) => moduleBeside(failure, side));
  const ofOutput = output?.evidence ?? [
    "The pass's output was not run by another route, so a later pass may be what mishandles it.",
  ];
  if (output?.output === 'right') {
    const result = output.later && (await bisection.findLater(found, output.later));
    const later = result && !('reason' in result) ? result : undefined;
    const ofSearch =
      result &&
      ('reason' in result
        ? `A search of the later passes names none: ${result.message}.`
        : `Of the later passes, the first bad one is ${describeCulprit(result.culprit)}.`);
    return {
      kind: later || !output.mayBeLuck ? 'later' : 'unknown',
      evidence: [...ofOutput, ...(ofSearch ? [ofSearch] : []), ...ofSource],
      later,
      operandPasses: [],
    };
  }
  const [run] = culprit.runs;
  const earlier =
    run && limited.onlyExposes ? operandPasses(run, limited.onlyExposes).slice(0, MOST_OPERAND_PASSES) : [];
  const ofEarlier = earlier.map(
    ({ pass, lines }) =>
      `${pass.name} (pass ${pass.index}) made or changed ${lines
        .slice(0, MOST_OPERAND_LINES)
        .map((line) => `\`${line}\``)
        .join(', ')}${lines.length > MOST_OPERAND_LINES ? ` and ${lines.length - MOST_OPERAND_LINES} more` : ''}.`,
  );
  if (earlier.length > 0)
    ofEarlier.unshift(
      'The change only acts on what its operands claim, as a fold to poison does, so a pass that made them may be at fault. An undef may also come from a variable that the source never sets.',
    );
  const isThePass = source?.isClean && output?.output !== 'unknown' && earlier.length === 0;
  return {
    kind: isThePass ? 'pass' : 'unknown',
    fixingFlag: source?.fixingFlag,
    evidence: [...ofOutput, ...ofEarlier, ...ofSource],
    operandPasses: earlier,
  };
}

async function findRewrite({ limited, culprit }: Found, bisection: Bisection): Promise<FoundRewrite | undefined> {
  const rewrite = await limited.findRewrite?.(culprit.pass);
  if (!rewrite) return undefined;
  const { counter, count, logs } = rewrite;
  const a = await bisection.read(logs[0], `${counter} at ${count - 1}`);
  const b = await bisection.read(logs[1], `${counter} at ${count}`);
  const traces = new TracePair([a.trace, b.trace]);
  for (const { source, pass } of b.culprit.runs) {
    const pair = traces.functions.find(({ sources }) => sources[1] === source);
    const timeline = pair?.sources[0] && a.trace.timeline(pair.sources[0]);
    const same = timeline && logs[0].isTheRun && timeline.passes.findLast(logs[0].isTheRun);
    if (!pair || !timeline || !same) continue;
    const difference = differenceOf([timeline.stateAt(same.to), b.trace.timeline(source).stateAt(pass.to)]);
    if (difference.changes.length > 0)
      return { ...rewrite, compared: { traces, pair }, difference, at: `pass:${same.index}` };
  }
  return undefined;
}

const HEADLINES: Readonly<Record<Cause['kind'], string>> = {
  source: 'The source has undefined behaviour',
  later: 'The fault is later than the first pass that makes the test fail',
  pass: 'The evidence points at the pass',
  unknown: 'Whose fault it is was not settled',
};

function headlineOf({ kind, fixingFlag, mayBeUnrelated }: Cause): string {
  if (mayBeUnrelated) return 'The source has undefined behaviour, which may be unrelated to this failure';
  return HEADLINES[kind] + (fixingFlag ? `, but the test passes with ${fixingFlag}, so look at the source first` : '');
}

/** One sentence, for the stepper's first frame. */
export function causeSummary(cause: Cause): string {
  const found = cause.undefinedBehaviour;
  const where = found?.location
    ? ` at ${describeLocation({ ...found.location, file: basename(found.location.file) })}`
    : '';
  return `${headlineOf(cause)}${found && !cause.mayBeUnrelated ? `${where}: ${found.message}` : ''}.`;
}

/** The report begins with these lines if a sanitizer fired. */
export function undefinedBehaviourLines(
  { undefinedBehaviour: found, mayBeUnrelated }: Cause,
  sources: SourceFiles,
): Line[] {
  if (!found) return [];
  const { location, message } = found;
  const text = location && sources.of(location).lines[location.line - 1]?.trim();
  const place = location ? [span(`${describePlace(location)}: `, 'label')] : [];
  return [
    [
      ...place,
      strong(mayBeUnrelated ? 'undefined behaviour, outside the changed code: ' : 'undefined behaviour: '),
      span(message),
    ],
    ...(text ? [[span(`  ${text}`)]] : []),
    [],
  ];
}

export const causeLines = (cause: Cause): Line[] => [
  [],
  [strong(`${headlineOf(cause)}.`)],
  ...cause.evidence.map((text) => [span(`- ${text}`)]),
];

export function rewriteLines(
  { counter, name, count, total, option, compared, difference }: FoundRewrite,
  withDiff: boolean,
): Line[] {
  const title = [
    strong(`Rewrite ${count} of ${total} of the counter ${counter}${name ? `, ${name},` : ''}`),
    span(` is the first bad one, in ${readableName(compared.pair.name)} `),
    dim(`(${option})`),
  ];
  return [[], title, ...(withDiff ? differenceLines(difference) : [])];
}

export const causeFields = ({
  kind,
  mayBeUnrelated,
  evidence,
  undefinedBehaviour: found,
  later,
  operandPasses: earlier,
}: Cause): object => ({
  kind,
  evidence,
  mayBeUnrelated,
  location: found?.location && { file: found.location.file, line: found.location.line, column: found.location.column },
  later: later && resultFields(later),
  earlier:
    earlier.length > 0 ? earlier.map(({ pass, lines }) => ({ pass: pass.name, index: pass.index, lines })) : undefined,
});

export const rewriteFields = ({ counter, name, count, total, option, difference }: FoundRewrite): object => ({
  counter,
  name,
  count,
  total,
  option,
  changes: printDifference(difference),
});

export interface Conclusion {
  /** The first bad pass. */
  readonly first: Found;
  /** The pass to look at and to report: a later one, if the output of the first is still right. */
  readonly shown: Found;
  /** Undefined under `--quick`. */
  readonly cause: Cause | undefined;
  readonly rewrite: FoundRewrite | undefined;
}

export async function conclude(
  first: Found,
  plan: BisectPlan,
  bisection: Bisection,
  isQuick: boolean,
): Promise<Conclusion> {
  if (isQuick) return { first, shown: first, cause: undefined, rewrite: undefined };
  const cause = await findCause(first, plan, bisection);
  const shown = cause.later ?? first;
  return { first, shown, cause, rewrite: await findRewrite(shown, bisection) };
}
