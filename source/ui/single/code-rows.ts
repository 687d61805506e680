/** The listing as rows of highlighted code, and the widths of the margins beside it. */

import { type Body, hasRole, Role } from '../../ir/body.js';
import { SIGNATURE_ID } from '../../ir/names.js';
import { spell } from '../../ir/print.js';
import { piecesOf } from '../../ir/regions.js';
import { nameOf } from '../../ir/state.js';
import type { Change } from '../../queries/diff.js';
import { describeBlock } from '../../queries/nesting.js';
import { codeRows } from '../../text/code.js';
import { count } from '../../text/describe.js';
import { dim, inTone, type Span, span, strong } from '../../text/span.js';
import { markChangedWords } from '../../text/words.js';
import { glyphsOf, MARKS, wrapCode } from '../shared/fit.js';
import { mainArea } from '../shared/layout.js';
import { type List, lazyList } from '../shared/scroll.js';
import { cached } from '../shared/view.js';
import { changesIn, contentsOf } from './contents.js';
import { changesPiece } from './inline-listing.js';
import { type ListingItem, levelOf } from './listing.js';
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

/** The old rows of a change, and the new ones, which a removed line does not have. */
function versionsOf(state: SingleState, change: Change, piece: number): [Span[][], Span[][]] {
  const [before, after] = [change.before, change.after].map((body) => body && piecesOf(body)[piece]);
  const { diff, printer } = contentsOf(state);
  const olds = codeRows(printer.oldBody(before as Body, after), diff.from, { ...STYLE, naming: printer.old }).map(
    (row) => inTone(row, 'removed'),
  );
  return after ? markChangedWords(olds, codeRows(printer.newBody(after, before as Body), diff.to, STYLE)) : [olds, []];
}

/** One item of the listing as highlighted code, indented but not wrapped. */
function itemRows(state: SingleState, item: number): Span[][] {
  const { listing, changeOf } = contentsOf(state);
  const { timeline } = state;
  const line = listing.at(item);
  const { id, body, instruction, before, fold, piece = 0 } = line;
  const indented = (row: Span[]): Span[] => (levelOf(line) > 0 ? [span('  '.repeat(levelOf(line))), ...row] : row);
  if (fold?.region) return [indented(regionRow(state, line, fold.length))];
  if (fold) return [foldRow(state, item, fold)];
  const change = before ?? (state.inline ? changeOf.get(id) : undefined);
  const hasOldVersion = change?.before && piecesOf(change.before)[piece] && (before || change.kind === 'updated');
  const rows = hasOldVersion ? versionsOf(state, change, piece)[before ? 0 : 1] : codeRows(body, listing.state, STYLE);
  if (id === SIGNATURE_ID && piece === 0 && !listing.state.signature.named)
    rows[0].unshift(strong(timeline.name), span(' '));
  const hidesName =
    instruction && piece === 0 && !hasRole(body, Role.Definition) && nameOf(listing.state, id) !== undefined;
  if (hidesName && timeline.touches.isUsed(id, state.step))
    rows[0].unshift({ text: spell(listing.state, id), tone: 'dim', id }, dim(' = '));
  return rows.map(indented);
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

/** How the width of the main pane is divided among the blame margin, the lanes of jump arrows and the code. */
export function marginsOf(state: SingleState): { blame: number; lanes: number; code: number } {
  const { width } = mainArea(state);
  const hasMargins = width >= MARGINS_FROM_WIDTH;
  const blame = state.blame && hasMargins ? Math.min(BLAME.maxWidth, Math.floor(width * BLAME.share)) : 0;
  const lanes = state.arrows && hasMargins ? Math.min(LANES.max, Math.floor(width / LANES.columnsEach)) : 0;
  return { blame, lanes, code: width - GUTTER_WIDTH - blame - (lanes > 0 ? lanes + 1 : 0) };
}

/** The listing as rows of highlighted code, without margins. */
export const codeList = cached(
  (state: SingleState) => [contentsOf(state).listing, state.wrap && marginsOf(state).code, state.look],
  (state): List => {
    const { listing } = contentsOf(state);
    const width = marginsOf(state).code;
    return lazyList(listing.length, (item) => {
      const lines = itemRows(state, item);
      return state.wrap ? lines.flatMap((line) => wrapCode(line, width, state.look)) : lines;
    });
  },
);
