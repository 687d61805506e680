import { type Body, hasRole, Role } from '../../ir/body.js';
import { SIGNATURE_ID } from '../../ir/ids.js';
import { namingOf, spell, withDetails } from '../../ir/print.js';
import { nameOf } from '../../ir/state.js';
import type { Change } from '../../queries/diff.js';
import { codeRows } from '../../text/code.js';
import { dim, type Span, span, strong } from '../../text/span.js';
import { markChangedWords } from '../../text/words.js';
import type { UiState } from '../state/ui-state.js';
import { glyphsOf } from './glyphs.js';
import type { ListingItem } from './listing.js';
import { stepViewOf } from './step-view.js';

const STYLE = { highlight: true, implied: true };

/** As in a hunk's header, it names the block that the next line is in, if the fold hides that block's label. */
function foldRow(state: UiState, item: number, { length }: NonNullable<ListingItem['fold']>): Span[] {
  const { listing } = stepViewOf(state);
  const node = listing.blockAt(item + 1);
  const hidesLabel = item + 1 < listing.length && listing.firstOf(node) === item;
  const label = hidesLabel
    ? [dim(', then in '), span(`${namingOf(listing.state)(listing.state.order[node])}:`, 'label')]
    : [];
  return [dim(`${glyphsOf(state.look).fold} ${length} unchanged lines`), ...label];
}

/** The old rows of a change, and the new ones, which a removed line does not have. */
function versionsOf(state: UiState, { before, after }: Change): [Span[][], Span[][]] {
  const { diff, printer } = stepViewOf(state);
  const olds = codeRows(withDetails(before as Body, after), diff.from, { ...STYLE, naming: printer.old }).map((row) =>
    row.map((each): Span => (each.tone === 'dim' ? each : { ...each, tone: 'removed' })),
  );
  return after ? markChangedWords(olds, codeRows(withDetails(after, before), diff.to, STYLE)) : [olds, []];
}

/** One item of the listing as highlighted code, indented but not wrapped. */
export function itemRows(state: UiState, item: number): Span[][] {
  const { listing, changeOf } = stepViewOf(state);
  const { timeline } = state;
  const { id, body, instruction, before, fold } = listing.at(item);
  if (fold) return [foldRow(state, item, fold)];
  const change = state.inline ? changeOf.get(id) : undefined;
  const hasOldVersion = change?.before && (before || change.kind === 'updated');
  const rows = hasOldVersion ? versionsOf(state, change)[before ? 0 : 1] : codeRows(body, listing.state, STYLE);
  if (id === SIGNATURE_ID && !listing.state.signature.named) rows[0].unshift(strong(timeline.name), span(' '));
  const hidesName = instruction && !hasRole(body, Role.Definition) && nameOf(listing.state, id) !== undefined;
  if (hidesName && timeline.touches.isUsed(id, state.step))
    rows[0].unshift({ text: spell(listing.state, id), tone: 'dim', id }, dim(' = '));
  return rows.map((row) => (instruction ? [span('  '), ...row] : row));
}
