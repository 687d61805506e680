import type { Action, UiState } from '../state/ui-state.js';
import { viewpointOf } from '../state/viewpoint.js';
import { switchTo } from './functions.js';
import { showMessage } from './message.js';

/** A viewpoint keeps its function's timeline in memory, so the oldest are dropped. */
const MAX_BACK_STACK = 100;

/** Saves the current viewpoint, for Backspace. */
export const pushBackStack = (state: UiState): UiState => ({
  ...state,
  backStack: [...state.backStack.slice(1 - MAX_BACK_STACK), viewpointOf(state)],
});

export const goBack: Action = (state, session) => {
  const viewpoint = state.backStack.at(-1);
  return viewpoint
    ? switchTo({ ...state, backStack: state.backStack.slice(0, -1) }, viewpoint, session)
    : showMessage(state, 'nothing to go back to');
};
