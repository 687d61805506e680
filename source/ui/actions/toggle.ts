import type { Action } from '../state/ui-state.js';
import { showMessage } from './message.js';
import { refit } from './panes.js';

export const toggle =
  (option: 'raw' | 'wrap' | 'blame' | 'arrows' | 'dominators', on: string, off: string): Action =>
  (state) =>
    showMessage(refit({ ...state, [option]: !state[option] }), state[option] ? off : on);
