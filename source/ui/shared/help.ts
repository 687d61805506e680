/** The help screen, made from the table of keys. */

import { dim, type Line, type Look, span, strong } from '../../text/span.js';
import { fitLine, glyphsOf, widthOfLine } from './fit.js';
import { type KeyGroup, keyGroups } from './keys.js';
import { bodyArea } from './layout.js';
import type { HelpOverlay } from './overlay.js';
import { scrollDistance } from './picker.js';
import type { SharedAction, UiState } from './view.js';

/** Two columns of this width fit inside the border at 80 columns, where one column would be too long for 24 rows. */
const MIN_COLUMN_WIDTH = 38;

/** Any wider, and the second column would stand far from the first. */
const MAX_COLUMN_WIDTH = 50;

/** Fits "PgDn PgUp" and a space. */
const KEY_WIDTH = 10;

export const keyGroupsOf = (state: UiState): KeyGroup[] =>
  keyGroups(state.view.commands, state.view.keyWording?.(state));

function groupRows({ title, rows }: KeyGroup, look: Look): Line[] {
  const { left, right, up, down } = glyphsOf(look);
  const arrows: Readonly<Record<string, string>> = look.ascii ? {} : { Left: left, Right: right, Up: up, Down: down };
  const lines = rows.map(({ keys, label = keys.map((key) => arrows[key] ?? key).join(' '), help }): Line => {
    const width = Math.max(KEY_WIDTH, widthOfLine([span(label)], look) + 1);
    return [span(' '), ...fitLine([strong(label)], width, look), span(help)];
  });
  return [[span(' '), { text: title, tone: 'label', underline: true }], ...lines];
}

/** Two columns of whole groups, in their order, with the longer as short as it can be. */
function halves(groups: readonly Line[][]): Line[][][] {
  const splits = groups.map((_, at) => [groups.slice(0, at + 1), groups.slice(at + 1)]);
  const heightOf = (split: Line[][][]): number => Math.max(...split.map((column) => column.flat().length));
  return splits.reduce((best, split) => (heightOf(split) < heightOf(best) ? split : best));
}

/** The table of keys: in two columns if they fit, and with empty rows between the groups if those do. */
export function helpRows(state: UiState): Line[] {
  const { look } = state;
  const { width, height } = bodyArea(state);
  const groups = keyGroupsOf(state).map((group) => groupRows(group, look));
  const columns = width >= 2 * MIN_COLUMN_WIDTH ? halves(groups) : [groups];
  const columnWidth = columns.length === 1 ? width : Math.min(MAX_COLUMN_WIDTH, Math.floor(width / 2));
  const notes = state.view.legend(state);
  const rowsWith = (gap: Line[]): Line[] => {
    const cells = columns.map((column) => column.flatMap((group) => [...group, ...gap]));
    const rows = Array.from({ length: Math.max(...cells.map(({ length }) => length)) }, (_, row) =>
      cells.flatMap((column) => fitLine(column[row] ?? [], columnWidth, look)),
    );
    return [...rows, ...notes.map((note) => [dim(` ${note}`)])];
  };
  const spaced = rowsWith([[]]);
  return spaced.length <= height ? spaced : rowsWith([]);
}

/** `rowsLeft` counts the rows from the top of the screen to the end of the help. */
export function helpTitle(state: UiState, rowsLeft: number): Line {
  const more = rowsLeft > bodyArea(state).height ? `  more ${glyphsOf(state.look).down}` : '';
  return [span('Keys'), dim(`  a count may come first: 25l${more}`)];
}

export const openHelp: SharedAction = (state) => ({ ...state, overlay: { kind: 'help', top: 0 } });

export function helpKey<S extends UiState>(state: S, help: HelpOverlay, key: string): S {
  if (key === 'q') return { ...state, quit: true };
  if (key === '?' || key === 'Enter') return { ...state, overlay: undefined };
  const { height } = bodyArea(state);
  const distance = scrollDistance(key, height, true);
  if (distance === undefined) return state;
  const top = Math.max(0, Math.min(helpRows(state).length - height, help.top + distance));
  return { ...state, overlay: { ...help, top } };
}
