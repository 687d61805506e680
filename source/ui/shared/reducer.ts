/** Turns a state and a key into the next state. */

import { InputError } from '../../ir/problems.js';
import { type MouseEvent, mouseEventOf } from '../terminal/keyboard.js';
import { copy, copyCommand } from './copy.js';
import { helpKey, openHelp } from './help.js';
import { COMMAND_OF_KEY, type CommandName } from './keys.js';
import { changePane, enterPane, mouseOnPanes, moveCursor, scrollSideways, toggle, toggleZoom } from './panes.js';
import { clickPicker, closeOverlay, pickerKey } from './picker.js';
import { openPrompt, promptKey } from './prompt.js';
import { searchAgain } from './search.js';
import type { Job, Session } from './session.js';
import { toggleInlinedSource, toggleSource } from './source-pane.js';
import { asJob, hasFunction, type SharedAction, showMessage, showWarning, type UiState } from './view.js';

/** Enough to count through a trace of millions of events. */
const MAX_COUNT_DIGITS = 7;

/** The keys that work before a function is picked. Any other key reopens the picker. */
const WITHOUT_FUNCTION = ['q', '?', 'W', '/', 'Esc'];

/** The commands that work the same in every view. */
export const SHARED_COMMANDS = {
  promptPosition: openPrompt(':'),
  promptSearch: openPrompt('/'),
  nextMatch: searchAgain(1),
  previousMatch: searchAgain(-1),
  down: moveCursor(1, 'row'),
  up: moveCursor(-1, 'row'),
  pageDown: moveCursor(1, 'page'),
  pageUp: moveCursor(-1, 'page'),
  scrollLeft: scrollSideways(-1),
  scrollRight: scrollSideways(1),
  nextPane: changePane(1),
  previousPane: changePane(-1),
  enter: enterPane,
  toggleSource,
  toggleInlinedSource,
  toggleZoom,
  toggleWrap: (state) => toggle(state, 'wrap', 'long lines wrap', 'long lines are cut off'),
  copy,
  copyCommand,
  help: openHelp,
  quit: (state) => ({ ...state, quit: true }),
} satisfies Partial<Record<CommandName, SharedAction>>;

function dispatchMouse(state: UiState, event: MouseEvent, session: Session): UiState | Job<UiState> {
  const { overlay } = state;
  if (!overlay) return hasFunction(state) ? mouseOnPanes({ ...state, count: '' }, event, session) : state;
  if (overlay.kind === 'picker' && event.kind === 'Click') return clickPicker(state, overlay, event, session);
  return dispatch(state, event.kind, session);
}

function dispatch(state: UiState, key: string, session: Session): UiState | Job<UiState> {
  const { overlay, count } = state;
  // `/` closes the initial picker, because a search for a source line finds the function itself.
  if (key === '/' && overlay?.kind === 'picker' && !overlay.filter && !hasFunction(overlay.origin))
    return dispatch(overlay.origin, key, session);
  if (overlay && key === 'Esc') return closeOverlay(state);
  if (overlay?.kind === 'help') return helpKey(state, overlay, key);
  if (overlay?.kind === 'prompt') return promptKey(state, overlay, key, session);
  if (overlay) return pickerKey(state, overlay, key, session);
  const { commands } = state.view;
  if (!hasFunction(state) && !WITHOUT_FUNCTION.includes(key))
    return commands.pickFunction?.(state, session, 1) ?? state;
  if (/^\d$/.test(key)) return { ...state, count: (count + key).replace(/^0/, '').slice(0, MAX_COUNT_DIGITS) };
  const counted = { ...state, count: '' };
  const command = COMMAND_OF_KEY.get(key);
  if (!command) return counted;
  return (
    commands[command]?.(counted, session, Number(count || 1)) ??
    showMessage(counted, `${key} does nothing in this view; ? lists the keys`)
  );
}

/** A copy and a click are remembered for only one key, to detect a second `y` or a double click. */
const withoutStale = (after: UiState, { copied, clicked }: UiState): UiState => ({
  ...after,
  copied: after.copied === copied ? undefined : after.copied,
  clicked: after.clicked === clicked ? undefined : after.clicked,
});

/** A preview is no move. */
function hasMoved(before: UiState, after: UiState): boolean {
  const [[from], [to]] = [before, after].map(closeOverlay).map((state) => state.view.functions(state));
  return from?.timeline !== to?.timeline || from?.step !== to?.step;
}

/** The state after a key. Most keys are done at once; one that has to parse or search yields as it goes. */
export function* reduce(before: UiState, key: string, session: Session): Job<UiState> {
  const state = { ...before, message: undefined };
  try {
    const mouse = mouseEventOf(key);
    const result = mouse ? dispatchMouse(state, mouse, session) : dispatch(state, key, session);
    const after = withoutStale(yield* asJob(result), before);
    return before.following && hasMoved(before, after) ? { ...after, following: false } : after;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return showWarning({ ...closeOverlay(state), count: '' }, error.message);
  }
}
