import type { Job } from '../state/job.js';
import type { Session } from '../state/session.js';
import type { Choice, Fold, PickerOverlay, UiState } from '../state/ui-state.js';
import { choicesPerPage, firstChoiceShown } from '../view/picker.js';
import { editText, scrollDistance } from './overlay-keys.js';

/** The choices that contain every word of the filter, with exact matches first. */
function filterChoices(choices: readonly (Choice | Fold)[], filter: string): readonly (Choice | Fold)[] {
  if (!filter) return choices;
  const words = filter.toLowerCase().split(' ');
  const matching = choices
    .flatMap((each) => ('folded' in each ? each.folded : each))
    .filter(({ names }) => words.every((word) => names.some((name) => name.toLowerCase().includes(word))));
  const isExact = ({ names }: Choice): boolean => names.includes(filter);
  return [...matching.filter(isExact), ...matching.filter((choice) => !isExact(choice))];
}

export function openPicker(
  state: UiState,
  title: string,
  choices: readonly (Choice | Fold)[],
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

function unfold(state: UiState, picker: PickerOverlay, fold: Fold): PickerOverlay {
  const choices = picker.choices.flatMap((each): readonly (Choice | Fold)[] => (each === fold ? fold.folded : [each]));
  return { ...picker, choices, matching: choices, top: firstChoiceShown(state, picker) };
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
  const chosen = matching[picker.selected];
  if (chosen && 'folded' in chosen) {
    if (key === 'Enter' || key === 'Right') return { ...state, overlay: unfold(state, picker, chosen) };
  } else if (key === 'Enter') return chosen?.choose({ ...state, overlay: undefined }, session, 1) ?? state;
  if (picker.filter === undefined) return key === 'q' ? { ...state, quit: true } : state;
  const filter = editText(picker.filter, key);
  if (filter === undefined) return state;
  return {
    ...state,
    overlay: { ...picker, filter, matching: filterChoices(picker.choices, filter), selected: 0, top: 0 },
  };
}
