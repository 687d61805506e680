import { type ArrayChange, diffArrays } from 'diff';
import type { State } from '../ir/state.js';
import type { Range } from '../ir/syntax.js';
import { type Line, type Span, textOf } from './span.js';

/** Past this many differing words, two lines are simply different. */
const MAX_EDITS = 200;
/** If fewer of the words stay, marks would cover most of both lines and point at nothing. */
const MIN_SHARE_KEPT = 0.5;

/** The key of all dimmed text, which is never a change. */
const ASIDE = '\0';

interface Word {
  readonly span: Span;
  readonly row: number;
  /** Names are compared by id, so that renumbering marks no word. */
  readonly key: string;
  readonly isNoise: boolean;
}

/** The stretches of a row of the state's code that its language calls noise. */
export const noiseIn = (row: string, { syntax, traits }: State): readonly Range[] =>
  syntax.noise?.(row, traits.language) ?? [];

/** The words of one span, each with its key. */
function split(span: Span): [Span, string][] {
  if (span.id !== undefined) return [[span, `\0${span.id}`]];
  if (span.tone === 'dim') return [[span, ASIDE]];
  return (span.text.match(/[\w.$@-]+|\s+|./gsu) ?? []).map((text) => [{ ...span, text }, text]);
}

function wordsOf(rows: readonly Span[][], state: State | undefined): Word[] {
  return rows.flatMap((spans, row) => {
    const noise = state ? noiseIn(textOf(spans), state) : [];
    let offset = 0;
    return spans.flatMap(split).map(([span, key]): Word => {
      const isNoise = noise.some(({ start, end }) => start <= offset && offset < end);
      offset += span.text.length;
      return { span, row, key, isNoise };
    });
  });
}

/** What differs in one version: which of its words, and before which of them the other version has more. */
interface Differences {
  readonly changed: boolean[];
  readonly gaps: Set<number>;
}

type Side = 'added' | 'removed';

function differencesOf(runs: readonly ArrayChange<string>[], side: Side, other: Side): Differences {
  const [changed, gaps]: [boolean[], Set<number>] = [[], new Set()];
  runs.forEach((run, at) => {
    if (!run[other]) for (const _ of run.value) changed.push(run[side]);
    else if (!runs[at - 1]?.[side] && !runs[at + 1]?.[side] && run.value.some((key) => key !== ASIDE && key.trim()))
      gaps.add(changed.length);
  });
  return { changed, gaps };
}

/** It prints nothing, but shows where to look in a line that has only lost or gained words. */
const GAP: Span = { text: '', inverse: true };

function regroup(words: readonly Word[], { changed, gaps }: Differences, rowCount: number): Span[][] {
  const rows = Array.from({ length: rowCount }, (): Span[] => []);
  if (gaps.has(0)) rows[0]?.push(GAP);
  words.forEach(({ span, row }, at) => {
    const isEdge = span.text.trim() === '' && !(changed[at - 1] && changed[at + 1]);
    rows[row].push(changed[at] && !isEdge && span.tone !== 'dim' ? { ...span, inverse: true } : span);
    if (gaps.has(at + 1)) rows[row].push(GAP);
  });
  return rows;
}

/** Whether a word counts towards similarity. Spaces, punctuation, dimmed comments and noise do not. */
const counts = ({ span, isNoise }: Word): boolean =>
  !isNoise && span.tone !== 'dim' && (span.id !== undefined || /[\p{L}\p{N}]/u.test(span.text));

/**
 * Marks the words that only one version has, provided that most words are shared. Where noise will be left out, `state`
 * tells it from the rest: a change that is only in noise is then always marked, and so stays in view.
 */
export function markChangedWords(before: Span[][], after: Span[][], state?: State): [Span[][], Span[][]] {
  const [olds, news] = [wordsOf(before, state), wordsOf(after, state)];
  const runs = diffArrays(
    olds.map(({ key }) => key),
    news.map(({ key }) => key),
    { maxEditLength: MAX_EDITS },
  );
  if (!runs) return [before, after];
  const [removed, added] = [differencesOf(runs, 'removed', 'added'), differencesOf(runs, 'added', 'removed')];
  const changed = [
    ...removed.changed.filter((_, at) => counts(olds[at])),
    ...added.changed.filter((_, at) => counts(news[at])),
  ];
  if (changed.filter((isChanged) => !isChanged).length < changed.length * MIN_SHARE_KEPT) return [before, after];
  return [regroup(olds, removed, before.length), regroup(news, added, after.length)];
}

/** Where the marked words of a line are. */
export function changedRanges(line: Line): Range[] {
  const ranges: Range[] = [];
  let start = 0;
  for (const { text, inverse } of line) {
    if (inverse) ranges.push({ start, end: start + text.length });
    start += text.length;
  }
  return ranges;
}
