import { dim, type Line, type Look, span, strong } from '../../text/span.js';
import type { Binding } from '../state/binding.js';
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
/** Rows that a single column must leave free, for the notes below it. */
const NOTE_ROWS = 4;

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

/** The table of keys, in as many columns as fit. */
export function helpRows(state: UiState, bindings: readonly Binding[]): Line[] {
  const { look } = state;
  const { width, height } = bodyArea(state);
  const cells = bindings.map((binding): Line => {
    const label = [strong(keyLabel(binding, look))];
    return [span(' '), ...fitLine(label, Math.max(KEY_WIDTH, widthOfLine(label, look) + 1), look), span(binding.help)];
  });
  const columns =
    cells.length + NOTE_ROWS <= height ? 1 : Math.max(1, Math.min(2, Math.floor(width / MIN_COLUMN_WIDTH)));
  const perColumn = Math.ceil(cells.length / columns);
  const columnWidth = columns === 1 ? width : Math.min(MAX_COLUMN_WIDTH, Math.floor(width / columns));
  const rows = cells
    .slice(0, perColumn)
    .map((_, row) =>
      Array.from({ length: columns }, (_, column) =>
        fitLine(cells[column * perColumn + row] ?? [], columnWidth, look),
      ).flat(),
    );
  const notes = [' A count may come first: 25l.  Margin: + added, ~ rewritten, > moved.'];
  if (state.timeline.source.inferred)
    notes.push(' This log has dumps, not events: the order inside a pass is inferred.');
  return [...rows, ...notes.map((note) => [dim(note)])];
}
