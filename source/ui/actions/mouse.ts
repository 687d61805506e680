import type { Job } from '../state/job.js';
import type { Session } from '../state/session.js';
import type { PickerOverlay, UiState } from '../state/ui-state.js';
import type { MouseEvent } from '../terminal/mouse.js';
import { barStepAt } from '../view/header.js';
import { paneAt } from '../view/pane-layout.js';
import { choicesPerPage, firstChoiceShown } from '../view/picker.js';
import { screenLayout } from '../view/screen-layout.js';
import { WHEEL_ROWS } from './overlay-keys.js';
import { refit } from './panes.js';
import { pickerKey } from './picker.js';
import { shiftPane } from './sideways.js';
import { goTo } from './time.js';

/** A click selects a choice, and a click on the selected one takes it. */
export function clickPicker(
  state: UiState,
  picker: PickerOverlay,
  { row }: MouseEvent,
  session: Session,
): UiState | Job<UiState> {
  const { headerRows, bordered } = screenLayout(state);
  const index = Math.floor((row - headerRows - (bordered ? 1 : 0)) / picker.rowsPerChoice);
  const top = firstChoiceShown(state, picker);
  const selected = top + index;
  if (index < 0 || index >= choicesPerPage(state, picker) || selected >= picker.matching.length) return state;
  return selected === picker.selected
    ? pickerKey(state, picker, 'Enter', session)
    : { ...state, overlay: { ...picker, top, selected } };
}

/** The wheel scrolls the pane under the pointer. A click focuses it; a second one on the same cell is Enter. */
export function mouseOnPanes(state: UiState, event: MouseEvent, session: Session): UiState | Job<UiState> {
  const { kind } = event;
  const step = kind === 'Click' && !state.compared ? barStepAt(state, event) : undefined;
  if (step !== undefined) {
    const pass = state.timeline.passAt(step);
    return pass && !state.raw ? goTo(state, pass.to, pass) : goTo(state, step);
  }
  const target = paneAt(state, event);
  if (!target) return state;
  const { pane, area, cell } = target;
  if (kind === 'WheelUp' || kind === 'WheelDown')
    return pane.move(state, area, kind === 'WheelUp' ? -WHEEL_ROWS : WHEEL_ROWS, true);
  if (kind !== 'Click') return shiftPane(state, pane, area, kind === 'WheelLeft' ? -1 : 1);
  const isRepeated = state.focus === pane && state.clicked?.row === event.row && state.clicked.column === event.column;
  if (isRepeated && pane.click && cell.row >= 0) return pane.enter(state, area, session);
  // The click is placed in the layout that the user saw. The new focus may change that.
  const clicked = (cell.row >= 0 && pane.click?.(state, area, cell)) || state;
  return { ...refit({ ...clicked, focus: pane }), clicked: event };
}
