import type { Job } from '../state/job.js';
import type { Session } from '../state/session.js';
import type { Action, PromptOverlay, UiState } from '../state/ui-state.js';
import { SUGGESTIONS_SHOWN } from '../view/prompt.js';
import { type Suggestion, suggestionsOf } from '../view/suggestions.js';
import { editText, scrollDistance } from './overlay-keys.js';
import { searchAgain, searchFor, searchValue } from './search.js';
import { goToPosition } from './time.js';

export const openPrompt =
  (sign: PromptOverlay['sign']): Action =>
  (state) => ({ ...state, overlay: { kind: 'prompt', sign, text: '', selected: undefined } });

function commonPrefix(names: readonly string[]): string {
  let common = names[0] ?? '';
  for (const name of names) while (!name.startsWith(common)) common = common.slice(0, -1);
  return common;
}

const acceptSuggestion = (sign: PromptOverlay['sign'], { text, value }: Suggestion): Action => {
  if (sign === ':') return goToPosition(text);
  if (value === undefined) return searchFor(`%${text}`);
  return function* (state, session) {
    yield* session.read(state.timeline);
    return searchValue(state, value, text);
  };
};

export function promptKey(
  state: UiState,
  prompt: PromptOverlay,
  key: string,
  session: Session,
): UiState | Job<UiState> {
  const closed = { ...state, overlay: undefined };
  const { sign, text, selected } = prompt;
  if (key === 'Enter') {
    const typed = text.trim();
    const suggestion = selected === undefined ? undefined : suggestionsOf(state)[selected];
    if (typed === '') return sign === '/' && state.search ? searchAgain(1)(closed, session, 1) : closed;
    if (suggestion) return acceptSuggestion(sign, suggestion)(closed, session, 1);
    return (sign === '/' ? searchFor(typed) : goToPosition(typed))(closed, session, 1);
  }
  if (key === 'Backspace' && text === '') return closed;
  const changed = editText(text, key);
  if (changed !== undefined) return { ...state, overlay: { ...prompt, text: changed, selected: undefined } };
  const suggestions = suggestionsOf(state);
  const common = key === 'Tab' ? commonPrefix(suggestions.map((each) => each.text)) : '';
  if (common.length > state.timeline.syntax.bare(text).length)
    return { ...state, overlay: { ...prompt, text: common, selected: undefined } };
  const distance = key === 'Tab' ? 1 : key === 'Shift+Tab' ? -1 : scrollDistance(key, SUGGESTIONS_SHOWN, false);
  if (distance === undefined || suggestions.length === 0) return state;
  const next = key === 'Tab' ? ((selected ?? -1) + 1) % suggestions.length : (selected ?? -1) + distance;
  return { ...state, overlay: { ...prompt, selected: Math.max(0, Math.min(suggestions.length - 1, next)) } };
}
