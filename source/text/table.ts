import { type Line, type Span, span, textOf } from './span.js';
import { visible, widthOf } from './visible.js';

/** A cell wider than this does not push its whole column out. MLIR's passes have names of up to about this length. */
export const WIDEST = 64;

/** Lines up rows of cells. `alignment` has a letter for each column but the last: `l` or `r`. */
export function table(rows: readonly (readonly Line[])[], alignment: string): Line[] {
  const measure = (cell: Line): number => widthOf(visible(textOf(cell), false));
  const widths = [...alignment].map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, Math.min(WIDEST, measure(row[column] ?? []))), 0),
  );
  return rows.map((row) =>
    row.flatMap((cell, column): Span[] => {
      if (column >= widths.length) return [...cell];
      if (widths[column] === 0) return [];
      const padding = span(' '.repeat(Math.max(0, widths[column] - measure(cell))));
      return alignment[column] === 'r' ? [padding, ...cell, span('  ')] : [...cell, padding, span('  ')];
    }),
  );
}
