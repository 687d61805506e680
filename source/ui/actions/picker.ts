import type { Job } from '../state/job.js';
import type { Session } from '../state/session.js';
import type { Choice, PickerOverlay, UiState } from '../state/ui-state.js';
import { choicesPerPage, firstChoiceShown } from '../view/picker.js';
import { editText, scrollDistance } from './overlay-keys.js';

/** The choices that contain every word of the filter, with exact matches first. */
function filterChoices(choices: readonly Choice[], filter: string): readonly Choice[] {
  if (!filter) return choices;
  const words = filter.toLowerCase().split(' ');
  const matching = choices.filter(({ names }) =>
    words.every((word) => names.some((name) => name.toLowerCase().includes(word))),
  );
  const isExact = ({ names }: Choice): boolean => names.includes(filter);
  return [...matching.filter(isExact), ...matching.filter((choice) => !isExact(choice))];
}

export function openPicker(
  state: UiState,
  title: string,
  choices: readonly Choice[],
  { filters = false, selected = 0, rowsPerChoice = 1 } = {},
): UiState {
  const top = selected - Math.floor(choicesPerPage(state, { rowsPerChoice }) / 2);
  return {
    ...state,
    overlay: {
      kind: 'picker',
      title,
      choices,
      rowsPerChoice,
      filter: filters ? '' : undefined,
      matching: choices,
      selected: Math.max(0, selected),
      top,
    },
  };
}

export function pickerKey(
  state: UiState,
  picker: PickerOverlay,
  key: string,
  session: Session,
): UiState | Job<UiState> {
  const { matching } = picker;
  const distance = scrollDistance(key, choicesPerPage(state, picker), picker.filter === undefined);
  if (distance !== undefined) {
    const moved = {
      ...picker,
      top: firstChoiceShown(state, picker),
      selected: Math.max(0, Math.min(matching.length - 1, picker.selected + distance)),
    };
    return { ...state, overlay: { ...moved, top: firstChoiceShown(state, moved) } };
  }
  if (key === 'Enter') return matching[picker.selected]?.choose({ ...state, overlay: undefined }, session, 1) ?? state;
  if (picker.filter === undefined) return key === 'q' ? { ...state, quit: true } : state;
  const filter = editText(picker.filter, key);
  if (filter === undefined) return state;
  return {
    ...state,
    overlay: { ...picker, filter, matching: filterChoices(picker.choices, filter), selected: 0, top: 0 },
  };
}
