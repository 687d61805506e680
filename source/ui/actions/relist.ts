import type { Id } from '../../ir/ids.js';
import { type Region, regionKey } from '../../ir/regions.js';
import { regionsAround } from '../../queries/nesting.js';
import type { UiState } from '../state/ui-state.js';
import type { LineRange, Viewpoint } from '../state/viewpoint.js';
import { codeList } from '../view/code-list.js';
import { mainHeight } from '../view/pane-layout.js';
import { clampRow, compareRows, moveBy, refitPosition, shownRows } from '../view/scroll.js';
import { lineOfChange, stepViewOf } from '../view/step-view.js';

/** What stays unfolded when the listing is made anew: the line that the user put the cursor on. */
export const aroundPin = ({ pinnedLine }: Viewpoint): LineRange[] =>
  pinnedLine === undefined ? [] : [[{ id: pinnedLine }, { id: pinnedLine }]];

/** Makes a change that lists other items for the same step. The cursor keeps its line, and its row on the screen. */
export function relist(before: UiState, change: Partial<Viewpoint>): UiState {
  const height = mainHeight(before);
  const { id, piece, before: gone } = stepViewOf(before).listing.at(before.cursor.item);
  const above = shownRows(codeList(before), before.top, height).filter((row) => compareRows(row, before.cursor) < 0);
  const state = { ...before, ...change };
  if (!before.inline && !state.inline && before.folded === state.folded) return state;
  const { listing, changeOf } = stepViewOf(state);
  const item = listing.find(id, piece) ?? (gone && changeOf.has(id) ? lineOfChange(state, gone) : before.cursor.item);
  const list = codeList(state);
  const cursor = clampRow(list, { item, row: before.cursor.row });
  return { ...state, ...refitPosition(list, { cursor, top: moveBy(list, cursor, -above.length) }, height) };
}

export const unfold = (state: UiState, range: LineRange): UiState =>
  relist(state, { unfolded: [...state.unfolded, range] });

/** The folded regions, without these. It is the same set if none of them is folded. */
export function withoutRegions(folded: ReadonlySet<string>, regions: readonly Region[]): ReadonlySet<string> {
  const keys = regions.map(regionKey);
  return keys.some((key) => folded.has(key)) ? new Set([...folded].filter((key) => !keys.includes(key))) : folded;
}

export const openRegions = (state: UiState, regions: readonly Region[]): UiState =>
  relist(state, { folded: withoutRegions(state.folded, regions) });

/** The regions around a line of the function. */
export function regionsOfLine(state: Viewpoint, id: Id): Region[] {
  const { plain } = stepViewOf(state);
  const item = plain.find(id);
  const block = item === undefined ? undefined : plain.at(item).block;
  return block === undefined ? [] : regionsAround(plain.state, block);
}

export const withInline = (state: UiState, inline: boolean): UiState =>
  inline === state.inline ? state : relist(state, { inline, unfolded: aroundPin(state), operand: undefined });
