import { type Id, SIGNATURE_ID } from '../../ir/ids.js';
import type { UiState } from '../state/ui-state.js';
import { codeList } from '../view/code-list.js';
import { valueOfItem } from '../view/listing.js';
import { mainHeight } from '../view/pane-layout.js';
import { scrollWithContext } from '../view/scroll.js';
import { stepViewOf } from '../view/step-view.js';
import { openRegions, unfold } from './relist.js';

/** Puts the cursor on an item of the listing, and pins it to that line from step to step. A fold is no line. */
export function pinToItem(state: UiState, item: number, trackedValue?: Id): UiState {
  const line = stepViewOf(state).listing.at(item);
  const cursor = { item, row: 0 };
  const top = scrollWithContext(codeList(state), state.top, mainHeight(state), cursor);
  if (line.fold) return { ...state, cursor, top, pinnedLine: undefined, trackedValue: undefined, operand: undefined };
  return {
    ...state,
    cursor,
    top,
    pinnedLine: line.id,
    trackedValue: trackedValue ?? (line.id === SIGNATURE_ID ? undefined : valueOfItem(line)),
    operand: undefined,
  };
}

/** Pins the cursor to a line, which need not be in the function at this step. It is taken out of its fold. */
export function pinToId(state: UiState, line: Id, trackedValue?: Id, piece?: number): UiState {
  const { listing } = stepViewOf(state);
  const item = listing.find(line, piece);
  const fold = item === undefined ? undefined : listing.at(item).fold;
  if (fold) {
    const key = { id: line, piece };
    const opened = fold.region ? openRegions(state, [fold.region]) : unfold(state, [key, key]);
    return pinToId(opened, line, trackedValue, piece);
  }
  return item === undefined
    ? { ...state, pinnedLine: line, trackedValue: trackedValue ?? line }
    : pinToItem(state, item, trackedValue);
}
