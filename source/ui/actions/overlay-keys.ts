import { isCharacter } from '../terminal/keyboard.js';

/** Rows for each notch of the wheel, as in most terminals and editors. */
export const WHEEL_ROWS = 3;

/** How many rows a key moves in a list, if any. `lettersMove` is false where letters are typed as text. */
export function scrollDistance(key: string, height: number, lettersMove: boolean): number | undefined {
  const distances = new Map([
    ['Down', 1],
    ['Ctrl+N', 1],
    ['Up', -1],
    ['Ctrl+P', -1],
    ['WheelDown', WHEEL_ROWS],
    ['WheelUp', -WHEEL_ROWS],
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
  return distances.get((lettersMove && synonyms.get(key)) || key);
}

/** The text after an editing key; undefined for any other key. */
export function editText(text: string, key: string): string | undefined {
  if (key === 'Backspace') return [...text].slice(0, -1).join('');
  if (key === 'Ctrl+U') return '';
  if (key === 'Ctrl+W') return text.trimEnd().slice(0, text.trimEnd().lastIndexOf(' ') + 1);
  return isCharacter(key) ? text + key : undefined;
}
