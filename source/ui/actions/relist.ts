import type { UiState } from '../state/ui-state.js';
import type { LineRange, Viewpoint } from '../state/viewpoint.js';
import { codeList } from '../view/code-list.js';
import { mainHeight } from '../view/pane-layout.js';
import { clampRow, compareRows, moveBy, refitPosition, shownRows } from '../view/scroll.js';
import { lineOfChange, stepViewOf } from '../view/step-view.js';

/** What stays unfolded when the listing is made anew: the line that the user put the cursor on. */
export const aroundPin = ({ pinnedLine }: Viewpoint): LineRange[] =>
  pinnedLine === undefined ? [] : [[pinnedLine, pinnedLine]];

/** Makes a change that lists other items for the same step. The cursor keeps its line, and its row on the screen. */
export function relist(before: UiState, change: Partial<Viewpoint>): UiState {
  const height = mainHeight(before);
  const { id, before: gone } = stepViewOf(before).listing.at(before.cursor.item);
  const above = shownRows(codeList(before), before.top, height).filter((row) => compareRows(row, before.cursor) < 0);
  const state = { ...before, ...change };
  if (!before.inline && !state.inline) return state;
  const { listing, changeOf } = stepViewOf(state);
  const item = listing.find(id) ?? (gone && changeOf.has(id) ? lineOfChange(state, gone) : before.cursor.item);
  const list = codeList(state);
  const cursor = clampRow(list, { item, row: before.cursor.row });
  return { ...state, ...refitPosition(list, { cursor, top: moveBy(list, cursor, -above.length) }, height) };
}

export const unfold = (state: UiState, range: LineRange): UiState =>
  relist(state, { unfolded: [...state.unfolded, range] });

export const withInline = (state: UiState, inline: boolean): UiState =>
  inline === state.inline ? state : relist(state, { inline, unfolded: aroundPin(state), operand: undefined });
