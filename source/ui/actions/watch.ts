import type { Body } from '../../ir/body.js';
import type { Location } from '../../ir/location.js';
import { isFromLine, pathOf, type SourceLine } from '../../queries/source-line.js';
import type { UiState } from '../state/ui-state.js';
import { stepViewOf } from '../view/step-view.js';
import { pinToItem } from './pin.js';

export const sourceLineOf = (location: Location): SourceLine => ({
  file: pathOf(location),
  line: location.line,
  column: 0,
});

/** Whether an instruction is from the source line that the user watches. */
export const isWatched = ({ watchedLine }: UiState, body: Body): boolean =>
  watchedLine !== undefined && isFromLine(body, sourceLineOf(watchedLine));

/** Puts the cursor on an instruction of the watched line, if it has any: one that has just changed, or else the first. */
export function showWatched(state: UiState): UiState {
  if (!state.watchedLine) return state;
  const { listing, changeOf } = stepViewOf(state);
  const line = sourceLineOf(state.watchedLine);
  const items: number[] = [];
  for (let item = 1; item < listing.length; item++) if (isFromLine(listing.at(item).body, line)) items.push(item);
  const stays = items.includes(state.cursor.item) ? state.cursor.item : items[0];
  const item = items.find((each) => changeOf.has(listing.at(each).id)) ?? stays;
  return item === undefined ? { ...state, pinnedLine: undefined, trackedValue: undefined } : pinToItem(state, item);
}
