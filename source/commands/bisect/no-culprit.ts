/** What `bisect` prints when it names no pass. */
import type { Finding, TrialResult, Verdict } from '../../drive/bisect/search.js';
import type { Trials } from '../../drive/bisect/trials.js';
import { count } from '../../text/describe.js';
import { shellQuote } from '../../text/shell-quote.js';
import { span, strong } from '../../text/span.js';
import { readableName } from '../../trace/demangle.js';
import type { Output } from '../output.js';
import { describeResult, quoted, whatIsTested } from './report.js';

const MOST_SUSPECTS = 10;

/** Why `bisect` names no pass. */
export interface NoCulprit {
  readonly reason: 'always-good' | 'always-bad' | 'reversed' | 'compile-fails' | 'cannot-tell' | 'flaky';
  readonly message: string;
  /** The suspect passes, or what the failing program printed. */
  readonly details: readonly string[];
  readonly trials: number;
}

const VERDICT_WORDS: Readonly<Record<Verdict, string>> = { good: 'passed', bad: 'failed', unknown: 'could not tell' };

function suspects(trials: Trials, from: number, to: number): string[] {
  const shown = Array.from({ length: Math.min(to - from + 1, MOST_SUSPECTS) }, (_, at) => trials.limitInJob(from + at));
  const lines = shown.map(
    ({ limit, passes }) => `(${limit}) ${passes[limit - 1].text.replace(/(?<=[ (])_[\w$.]+/g, readableName)}`,
  );
  return to - from >= MOST_SUSPECTS ? [...lines, `and ${to - from + 1 - MOST_SUSPECTS} more`] : lines;
}

/** The commonest reasons for a test that always fails. */
const aboutTest = ({ isOfCompile, failure }: TrialResult): string[] =>
  isOfCompile
    ? []
    : [
        /status 12[67]$/.test(failure ?? '')
          ? 'That is the status of a program that the shell cannot find or run.'
          : 'Check that the test runs what the command writes, and that it passes at -O0.',
      ];

const failedEarly = ({ failedEarly: job }: Trials, { failure }: TrialResult): string | undefined =>
  job && `the compile of ${job.label} ${failure} before any optional pass had run, so none of them is at fault`;

export const whyNoCulprit = (
  finding: Exclude<Finding, { is: 'found' }>,
  trials: Trials,
  difference: string | undefined,
): NoCulprit => ({
  ...explain(finding, trials, difference),
  trials: trials.count,
});

function explain(
  finding: Exclude<Finding, { is: 'found' }>,
  trials: Trials,
  difference: string | undefined,
): Omit<NoCulprit, 'trials'> {
  const what = whatIsTested(trials);
  const advice = (key: 'unskipped' | 'whyAlwaysGood'): string[] => [
    ...new Set(trials.jobs.flatMap((job) => job[key] ?? [])),
  ];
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
      return {
        reason: 'cannot-tell',
        message,
        details: [...undecided.output, ...(good === undefined ? advice('unskipped') : [])],
      };
    }
    const message = `it is one of these ${bad - good} passes, between which the trials could not tell (${why})`;
    return { reason: 'cannot-tell', message, details: suspects(trials, good + 1, bad) };
  }
  const none = trials.results.get(0) as TrialResult;
  if (finding.last !== 'good') {
    const message = failedEarly(trials, none) ?? `${describeResult(none)} even with every optional pass skipped`;
    return {
      reason: 'always-bad',
      message,
      details: [...none.output, ...(trials.failedEarly ? [] : [...aboutTest(none), ...advice('unskipped')])],
    };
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
      ? 'and also with none, so no pass breaks it'
      : `and with none it ${VERDICT_WORDS[finding.first]}`;
  const hint = trials.criterion.test === undefined ? ['To test the program, give --test.'] : [];
  return {
    reason: 'always-good',
    message: `${passes}, ${also}`,
    details: [
      ...hint,
      ...advice('whyAlwaysGood'),
      ...(difference ? [`The trials are compiled with ${difference}.`] : []),
    ],
  };
}

export const compileFails = (trials: Trials, whole: TrialResult): NoCulprit => ({
  reason: 'compile-fails',
  message:
    failedEarly(trials, whole) ??
    `the compile ${whole.failure}, so there is nothing to test; without --test, bisect looks for the pass that makes it fail`,
  details: whole.output,
  trials: trials.count,
});

export function writeNoCulprit(output: Output, { reason, message, details, trials }: NoCulprit, json: boolean): void {
  if (json) {
    output.json({
      function: null,
      pass: null,
      index: null,
      limit: null,
      trials,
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

/** The trials cannot be trusted if the test compiles their output again. */
export const undoneByTest = ({ rewrittenByTest, count: trials }: Trials): NoCulprit => ({
  reason: 'cannot-tell',
  message: `the test writes ${rewrittenByTest} again, so it may not have used the trials' output`,
  details: ['Make the test link and run without compiling that file.'],
  trials,
});
