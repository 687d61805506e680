import { dim, type Line, span } from '../../text/span.js';
import type { UiState } from '../state/ui-state.js';

export const showMessage = (state: UiState, message: string | Line): UiState => ({
  ...state,
  message: typeof message === 'string' ? [span(message)] : message,
});

/** Says that something was not found; "so far", if the function has not been read to its end. */
export const showNotFound = (state: UiState, message: string): UiState =>
  showMessage(state, [span(message, 'changed'), dim(state.timeline.complete ? '' : ' (so far)')]);
