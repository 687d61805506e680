/** How a row of code is shown in a pane: without its noise unless it is selected, and with its change in view. */

import type { State } from '../../ir/state.js';
import type { Range } from '../../ir/syntax.js';
import { type Line, type Look, sliceOf, textOf } from '../../text/span.js';
import { fitChange } from './elide.js';
import { widthOfLine, wrapCode } from './fit.js';
import { unchangedNoise, without, withoutNoise } from './noise.js';

/** A row of code as its compiler prints it. */
export interface CodeRow {
  readonly line: Line;
  /** The state that it is from, whose language says what is noise. */
  readonly state: State;
  readonly isChanged: boolean;
}

/** The room for code in a pane. */
export interface Fit {
  readonly width: number;
  readonly look: Look;
  /** Show every row whole, with its noise. */
  readonly wrap: boolean;
  /** See `fitChange`. */
  readonly wantedRows?: number;
}

const isMarked = (line: Line): boolean => line.some(({ inverse }) => inverse);

/**
 * The rows of one version of a line, given those of the other; an added or removed line has none. Where no word is
 * marked, a row has changed if the other version lacks it.
 */
export function versionRows(rows: readonly Line[], others: readonly Line[], state: State): CodeRow[] {
  const shared = rows.some(isMarked) ? undefined : new Set(others.map(textOf));
  return rows.map((line) => ({ line, state, isChanged: shared ? !shared.has(textOf(line)) : isMarked(line) }));
}

export const unchangedRows = (rows: readonly Line[], state: State): CodeRow[] =>
  rows.map((line) => ({ line, state, isChanged: false }));

/** The rows on screen. Only an unchanged row may be too long, for the pane to cut. */
export function fittedRows({ line, state, isChanged }: CodeRow, { width, look, wrap, wantedRows }: Fit): Line[] {
  if (wrap) return wrapCode(line, width, look);
  return isChanged ? fitChange(withoutNoise(line, state), width, look, wantedRows) : [withoutNoise(line, state)];
}

/** What follows the last word that is not noise. */
function tailOf(line: Line, noise: readonly Range[]): Line {
  const text = textOf(line);
  const from = noise.reduceRight(
    (last, { start, end }) => (/\w/.test(text.slice(end, last)) ? last : start),
    text.length,
  );
  return sliceOf(line, from, Infinity);
}

/** A row in at most `most` rows, with as much noise as leaves the rest in view. The last row may overflow. */
function withMostNoise({ line, state }: CodeRow, { width, look }: Fit, most: number): Line[] | undefined {
  const noise = unchangedNoise(line, state);
  const tail = widthOfLine(tailOf(line, noise), look);
  for (let dropped = 0; dropped < noise.length; dropped++) {
    const rows = wrapCode(without(line, noise.slice(0, dropped)), width, look, most);
    // The `…` of a cut row takes a column.
    const last = widthOfLine(rows[rows.length - 1], look);
    if (last <= width || last - tail < width) return rows;
  }
  return undefined;
}

/**
 * As `fittedRows` for the selected line, which has what fits of its noise. It takes as many rows as it does unselected, so that no
 * other line moves. A selected `operand` is not elided.
 */
export function selectedRows(row: CodeRow, fit: Fit, operand?: number): Line[] {
  const { line, state, isChanged } = row;
  const usual = fittedRows(row, fit);
  if (fit.wrap) return usual;
  const hasOperand = (spans: Line): boolean => operand !== undefined && spans.some((each) => each.operand === operand);
  let rows = withMostNoise(row, fit, usual.length) ?? usual;
  if (isChanged && hasOperand(line) && !rows.some(hasOperand)) {
    const marked = line.map((each) => ({ ...each, inverse: each.operand === operand }));
    rows = fitChange(withoutNoise(marked, state), fit.width, fit.look, usual.length);
  }
  return rows.length > usual.length ? usual : usual.map((_, at) => rows[at] ?? []);
}
