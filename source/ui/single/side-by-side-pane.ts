import { toggle } from '../shared/panes.js';
import type { Action, Pane } from '../shared/view.js';
import { functionPane } from './function-pane.js';
import type { SingleState } from './state.js';

/** The main pane: the function, or with `|` the function before and after. */
export const mainPane: Pane<SingleState> = functionPane;

export const toggleSideBySide: Action<SingleState> = (state) =>
  toggle(state, 'sideBySide', 'before and after', 'after only');
