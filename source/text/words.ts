import { diffArrays } from 'diff';
import type { Range } from '../ir/syntax.js';
import type { Line, Span } from './span.js';

/** Past this many differing words, two lines are simply different. */
const MAX_EDITS = 200;
/** If fewer of the words stay, marks would cover most of both lines and point at nothing. */
const MIN_SHARE_KEPT = 0.5;

interface Word {
  readonly span: Span;
  readonly row: number;
  /** Names are compared by id, so that renumbering marks no word. */
  readonly key: string;
}

function wordsOf(rows: readonly Span[][]): Word[] {
  return rows.flatMap((spans, row) =>
    spans.flatMap((span): Word[] => {
      if (span.id !== undefined) return [{ span, row, key: `\0${span.id}` }];
      if (span.tone === 'dim') return [{ span, row, key: '\0' }];
      return (span.text.match(/[\w.$@-]+|\s+|./gsu) ?? []).map((text) => ({ span: { ...span, text }, row, key: text }));
    }),
  );
}

function regroup(words: readonly Word[], changed: readonly boolean[], rowCount: number): Span[][] {
  const rows = Array.from({ length: rowCount }, (): Span[] => []);
  words.forEach(({ span, row }, at) => {
    const isEdge = span.text.trim() === '' && !(changed[at - 1] && changed[at + 1]);
    rows[row].push(changed[at] && !isEdge && span.tone !== 'dim' ? { ...span, inverse: true } : span);
  });
  return rows;
}

/** Whether a word counts towards similarity. Spaces, punctuation and dimmed comments do not. */
const counts = ({ span }: Word): boolean =>
  span.tone !== 'dim' && (span.id !== undefined || /[\p{L}\p{N}]/u.test(span.text));

/** Marks the words that only one version has, provided that most words are shared. */
export function markChangedWords(before: Span[][], after: Span[][]): [Span[][], Span[][]] {
  const [olds, news] = [wordsOf(before), wordsOf(after)];
  const runs = diffArrays(
    olds.map(({ key }) => key),
    news.map(({ key }) => key),
    { maxEditLength: MAX_EDITS },
  );
  if (!runs) return [before, after];
  const flags = (side: 'added' | 'removed', other: 'added' | 'removed'): boolean[] =>
    runs.flatMap((run) => (run[other] ? [] : run.value.map(() => run[side])));
  const [removed, added] = [flags('removed', 'added'), flags('added', 'removed')];
  const changed = [...removed.filter((_, at) => counts(olds[at])), ...added.filter((_, at) => counts(news[at]))];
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
