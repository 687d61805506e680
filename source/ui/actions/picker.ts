import type { Session } from '../session.js';
import type { Entry, Job, Overlay, UiState } from '../state.js';
import { isCharacter } from '../terminal/keyboard.js';
import { layoutOf } from '../view/layout.js';
import { remember } from '../view/remember.js';

export type Picker = Extract<Overlay, { kind: 'picker' }>;

/** The entries that hold every word of the filter, those with just that name first. */
export const matchingEntries = remember(
  ({ entries, filter }: Picker) => [entries, filter],
  ({ entries, filter }): readonly Entry[] => {
    if (!filter) return entries;
    const words = filter.toLowerCase().split(' ');
    const matching = entries.filter(({ names }) =>
      words.every((word) => names.some((name) => name.toLowerCase().includes(word))),
    );
    const isExact = ({ names }: Entry): boolean => names.includes(filter);
    return [...matching.filter(isExact), ...matching.filter((entry) => !isExact(entry))];
  },
);

export const entriesShown = (state: UiState, { rowsEach }: Pick<Picker, 'rowsEach'>): number =>
  Math.max(1, Math.floor(layoutOf(state).whole.height / rowsEach));

/** The first entry on screen, which keeps the selected one in sight at any size. */
export function pickerTop(state: UiState, picker: Picker): number {
  const { top, selected } = picker;
  const shown = entriesShown(state, picker);
  return Math.max(0, Math.min(Math.max(top, selected - shown + 1), selected, matchingEntries(picker).length - shown));
}

export function openPicker(
  state: UiState,
  title: string,
  entries: readonly Entry[],
  { filters = false, selected = 0, rowsEach = 1 } = {},
): UiState {
  const top = selected - Math.floor(entriesShown(state, { rowsEach }) / 2);
  return {
    ...state,
    overlay: {
      kind: 'picker',
      title,
      entries,
      rowsEach,
      filter: filters ? '' : undefined,
      selected: Math.max(0, selected),
      top,
    },
  };
}

/** How far a key moves in a list. Where letters are not being typed, they move too. */
export function distanceOf(key: string, height: number, letters: boolean): number | undefined {
  const distances = new Map([
    ['Down', 1],
    ['Ctrl+N', 1],
    ['Up', -1],
    ['Ctrl+P', -1],
    ['PgDn', height],
    ['PgUp', -height],
    ['End', Infinity],
    ['Home', -Infinity],
  ]);
  const synonyms = new Map([
    ['j', 'Down'],
    ['k', 'Up'],
    ['G', 'End'],
    ['g', 'Home'],
  ]);
  return distances.get((letters && synonyms.get(key)) || key);
}

/** A text after a key that edits it; undefined for any other key. */
export function edited(text: string, key: string): string | undefined {
  if (key === 'Backspace') return [...text].slice(0, -1).join('');
  if (key === 'Ctrl+U') return '';
  if (key === 'Ctrl+W') return text.trimEnd().slice(0, text.trimEnd().lastIndexOf(' ') + 1);
  return isCharacter(key) ? text + key : undefined;
}

export function pickerKey(state: UiState, picker: Picker, key: string, session: Session): UiState | Job<UiState> {
  const entries = matchingEntries(picker);
  const distance = distanceOf(key, entriesShown(state, picker), picker.filter === undefined);
  if (distance !== undefined) {
    const moved = {
      ...picker,
      top: pickerTop(state, picker),
      selected: Math.max(0, Math.min(entries.length - 1, picker.selected + distance)),
    };
    return { ...state, overlay: { ...moved, top: pickerTop(state, moved) } };
  }
  if (key === 'Enter') return entries[picker.selected]?.choose({ ...state, overlay: undefined }, session, 1) ?? state;
  if (picker.filter === undefined) return key === 'q' ? { ...state, quit: true } : state;
  const filter = edited(picker.filter, key);
  return filter === undefined ? state : { ...state, overlay: { ...picker, filter, selected: 0, top: 0 } };
}
