import type { KeyGroup } from '../state/binding.js';
import type { Action, HelpOverlay, UiState } from '../state/ui-state.js';
import { helpRows } from '../view/help.js';
import { bodyArea } from '../view/screen-layout.js';
import { scrollDistance } from './overlay-keys.js';

export const openHelp: Action = (state) => ({ ...state, overlay: { kind: 'help', top: 0 } });

export function helpKey(state: UiState, help: HelpOverlay, key: string, keyGroups: readonly KeyGroup[]): UiState {
  if (key === 'q') return { ...state, quit: true };
  if (key === '?' || key === 'Enter') return { ...state, overlay: undefined };
  const { height } = bodyArea(state);
  const distance = scrollDistance(key, height, true);
  if (distance === undefined) return state;
  const top = Math.max(0, Math.min(helpRows(state, keyGroups).length - height, help.top + distance));
  return { ...state, overlay: { ...help, top } };
}
