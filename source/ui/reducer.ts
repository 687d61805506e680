import { InputError } from '../ir/problems.js';
import { span } from '../text/span.js';
import { distanceOf, pickerKey } from './actions/picker.js';
import { say } from './actions/place.js';
import { promptKey } from './actions/prompt.js';
import { ACTIONS } from './keys.js';
import type { Session } from './session.js';
import type { Job, UiState } from './state.js';
import { helpRows } from './view/help.js';
import { layoutOf } from './view/layout.js';

const LONGEST_COUNT = 7;

function helpKey(state: UiState, top: number, key: string): UiState {
  const { height } = layoutOf(state).whole;
  const distance = distanceOf(key, height, true);
  if (distance === undefined)
    return key === 'q'
      ? { ...state, quit: true }
      : key === '?' || key === 'Enter'
        ? { ...state, overlay: undefined }
        : state;
  return {
    ...state,
    overlay: { kind: 'help', top: Math.max(0, Math.min(helpRows(state).length - height, top + distance)) },
  };
}

function dispatch(state: UiState, key: string, session: Session): UiState | Job<UiState> {
  const { overlay, count } = state;
  if (overlay && key === 'Esc') return { ...state, overlay: undefined };
  if (overlay?.kind === 'help') return helpKey(state, overlay.top, key);
  if (overlay?.kind === 'prompt') return promptKey(state, overlay, key, session);
  if (overlay) return pickerKey(state, overlay, key, session);
  if (/^\d$/.test(key)) return { ...state, count: (count + key).replace(/^0/, '').slice(0, LONGEST_COUNT) };
  const counted = { ...state, count: '' };
  return ACTIONS.get(key)?.(counted, session, Number(count || 1)) ?? counted;
}

/** The state after a key. Most keys are done at once; one that has to parse or search yields as it goes. */
export function* reduce(before: UiState, key: string, session: Session): Job<UiState> {
  const state = { ...before, message: undefined };
  try {
    const result = dispatch(state, key, session);
    return 'next' in result ? yield* result : result;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return say({ ...state, overlay: undefined, count: '' }, [span(error.message, 'changed')]);
  }
}
