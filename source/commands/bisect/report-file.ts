/** `report.md`: what `bisect` found, as a bug report in Markdown. */

import type { ReportFacts } from '../../drive/bisect/replayer.js';
import type { Repro } from '../../drive/bisect/repro.js';
import type { Command } from '../../drive/command.js';
import { ChangePrinter } from '../../text/changes.js';
import { differenceLines } from '../../text/comparison.js';
import { shellQuote } from '../../text/shell-quote.js';
import { type Line, textOf } from '../../text/span.js';
import { visible } from '../../text/visible.js';
import { type Conclusion, causeSummary } from './cause.js';
import { describeCulprit, describeResult, limitations } from './report.js';

/** GitHub takes 65,536 characters in an issue. A module and a diff of this size each leave room for the rest. */
const MOST_PASTED = { lines: 300, characters: 24_000 };

export interface ReportInput {
  readonly conclusion: Conclusion;
  /** The user's command, or the source file whose command was looked up. */
  readonly words: readonly string[];
  readonly facts: ReportFacts | undefined;
  /** With the name of the module's file. */
  readonly repro: (Repro & { readonly file: string }) | undefined;
  /** What is known of the reproducer. */
  readonly note: string;
}

export const commandLine = (words: readonly string[]): string => words.map(shellQuote).join(' ');

export function lineOf({ program, args, env = {} }: Command): string {
  const set = Object.entries(env).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${shellQuote(value)}`,
  );
  return [...set, commandLine([program, ...args])].join(' ');
}

/** A run of backticks that is longer than any in the text. */
const ticksFor = (text: string, least: number): string =>
  '`'.repeat((text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length + 1), least));

export function fenced(text: string, language: string = 'text'): string {
  const safe = text.trimEnd().replace(/[^\n\t]+/g, (part) => visible(part, false));
  const fence = ticksFor(safe, 3);
  return `${fence}${language}\n${safe}\n${fence}`;
}

/** A sentence that may quote the compiler. What Markdown would act on is escaped, and `@f` notifies nobody. */
export const prose = (text: string): string =>
  visible(text, false)
    .split(/(`[^`]+`)/)
    .map((part, at) =>
      at % 2 === 1
        ? part
        : part.replace(/[\\`*[\]<>&|~#]|(?<![a-z\d])_|_(?![a-z\d])/gi, '\\$&').replace(/@(?=\w)/g, '@<!---->'),
    )
    .join('');

const isShort = (text: string): boolean =>
  text.length <= MOST_PASTED.characters && text.split('\n').length <= MOST_PASTED.lines;

const LANGUAGES: Readonly<Record<string, string>> = { ll: 'llvm', mir: 'yaml', mlir: 'mlir', i: 'c', ii: 'cpp' };

const pasted = (name: string, text: string): string[] =>
  isShort(text)
    ? [`\`${name}\`:`, fenced(text, LANGUAGES[name.replace(/.*\./, '')])]
    : [`\`${name}\` is too long to paste, and is attached.`];

function diffBlock(lines: Iterable<Line>): string[] {
  const all = [...lines].map(textOf);
  let room = MOST_PASTED.characters;
  const kept = all.slice(0, MOST_PASTED.lines).filter(({ length }) => {
    room -= length + 1;
    return room >= 0;
  });
  const rest = all.length - kept.length;
  return [fenced(kept.join('\n'), 'diff'), ...(rest > 0 ? [`The other ${rest} lines of the diff are left out.`] : [])];
}

function results({ first: { trials, trial } }: Conclusion): string[] {
  const { test } = trials.criterion;
  const expected = test === undefined ? ['The compile succeeds.'] : ['This test passes:', fenced(test, 'sh')];
  return [
    '## Expected result',
    ...expected,
    '## Actual result',
    prose(`${describeResult(trial).replace(/^t/, 'T')}.`),
    ...(trial.output.length > 0 ? [fenced(trial.output.join('\n').slice(0, MOST_PASTED.characters / 4))] : []),
  ];
}

function passes({ first, shown, cause }: Conclusion): string[] {
  const named = [...new Set([first, shown])].flatMap((found) => [
    `${found === first ? 'The first bad pass is' : 'Of what follows it, the first bad pass is'} ${describeCulprit(found.culprit)} (${found.limited.description}).`,
    ...found.notes,
    ...limitations(found),
  ]);
  const evidence = cause?.evidence.map((text) => `- ${prose(text)}`).join('\n');
  const why = cause ? [prose(causeSummary(cause)), evidence as string] : ['The cause was not searched for.'];
  return ['## Pass', ...named.map(prose), '## Cause', ...why];
}

function change({ shown, rewrite }: Conclusion): string[] {
  if (rewrite) {
    const { count, total, counter, option, difference } = rewrite;
    const which = `Rewrite ${count} of ${total} of the counter ${counter} is the first bad one (\`${option}\`).`;
    return ['## Change', prose(which), ...diffBlock(differenceLines(difference))];
  }
  const [run] = shown.culprit.runs;
  if (!run || run.diff.changes.length === 0) return [];
  const where = prose(`In ${run.source.name}, in the full compile:`);
  return ['## Change', where, ...diffBlock(new ChangePrinter(run.diff, false).lines())];
}

function reproducer({ facts, repro, note }: ReportInput): string[] {
  const { good, bad } = facts?.commands ?? {};
  const pair = good && bad && fenced(`# good\n${lineOf(good)}\n# bad\n${lineOf(bad)}`, 'sh');
  return [
    '## Reproducer',
    ...(repro?.command ? [fenced(commandLine([...repro.command, repro.file]), 'sh')] : []),
    ...(repro ? [prose(note), ...pasted(repro.file, repro.module.text)] : []),
    ...(pair
      ? [`These two compiles differ only in the pass${facts?.files ? '' : ". They need the reporter's sources"}:`, pair]
      : []),
    ...(repro || pair ? [] : [prose(note)]),
    ...(facts?.files ?? []).flatMap(({ name, text }) => pasted(name, text)),
  ];
}

export function reportText(input: ReportInput): string {
  const { conclusion, words, facts, repro } = input;
  const { culprit, trial } = conclusion.shown;
  const symptom = !trial.isOfCompile ? 'Wrong result after' : trial.isTimedOut ? 'Hang with' : 'Compile fails with';
  const target = /^\s*target triple = "(.*)"/m.exec(repro?.module.text ?? '')?.[1] ?? facts?.target;
  const sections = [
    `# ${prose(`${symptom} ${describeCulprit(culprit)}`)}`,
    ...(conclusion.cause?.kind === 'source' && !conclusion.cause.mayBeUnrelated
      ? ['**A sanitizer found undefined behaviour in the source, so this is probably no bug of the compiler.**']
      : []),
    '## Version',
    facts?.version ? fenced(facts.version) : 'The compiler did not print its version.',
    ...(target && !facts?.version.includes(`Target: ${target}`) ? [prose(`Target: ${target}`)] : []),
    '## Command',
    fenced(commandLine(words), 'sh'),
    ...results(conclusion),
    ...passes(conclusion),
    ...change(conclusion),
    ...reproducer(input),
  ];
  return `${sections.join('\n\n')}\n`;
}
