import { type Line, span } from '../../text/span.js';
import type { PickerOverlay, UiState } from '../state/ui-state.js';
import { fitLine } from './fit.js';
import { bodyArea } from './screen-layout.js';

export const choicesPerPage = (state: UiState, { rowsPerChoice }: Pick<PickerOverlay, 'rowsPerChoice'>): number =>
  Math.max(1, Math.floor(bodyArea(state).height / rowsPerChoice));

/** The index of the top choice on screen, such that the selected one is visible at any size. */
export function firstChoiceShown(state: UiState, picker: PickerOverlay): number {
  const { top, selected } = picker;
  const shown = choicesPerPage(state, picker);
  return Math.max(0, Math.min(Math.max(top, selected - shown + 1), selected, picker.matching.length - shown));
}

/** Pads lines to a column as wide as the longest of `texts`, but no wider than a `share` of the picker. */
export function pickerColumn(state: UiState, texts: readonly string[], share: number): (line: Line) => Line {
  const width = Math.min(
    Math.floor(bodyArea(state).width * share),
    texts.reduce((most, { length }) => Math.max(most, length), 0),
  );
  return (line) => [...fitLine(line, width, state.look), span('  ')];
}
