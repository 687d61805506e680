import { dim, type Line, type Look, span, strong } from '../../text/span.js';
import type { Binding, KeyGroup } from '../state/binding.js';
import type { UiState } from '../state/ui-state.js';
import { fitLine, widthOfLine } from './fit.js';
import { glyphsOf } from './glyphs.js';
import { bodyArea } from './screen-layout.js';

/** Two columns of this width fit inside the border at 80 columns, where one column would be too long for 24 rows. */
const MIN_COLUMN_WIDTH = 38;
/** Any wider, and the second column would stand far from the first. */
const MAX_COLUMN_WIDTH = 50;
/** Fits "PgDn PgUp" and a space. */
const KEY_WIDTH = 10;

function keyLabel({ actions, label }: Binding, look: Look): string {
  const { left, right, up, down } = glyphsOf(look);
  const arrows = new Map(
    look.ascii
      ? []
      : [
          ['Left', left],
          ['Right', right],
          ['Up', up],
          ['Down', down],
        ],
  );
  return (
    label ??
    Object.keys(actions)
      .map((key) => arrows.get(key) ?? key)
      .join(' ')
  );
}

function groupRows({ title, bindings }: KeyGroup, look: Look): Line[] {
  const rows = bindings.map((binding): Line => {
    const label = [strong(keyLabel(binding, look))];
    return [span(' '), ...fitLine(label, Math.max(KEY_WIDTH, widthOfLine(label, look) + 1), look), span(binding.help)];
  });
  return [[span(' '), { text: title, tone: 'label', underline: true }], ...rows];
}

/** Two columns of whole groups, in their order, with the longer as short as it can be. */
function halves(groups: readonly Line[][]): Line[][][] {
  const splits = groups.map((_, at) => [groups.slice(0, at + 1), groups.slice(at + 1)]);
  const heightOf = (split: Line[][][]): number => Math.max(...split.map((column) => column.flat().length));
  return splits.reduce((best, split) => (heightOf(split) < heightOf(best) ? split : best));
}

function notesOf({ compared, timeline }: UiState): string[] {
  if (compared) return [' Margin: - only in A, + only in B, ~ differs, > stands elsewhere.'];
  const inferred = ' This log has dumps, not events: the order inside a pass is inferred.';
  return [' Margin: + added, - removed, ~ rewritten, > moved.', ...(timeline.source.inferred ? [inferred] : [])];
}

/** The table of keys: in two columns if they fit, and with empty rows between the groups if those do. */
export function helpRows(state: UiState, keyGroups: readonly KeyGroup[]): Line[] {
  const { look } = state;
  const { width, height } = bodyArea(state);
  const groups = keyGroups.map((group) => groupRows(group, look));
  const columns = width >= 2 * MIN_COLUMN_WIDTH ? halves(groups) : [groups];
  const columnWidth = columns.length === 1 ? width : Math.min(MAX_COLUMN_WIDTH, Math.floor(width / 2));
  const notes = notesOf(state);
  const rowsWith = (gap: Line[]): Line[] => {
    const cells = columns.map((column) => column.flatMap((group) => [...group, ...gap]));
    const rows = Array.from({ length: Math.max(...cells.map(({ length }) => length)) }, (_, row) =>
      cells.flatMap((column) => fitLine(column[row] ?? [], columnWidth, look)),
    );
    return [...rows, ...notes.map((note) => [dim(note)])];
  };
  const spaced = rowsWith([[]]);
  return spaced.length <= height ? spaced : rowsWith([]);
}

/** `rowsLeft` counts the rows from the top of the screen to the end of the help. */
export function helpTitle(state: UiState, rowsLeft: number): Line {
  const more = rowsLeft > bodyArea(state).height ? `  more ${glyphsOf(state.look).down}` : '';
  return [span('Keys'), dim(`  a count may come first: 25l${more}`)];
}
