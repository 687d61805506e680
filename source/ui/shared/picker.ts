/** The picker: a list below the panes, from which the user chooses a function, a pass or a line. */

import { type Line, span } from '../../text/span.js';
import { isCharacter, type MouseEvent } from '../terminal/keyboard.js';
import { fitLine } from './fit.js';
import { pickerArea } from './layout.js';
import type { Choice, Fold, PickerEntry, PickerOverlay } from './overlay.js';
import type { Job, Session } from './session.js';
import type { UiState } from './view.js';

/** Rows for each notch of the wheel, as in most terminals and editors. */
export const WHEEL_ROWS = 3;

const VI_KEYS: Readonly<Record<string, string>> = { j: 'Down', k: 'Up', G: 'End', g: 'Home' };

/** How many rows a key moves in a list, if any. `lettersMove` is false where letters are typed as text. */
export function scrollDistance(key: string, height: number, lettersMove: boolean): number | undefined {
  const distances: Readonly<Record<string, number>> = {
    Down: 1,
    'Ctrl+N': 1,
    Up: -1,
    'Ctrl+P': -1,
    WheelDown: WHEEL_ROWS,
    WheelUp: -WHEEL_ROWS,
    PgDn: height,
    PgUp: -height,
    End: Infinity,
    Home: -Infinity,
  };
  return distances[(lettersMove && VI_KEYS[key]) || key];
}

/** The text after an editing key; undefined for any other key. */
export function editText(text: string, key: string): string | undefined {
  if (key === 'Backspace') return [...text].slice(0, -1).join('');
  if (key === 'Ctrl+U') return '';
  if (key === 'Ctrl+W') return text.trimEnd().slice(0, text.trimEnd().lastIndexOf(' ') + 1);
  return isCharacter(key) ? text + key : undefined;
}

export const choicesPerPage = (state: UiState, rowsPerChoice: number): number =>
  Math.max(1, Math.floor(pickerArea(state).height / rowsPerChoice));

/** The index of the top choice on screen, such that the selected one is visible at any size. */
export function firstChoiceShown(state: UiState, picker: PickerOverlay<UiState>): number {
  const { top, selected } = picker;
  const shown = choicesPerPage(state, picker.rowsPerChoice);
  return Math.max(0, Math.min(Math.max(top, selected - shown + 1), selected, picker.matching.length - shown));
}

/** Pads lines to the longest of `texts`, but to no more than a `share` of the picker, or than `limit` columns. */
export function pickerColumn(state: UiState, texts: string[], share: number, limit = Infinity): (line: Line) => Line {
  const longest = texts.reduce((most, { length }) => Math.max(most, length), 0);
  const width = Math.min(longest, limit, Math.floor(pickerArea(state).width * share));
  return (line) => [...fitLine(line, width, state.look), span('  ')];
}

/** The choices that contain every word of the filter, with exact matches first. */
function filterChoices<S extends UiState>(
  choices: readonly PickerEntry<S>[],
  filter: string,
): readonly PickerEntry<S>[] {
  if (!filter) return choices;
  const words = filter.toLowerCase().split(' ');
  const matching = choices
    .flatMap((each) => ('folded' in each ? each.folded : each))
    .filter(({ names = [] }) => words.every((word) => names.some((name) => name.toLowerCase().includes(word))));
  const isExact = ({ names = [] }: Choice<S>): boolean => names.includes(filter);
  return [...matching.filter(isExact), ...matching.filter((choice) => !isExact(choice))];
}

export function openPicker<S extends UiState>(
  state: S,
  title: string,
  choices: readonly PickerEntry<S>[],
  { filters = false, selected = 0, rowsPerChoice = 1 } = {},
): S {
  const top = selected - Math.floor(choicesPerPage(state, rowsPerChoice) / 2);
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

function unfold<S extends UiState>(state: S, picker: PickerOverlay<S>, fold: Fold<S>): PickerOverlay<S> {
  const choices = picker.choices.flatMap((each): readonly PickerEntry<S>[] => (each === fold ? fold.folded : [each]));
  return { ...picker, choices, matching: choices, top: firstChoiceShown(state, picker) };
}

export function pickerKey<S extends UiState>(
  state: S,
  picker: PickerOverlay<S>,
  key: string,
  session: Session,
): S | Job<S> {
  const { matching } = picker;
  const distance = scrollDistance(key, choicesPerPage(state, picker.rowsPerChoice), picker.filter === undefined);
  if (distance !== undefined) {
    const selected = Math.max(0, Math.min(matching.length - 1, picker.selected + distance));
    const moved = { ...picker, selected, top: firstChoiceShown(state, picker) };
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

/** A click selects a choice, and a second click confirms it. */
export function clickPicker<S extends UiState>(
  state: S,
  picker: PickerOverlay<S>,
  { row }: MouseEvent,
  session: Session,
): S | Job<S> {
  const index = Math.floor((row - pickerArea(state).row) / picker.rowsPerChoice);
  const top = firstChoiceShown(state, picker);
  const selected = top + index;
  if (index < 0 || index >= choicesPerPage(state, picker.rowsPerChoice) || selected >= picker.matching.length)
    return state;
  return selected === picker.selected
    ? pickerKey(state, picker, 'Enter', session)
    : { ...state, overlay: { ...picker, top, selected } };
}

/** A few names with template arguments would otherwise push the counts far from all the others. */
export const MAX_PASS_NAME_WIDTH = 60;

/** A fold takes a row itself, so it must hide at least two passes. */
const MIN_FOLDED_PASSES = 2;

interface PassList<S, Entry> {
  readonly passes: readonly Entry[];
  readonly current: Entry | undefined;
  /** Whether a pass may be hidden in a fold. */
  isQuiet(pass: Entry): boolean;
  choiceOf(pass: Entry): Choice<S>;
  foldRow(run: readonly Entry[]): Line;
}

/** Opens a list of passes at the current one, with each run of quiet passes folded into a row. */
export function openPassPicker<S extends UiState, Entry>(
  state: S,
  title: string,
  { passes, current, isQuiet, choiceOf, foldRow }: PassList<S, Entry>,
): S {
  const runs: Entry[][] = [];
  let isInRun = false;
  for (const pass of passes) {
    const folds = pass !== current && isQuiet(pass);
    if (folds && isInRun) runs[runs.length - 1].push(pass);
    else runs.push([pass]);
    isInRun = folds;
  }
  const choices = runs.map((run) =>
    run.length < MIN_FOLDED_PASSES ? choiceOf(run[0]) : { folded: run.map(choiceOf), lines: () => [foldRow(run)] },
  );
  return openPicker(state, title, choices, { filters: true, selected: runs.findIndex(([pass]) => pass === current) });
}
