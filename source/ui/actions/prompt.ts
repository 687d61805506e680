import type { Session } from '../session.js';
import type { Action, Job, Overlay, UiState } from '../state.js';
import { distanceOf, edited } from './picker.js';
import { searchAgain, searchFor } from './search.js';
import { suggestionsOf } from './suggestions.js';
import { goToPosition } from './time.js';

type Prompt = Extract<Overlay, { kind: 'prompt' }>;

export const openPrompt =
  (sign: Prompt['sign']): Action =>
  (state) => ({ ...state, overlay: { kind: 'prompt', sign, text: '', selected: undefined } });

function commonBeginning(names: readonly string[]): string {
  let common = names[0] ?? '';
  for (const name of names) while (!name.startsWith(common)) common = common.slice(0, -1);
  return common;
}

export function promptKey(state: UiState, prompt: Prompt, key: string, session: Session): UiState | Job<UiState> {
  const closed = { ...state, overlay: undefined };
  const { sign, text, selected } = prompt;
  if (key === 'Enter') {
    const typed = text.trim();
    const action = selected === undefined ? undefined : suggestionsOf(state)[selected]?.choose;
    if (typed === '') return sign === '/' && state.search ? searchAgain(1)(closed, session, 1) : closed;
    return (action ?? (sign === '/' ? searchFor(typed) : goToPosition(typed)))(closed, session, 1);
  }
  if (key === 'Backspace' && text === '') return closed;
  const changed = edited(text, key);
  if (changed !== undefined) return { ...state, overlay: { ...prompt, text: changed, selected: undefined } };
  const suggestions = suggestionsOf(state);
  const common = key === 'Tab' ? commonBeginning(suggestions.map(({ names }) => names[0])) : '';
  if (common.length > state.timeline.syntax.bare(text).length)
    return { ...state, overlay: { ...prompt, text: common, selected: undefined } };
  const distance = key === 'Tab' ? 1 : key === 'Shift+Tab' ? -1 : distanceOf(key, 5, false);
  if (distance === undefined || suggestions.length === 0) return state;
  const next = key === 'Tab' ? ((selected ?? -1) + 1) % suggestions.length : (selected ?? -1) + distance;
  return { ...state, overlay: { ...prompt, selected: Math.max(0, Math.min(suggestions.length - 1, next)) } };
}
