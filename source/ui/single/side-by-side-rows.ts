/** A side-by-side listing as rows of text: the old code, a divider with the sign of the change, and the new code. */

import { SIGNATURE_ID } from '../../ir/names.js';
import { withDetails } from '../../ir/print.js';
import type { State } from '../../ir/state.js';
import { codeRows } from '../../text/code.js';
import { count } from '../../text/describe.js';
import { dim, inTone, type Line, type Span, span, strong, type Tone } from '../../text/span.js';
import { markChangedWords } from '../../text/words.js';
import { DOWN, fitLine, glyphsOf, MARKS, UP, wrap } from '../shared/fit.js';
import { withoutNoise } from '../shared/noise.js';
import { changesIn, contentsOf } from './contents.js';
import { changesPiece } from './inline-listing.js';
import { type ListingItem, levelOf } from './listing.js';
import type { SideBySideItem } from './side-by-side-listing.js';
import type { SingleState } from './state.js';

const STYLE = { highlight: true, implied: true };

/** Holds the place of the right side's cursor, which is drawn later. */
export const CURSOR_SLOT: Span = span(' ');

const MOVED_AWAY = span('<', 'changed');
const NO_MARK = span(' ');

/** The divider, a sign and the cursor. */
export const MIDDLE_WIDTH = 3;

/** Deep regions are indented by no more than this share of a side, to leave room for their code. */
const MAX_INDENT_SHARE = 1 / 3;

export const leftWidthOf = (width: number): number => Math.max(0, Math.floor((width - MIDDLE_WIDTH) / 2));

/** The signs of a row's two sides. */
export function marksOf(state: SingleState, item: SideBySideItem): [left: Span, right: Span] {
  const { changeOf, foldedChanges } = contentsOf(state);
  const { id, piece, fold, left, right, went } = item;
  if (fold?.range) return [NO_MARK, NO_MARK];
  const change = fold ? undefined : changeOf.get(id);
  const kind = change && (!piece || changesPiece(change, piece)) ? change.kind : undefined;
  // A line that only went along with its block or region is not a change itself.
  if (went && !change) return right ? [NO_MARK, dim(MARKS.moved.text)] : [dim(MOVED_AWAY.text), NO_MARK];
  if (!right) return [went ? MOVED_AWAY : MARKS.removed, NO_MARK];
  if (!left) return [NO_MARK, went ? MARKS[kind === 'updated' ? kind : 'moved'] : MARKS.added];
  // After a change of language, a row has two unrelated lines.
  if (!fold && left.id !== right.id) return [MARKS.removed, MARKS.added];
  if (changesIn(foldedChanges, item) > 0 || kind === 'updated' || kind === 'renamed')
    return [MARKS.updated, MARKS.updated];
  // A signature is added when the first dump is read, and stands beside an empty one.
  return [kind === 'moved' ? MOVED_AWAY : NO_MARK, kind ? MARKS[kind] : NO_MARK];
}

/** A line as the compiler printed it, with any details in which its other version differs. */
function codeOf(state: SingleState, line: ListingItem, other: ListingItem | undefined, of: State): Span[][] {
  const { id, body, fold, piece = 0 } = line;
  if (fold) return [[dim(`${glyphsOf(state.look).fold} ${count(fold.length, 'line')}`)]];
  const rows = codeRows(withDetails(body, other?.body), of, STYLE);
  if (id === SIGNATURE_ID && piece === 0 && !of.signature.named)
    rows[0].unshift(strong(state.timeline.name), span(' '));
  return rows;
}

/** The changed words of a rewritten line in its side's tone; or all of it, if too little stayed to mark words. */
function inChangedTone(rows: Span[][], hasMarks: boolean, tone: Tone): Span[][] {
  return rows.map((row) =>
    hasMarks ? row.map((each) => (each.inverse ? { ...each, tone } : each)) : inTone(row, tone),
  );
}

/** Why a line is on one side only, or in another block. */
function noteOf(state: SingleState, { id, piece, fold, right, went }: SideBySideItem): Span[] {
  const { changeOf, printer } = contentsOf(state);
  const change = fold || piece ? undefined : changeOf.get(id);
  if (change?.merge || (right && change?.from !== undefined)) return [printer.moveNote(change)];
  // The lines of a moved block or region have only their signs.
  return went && (change?.kind === 'moved' || change?.from !== undefined) ? [dim(`  (moved ${went})`)] : [];
}

/** The code of both sides, not yet indented or wrapped. */
function sidesOf(state: SingleState, item: SideBySideItem): [Span[][], Span[][]] {
  const { diff, changeOf } = contentsOf(state);
  const { id, piece = 0, fold, left, right, twin } = item;
  const change = fold ? undefined : changeOf.get(id);
  const isTranslated = diff.from.traits.language !== diff.to.traits.language;
  const isRewritten = !isTranslated && change?.kind === 'updated' && changesPiece(change, piece);
  const [old, fresh] = [left ?? twin, right ?? twin];
  let olds = old ? codeOf(state, old, isRewritten ? fresh : undefined, diff.from) : [];
  let news = fresh ? codeOf(state, fresh, isRewritten ? old : undefined, diff.to) : [];
  // Operands are counted in the new version, so those of another version cannot be selected.
  if (fresh && (isRewritten || isTranslated))
    olds = olds.map((row) => row.map((each) => ({ ...each, operand: undefined })));
  if (old && fresh && isRewritten) {
    [olds, news] = markChangedWords(olds, news, diff.to);
    const hasMarks = [...olds, ...news].some((row) => row.some(({ inverse }) => inverse));
    [olds, news] = [inChangedTone(olds, hasMarks, 'removed'), inChangedTone(news, hasMarks, 'added')];
  } else if (!old || !fresh) {
    [olds, news] = [inChangedTone(olds, false, 'removed'), inChangedTone(news, false, 'added')];
  }
  (right ? news : olds)[0].push(...noteOf(state, item));
  return [left ? olds : [], right ? news : []];
}

/** Both sides of an item in `width` columns, without the pane's margins. Each line wraps, and the sides stay level. */
export function sideBySideRows(state: SingleState, index: number, width: number): Line[] {
  const { look } = state;
  const { diff, listing } = contentsOf(state);
  const item: SideBySideItem = listing.at(index);
  const { fold, lines, wrapped } = glyphsOf(look);
  if (item.fold?.range) return [[dim(`${fold} ${item.fold.length} unchanged lines`)]];
  const sideWidth = leftWidthOf(width);
  const fitted = (row: Line | undefined, line: ListingItem | undefined, of: State): Line[] => {
    if (!row || !line) return [];
    const indent = ' '.repeat(Math.min(2 * levelOf(line), Math.floor(sideWidth * MAX_INDENT_SHARE)));
    const code = state.wrap ? row : withoutNoise(row, of);
    return wrap([span(indent), ...code], sideWidth, look, [dim(`${indent}${wrapped} `)]);
  };
  const [olds, news] = sidesOf(state, item);
  const [divider, mark] = [dim(lines[UP | DOWN]), marksOf(state, item)[1]];
  const rows: Line[] = [];
  for (let at = 0; at < Math.max(olds.length, news.length); at++) {
    const [lefts, rights] = [fitted(olds[at], item.left, diff.from), fitted(news[at], item.right, diff.to)];
    for (let row = 0; row < Math.max(lefts.length, rights.length); row++) {
      const middle = [divider, rows.length === 0 ? mark : NO_MARK, CURSOR_SLOT];
      rows.push([...fitLine(lefts[row] ?? [], sideWidth, look), ...middle, ...(rights[row] ?? [])]);
    }
  }
  return rows;
}
