import { dim, type Line, span, strong } from '../../text/span.js';
import { KEYS, labelOf } from '../keys.js';
import type { UiState } from '../state.js';
import { fitted, widthOfLine } from './fit.js';
import { layoutOf } from './layout.js';

const COLUMN = 38;
const KEY_WIDTH = 10;

/** The table of keys, in as many columns as fit. */
export function helpRows(state: UiState): Line[] {
  const { look } = state;
  const { width, height } = layoutOf(state).whole;
  const cells = KEYS.map((binding): Line => {
    const label = [strong(labelOf(binding, look))];
    return [span(' '), ...fitted(label, Math.max(KEY_WIDTH, widthOfLine(label, look) + 1), look), span(binding.help)];
  });
  const columns = cells.length + 4 <= height ? 1 : Math.max(1, Math.min(2, Math.floor(width / COLUMN)));
  const perColumn = Math.ceil(cells.length / columns);
  const columnWidth = columns === 1 ? width : Math.min(50, Math.floor(width / columns));
  const rows = cells
    .slice(0, perColumn)
    .map((_, row) =>
      Array.from({ length: columns }, (_, column) =>
        fitted(cells[column * perColumn + row] ?? [], columnWidth, look),
      ).flat(),
    );
  const notes = [' A count may come first: 25l.  Margin: + added, ~ rewritten, > moved.'];
  if (state.timeline.source.inferred)
    notes.push(' This log has dumps, not events: the order inside a pass is inferred.');
  return [...rows, ...notes.map((note) => [dim(note)])];
}
