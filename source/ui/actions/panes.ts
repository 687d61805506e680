import type { Action, UiState } from '../state/ui-state.js';
import { areaOf, mainPane, nextPane, shownPanes } from '../view/pane-layout.js';

/** Keeps the focus and every cursor visible after panes have come or gone, or changed their size or their wrapping. */
export function refit(state: UiState): UiState {
  const panes = shownPanes(state);
  const focused = panes.includes(state.focus) ? state : focusMain(state);
  return panes.reduce((next, pane) => pane.refit?.(next, areaOf(next, pane)) ?? next, focused);
}

/** Tells the panes that another diff is shown. */
export const announceNewDiff = (state: UiState): UiState =>
  state.panes.reduce((next, pane) => pane.afterNewDiff?.(next) ?? next, state);

export const focusMain = (state: UiState): UiState => ({ ...state, focus: mainPane(state) });

export const changePane =
  (direction: 1 | -1): Action =>
  (state) =>
    refit({ ...state, focus: nextPane(state, direction) });

export const toggleZoom: Action = (state) => refit({ ...state, zoomed: !state.zoomed });

export const moveCursor =
  (direction: 1 | -1, unit: 'row' | 'page'): Action =>
  (state, _session, count) => {
    const area = areaOf(state, state.focus);
    // A page keeps one row of the page before in view.
    const rows = unit === 'page' ? Math.max(1, area.height - 1) : 1;
    return state.focus.move(state, area, direction * count * rows, unit === 'page');
  };

export const enterPane: Action = (state, session) => state.focus.enter(state, areaOf(state, state.focus), session);
