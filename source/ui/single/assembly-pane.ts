import { span } from '../../text/span.js';
import { refit } from '../shared/panes.js';
import type { Action, Pane } from '../shared/view.js';
import { showHistory } from './history.js';
import type { SingleState } from './state.js';

export const assemblyPane: Pane<SingleState> = {
  name: 'assembly',
  isShown: ({ showsAssembly }) => showsAssembly,
  need: ({ extent }) => ({ width: 44, leastWidth: 30, rows: extent.lines, weight: 4, focusedWeight: 6 }),
  title: () => [span('Assembly')],
  rows: () => [],
  move: (state) => state,
  enter: (state) => state,
};

export const toggleAssembly: Action<SingleState> = (state) =>
  refit({ ...state, showsAssembly: !state.showsAssembly, focus: state.showsAssembly ? state.focus : assemblyPane });

export const showAssemblyHistory: Action<SingleState> = showHistory;
