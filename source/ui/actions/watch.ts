import type { Body } from '../../ir/body.js';
import type { Id } from '../../ir/ids.js';
import type { Location } from '../../ir/location.js';
import { isFromLine, pathOf, type SourceLine } from '../../queries/source-line.js';
import type { UiState } from '../state/ui-state.js';
import { stepViewOf } from '../view/step-view.js';
import { pinToId } from './pin.js';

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
  const { listing, plain, changeOf } = stepViewOf(state);
  const line = sourceLineOf(state.watchedLine);
  const ids: Id[] = [];
  for (let item = 1; item < plain.length; item++) {
    const { id, body } = plain.at(item);
    if (isFromLine(body, line)) ids.push(id);
  }
  const current = listing.at(state.cursor.item).id;
  const id = ids.find((each) => changeOf.has(each)) ?? (ids.includes(current) ? current : ids[0]);
  return id === undefined ? { ...state, pinnedLine: undefined, trackedValue: undefined } : pinToId(state, id);
}
