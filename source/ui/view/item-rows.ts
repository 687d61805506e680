import { type Body, hasRole, Role } from '../../ir/body.js';
import { SIGNATURE_ID } from '../../ir/ids.js';
import { spell } from '../../ir/print.js';
import { piecesOf } from '../../ir/regions.js';
import { nameOf } from '../../ir/state.js';
import type { Change } from '../../queries/diff.js';
import { describeBlock } from '../../queries/nesting.js';
import { codeRows } from '../../text/code.js';
import { count } from '../../text/describe.js';
import { dim, type Span, span, strong } from '../../text/span.js';
import { markChangedWords } from '../../text/words.js';
import type { UiState } from '../state/ui-state.js';
import { glyphsOf } from './glyphs.js';
import { type ListingItem, levelOf } from './listing.js';
import { changesIn, stepViewOf } from './step-view.js';

const STYLE = { highlight: true, implied: true };

/** As in a hunk's header, it names the block that the next line is in, if the fold hides that block's label. */
function foldRow(state: UiState, item: number, { length }: NonNullable<ListingItem['fold']>): Span[] {
  const { listing } = stepViewOf(state);
  const node = listing.blockAt(item + 1);
  const hidesLabel = item + 1 < listing.length && node >= 0 && listing.firstOf(node) === item;
  const label = hidesLabel
    ? [dim(', then in '), span(`${describeBlock(listing.state, listing.state.order[node])}:`, 'label')]
    : [];
  return [dim(`${glyphsOf(state.look).fold} ${length} unchanged lines`), ...label];
}

function regionRow(state: UiState, item: ListingItem, length: number): Span[] {
  const changes = changesIn(stepViewOf(state).foldedChanges, item);
  const changed = changes > 0 ? [dim(', '), span(count(changes, 'change'), 'changed')] : [];
  return [dim(`${glyphsOf(state.look).fold} ${count(length, 'line')}`), ...changed];
}

/** The old rows of a change, and the new ones, which a removed line does not have. */
function versionsOf(state: UiState, change: Change, piece: number): [Span[][], Span[][]] {
  const [before, after] = [change.before, change.after].map((body) => body && piecesOf(body)[piece]);
  const { diff, printer } = stepViewOf(state);
  const olds = codeRows(printer.oldBody(before as Body, after), diff.from, { ...STYLE, naming: printer.old }).map(
    (row) => row.map((each): Span => (each.tone === 'dim' ? each : { ...each, tone: 'removed' })),
  );
  return after ? markChangedWords(olds, codeRows(printer.newBody(after, before as Body), diff.to, STYLE)) : [olds, []];
}

/** One item of the listing as highlighted code, indented but not wrapped. */
export function itemRows(state: UiState, item: number): Span[][] {
  const { listing, changeOf } = stepViewOf(state);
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
