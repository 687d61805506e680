import { InputError } from '../ir/problems.js';
import { span } from '../text/span.js';
import { helpKey } from './actions/help.js';
import { showMessage } from './actions/message.js';
import { clickPicker, mouseOnPanes } from './actions/mouse.js';
import { pickFunction } from './actions/pick-function.js';
import { pickerKey } from './actions/picker.js';
import { promptKey } from './actions/prompt.js';
import { actionOf, keyGroupsOf } from './key-tables.js';
import type { Job } from './state/job.js';
import { NO_FUNCTION } from './state/no-function.js';
import type { Session } from './state/session.js';
import type { UiState } from './state/ui-state.js';
import { type MouseEvent, mouseEventOf } from './terminal/mouse.js';

/** Enough to count through a trace of millions of events. */
const MAX_COUNT_DIGITS = 7;

/** The keys that mean something before a function is chosen. Any other brings the picker back. */
const WITHOUT_FUNCTION = ['q', '?', 'W', '/', 'Esc'];

function dispatchMouse(state: UiState, event: MouseEvent, session: Session): UiState | Job<UiState> {
  const { overlay } = state;
  if (!overlay) return state.timeline === NO_FUNCTION ? state : mouseOnPanes({ ...state, count: '' }, event, session);
  if (overlay.kind === 'picker' && event.kind === 'Click') return clickPicker(state, overlay, event, session);
  return dispatch(state, event.kind, session);
}

function dispatch(state: UiState, key: string, session: Session): UiState | Job<UiState> {
  const { overlay, count } = state;
  // The opening picker gives way to a search for a source line, which finds its own function.
  if (key === '/' && state.timeline === NO_FUNCTION && overlay?.kind === 'picker' && !overlay.filter)
    return dispatch({ ...state, overlay: undefined }, key, session);
  if (overlay && key === 'Esc') return { ...state, overlay: undefined };
  if (overlay?.kind === 'help') return helpKey(state, overlay, key, keyGroupsOf(state));
  if (overlay?.kind === 'prompt') return promptKey(state, overlay, key, session);
  if (overlay) return pickerKey(state, overlay, key, session);
  if (state.timeline === NO_FUNCTION && !WITHOUT_FUNCTION.includes(key)) return pickFunction(state, session);
  if (/^\d$/.test(key)) return { ...state, count: (count + key).replace(/^0/, '').slice(0, MAX_COUNT_DIGITS) };
  const counted = { ...state, count: '' };
  return actionOf(state, key)?.(counted, session, Number(count || 1)) ?? counted;
}

/** A copy and a click are remembered for one key, which may be the same again. */
const withoutStale = (after: UiState, { copied, clicked }: UiState): UiState => ({
  ...after,
  copied: after.copied === copied ? undefined : after.copied,
  clicked: after.clicked === clicked ? undefined : after.clicked,
});

/** The state after a key. Most keys are done at once; one that has to parse or search yields as it goes. */
export function* reduce(before: UiState, key: string, session: Session): Job<UiState> {
  const state = { ...before, message: undefined };
  try {
    const mouse = mouseEventOf(key);
    const result = mouse ? dispatchMouse(state, mouse, session) : dispatch(state, key, session);
    const after = withoutStale('next' in result ? yield* result : result, before);
    const hasMoved = after.timeline !== before.timeline || after.step !== before.step;
    return before.following && hasMoved ? { ...after, following: false } : after;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return showMessage({ ...state, overlay: undefined, count: '' }, [span(error.message, 'changed')]);
  }
}
