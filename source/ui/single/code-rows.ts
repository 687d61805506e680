/** The listing as rows of highlighted code, and the widths of the margins beside it. */

import { hasRole, Role } from '../../ir/body.js';
import { SIGNATURE_ID } from '../../ir/names.js';
import { spell } from '../../ir/print.js';
import { piecesOf } from '../../ir/regions.js';
import { nameOf } from '../../ir/state.js';
import type { Change } from '../../queries/diff.js';
import { describeBlock } from '../../queries/nesting.js';
import { codeRows } from '../../text/code.js';
import { count } from '../../text/describe.js';
import { dim, inTone, type Line, type Span, span, strong } from '../../text/span.js';
import { markChangedWords } from '../../text/words.js';
import { type CodeRow, type Fit, fittedRows, selectedRows, unchangedRows, versionRows } from '../shared/code-row.js';
import { glyphsOf, MARKS } from '../shared/fit.js';
import { mainArea } from '../shared/layout.js';
import { FIRST_ROW, type List, lazyList, type ShownRow, shownRows } from '../shared/scroll.js';
import { cached } from '../shared/view.js';
import { changesIn, contentsOf, shownState } from './contents.js';
import { changesPiece } from './inline-listing.js';
import { type ListingItem, levelOf } from './listing.js';
import { sideBySideRows } from './side-by-side-rows.js';
import type { SingleState } from './state.js';

const STYLE = { highlight: true, implied: true };

/** Like a hunk header, a fold names the block of the next line, if it hides that block's label. */
function foldRow(state: SingleState, item: number, { length }: NonNullable<ListingItem['fold']>): Span[] {
  const { listing } = contentsOf(state);
  const node = listing.blockAt(item + 1);
  const hidesLabel = item + 1 < listing.length && node >= 0 && listing.firstOf(node) === item;
  const label = hidesLabel
    ? [dim(', then in '), span(`${describeBlock(listing.state, listing.state.order[node])}:`, 'label')]
    : [];
  return [dim(`${glyphsOf(state.look).fold} ${length} unchanged lines`), ...label];
}

function regionRow(state: SingleState, item: ListingItem, length: number): Span[] {
  const changes = changesIn(contentsOf(state).foldedChanges, item);
  const changed = changes > 0 ? [dim(', '), span(count(changes, 'change'), 'changed')] : [];
  return [dim(`${glyphsOf(state.look).fold} ${count(length, 'line')}`), ...changed];
}

/** The rows of a changed line: as it was, for an old line of the inline view, or else as it is. */
function changedRows(state: SingleState, { body, before: isOld, piece = 0 }: ListingItem, change: Change): CodeRow[] {
  const { diff, printer } = contentsOf(state);
  const [before, after] = [change.before, change.after].map((each) => each && piecesOf(each)[piece]);
  if (!before) return versionRows(codeRows(body, diff.to, STYLE), [], diff.to);
  // Details, such as what an attribute group holds, are spelled out only where both versions are shown.
  const [old, fresh] = state.inline
    ? [printer.oldBody(before, after), after && printer.newBody(after, before)]
    : [before, body];
  const removed = codeRows(old, diff.from, { ...STYLE, naming: printer.old }).map((row) => inTone(row, 'removed'));
  const [olds, news] = fresh ? markChangedWords(removed, codeRows(fresh, diff.to, STYLE), diff.to) : [removed, []];
  if (isOld) return versionRows(olds, news, diff.from);
  const inOneTone = (each: Span): Span => (each.inverse ? { ...each, tone: 'changed' } : each);
  return versionRows(
    news.map((row) => row.map(inOneTone)),
    olds,
    diff.to,
  );
}

/** The name that the first row of a line needs and does not print: the function's, or that of a value in use. */
function missingName(state: SingleState, { id, body, instruction, piece }: ListingItem): Span[] {
  const { timeline, step } = state;
  const shown = shownState(state);
  if (piece) return [];
  if (id === SIGNATURE_ID) return shown.signature.named ? [] : [strong(timeline.name), span(' ')];
  const hidesName = instruction && !hasRole(body, Role.Definition) && nameOf(shown, id) !== undefined;
  return hidesName && timeline.touches.isUsed(id, step)
    ? [{ text: spell(shown, id), tone: 'dim', id }, dim(' = ')]
    : [];
}

/** One item of the listing as highlighted code, indented but not fitted to a width. */
function itemRows(state: SingleState, index: number): CodeRow[] {
  const { listing, changeOf } = contentsOf(state);
  const item = listing.at(index);
  const { id, body, before, fold } = item;
  const indent = levelOf(item) > 0 ? [span('  '.repeat(levelOf(item)))] : [];
  if (fold) {
    const row = fold.region ? [...indent, ...regionRow(state, item, fold.length)] : foldRow(state, index, fold);
    return unchangedRows([row], listing.state);
  }
  const change = before ?? changeOf.get(id);
  const rows =
    change && (before || change.kind === 'added' || change.kind === 'updated')
      ? changedRows(state, item, change)
      : unchangedRows(codeRows(body, listing.state, STYLE), listing.state);
  return rows.map((row, at) => ({
    ...row,
    line: [...indent, ...(at === 0 ? missingName(state, item) : []), ...row.line],
  }));
}

/** The sign in an item's margin, if the diff changes it. */
export function markOf(state: SingleState, item: ListingItem): Span | undefined {
  const { changeOf, foldedChanges } = contentsOf(state);
  const { id, piece, before, fold } = item;
  if (fold) return changesIn(foldedChanges, item) > 0 ? MARKS.updated : undefined;
  if (before) return MARKS.removed;
  const change = changeOf.get(id);
  return change && (!piece || changesPiece(change, piece)) ? MARKS[change.kind] : undefined;
}

/** A change mark, the cursor and a space. */
const GUTTER_WIDTH = 3;
/** In a narrower pane the optional margins would leave too little of the code. */
const MARGINS_FROM_WIDTH = 30;
/** Most pass names fit in 20 columns; the code keeps three quarters of the pane. */
const BLAME = { maxWidth: 20, share: 1 / 4 };
/** More than six parallel arrows cannot be followed by eye. A pane of 80 columns gets five. */
const LANES = { max: 6, columnsEach: 15 };

/** The width of the main pane at which its margins are whole and most lines fit. */
export const wantedMainWidth = ({ extent, blame, arrows }: SingleState): number =>
  GUTTER_WIDTH + extent.width + (blame ? BLAME.maxWidth : 0) + (arrows ? LANES.max + 1 : 0);

interface Margins {
  readonly blame: number;
  readonly lanes: number;
  readonly code: number;
}

/** How the width of the main pane is divided among the blame margin, the lanes of jump arrows and the code. */
export function marginsOf(state: SingleState, width = mainArea(state).width): Margins {
  const hasMargins = width >= MARGINS_FROM_WIDTH;
  const blame = state.blame && hasMargins ? Math.min(BLAME.maxWidth, Math.floor(width * BLAME.share)) : 0;
  const lanes = state.arrows && hasMargins ? Math.min(LANES.max, Math.floor(width / LANES.columnsEach)) : 0;
  return { blame, lanes, code: width - GUTTER_WIDTH - blame - (lanes > 0 ? lanes + 1 : 0) };
}

const fitOf = ({ look, wrap }: SingleState, width: number): Fit => ({ width, look, wrap });

const listAt = cached(
  (state: SingleState, width: number) => [contentsOf(state).listing, state.inline, state.wrap, state.look, width],
  (state, width): List =>
    lazyList(contentsOf(state).listing.length, (item) =>
      state.sideBySide
        ? sideBySideRows(state, item, width)
        : itemRows(state, item).flatMap((row) => fittedRows(row, fitOf(state, width))),
    ),
);

/** The listing as rows of highlighted code, without margins, and with no line selected. */
export const codeList = (state: SingleState): List => listAt(state, marginsOf(state).code);

/** The rows of the listing in a pane of this width, counted no further than `most`. */
export function codeHeight(state: SingleState, width: number, most: number): number {
  if (contentsOf(state).listing.length >= most) return most;
  return shownRows(listAt(state, marginsOf(state, width).code), FIRST_ROW, most).length;
}

/** The rows that are on screen. Those of the cursor's line have their noise. */
export function shownCode(state: SingleState, height: number): ShownRow[] {
  const { top, cursor, operand } = state;
  const fit = fitOf(state, marginsOf(state).code);
  let selected: Line[] | undefined;
  return shownRows(codeList(state), top, height).map((shown) => {
    if (shown.item !== cursor.item || state.sideBySide) return shown;
    selected ??= itemRows(state, cursor.item).flatMap((row) => selectedRows(row, fit, operand));
    return { ...shown, line: selected[shown.row] };
  });
}
