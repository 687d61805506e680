import type { Area } from '../state/geometry.js';
import type { Action, Pane, UiState } from '../state/ui-state.js';
import { areaOf } from '../view/pane-layout.js';
import { marginOf, overflowOf, shiftOf } from '../view/sideways.js';
import { showMessage } from './message.js';

/** One key scrolls this much of the text's width: most of what was in view stays, to read on from. */
const SHARE_PER_KEY = 1 / 3;

/** Scrolls right, or left if `times` is negative, and no further than the end of the longest row on screen. */
export function shiftPane(state: UiState, pane: Pane, area: Area, times: number): UiState {
  const distance = Math.max(1, Math.floor((area.width - marginOf(state, pane)) * SHARE_PER_KEY));
  const shift = Math.max(0, Math.min(shiftOf(state, pane, area) + times * distance, overflowOf(state, pane, area)));
  return { ...state, shifts: { ...state.shifts, [pane.name]: shift } };
}

export const scrollSideways =
  (direction: 1 | -1): Action =>
  (state, _session, count) => {
    const { focus } = state;
    const area = areaOf(state, focus);
    const shifted = shiftPane(state, focus, area, direction * count);
    return overflowOf(state, focus, area) > 0 ? shifted : showMessage(shifted, 'no line in this pane is cut off');
  };
