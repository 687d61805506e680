import { isComparable } from '../../compare/comparison.js';
import { onlySide, SIDE_NAMES } from '../../compare/sides.js';
import { focusOf } from '../../compare/verdict.js';
import { pointName, pointStatus, verdictLine } from '../../text/comparison.js';
import { dim, type Line, type Span, span, strong } from '../../text/span.js';
import type { UiState } from '../state/ui-state.js';
import { fitLine, justify, widthOfLine } from '../view/fit.js';
import { glyphsOf } from '../view/glyphs.js';
import { barWidthOf, EXTRAS_FROM_COLUMNS, functionName } from '../view/header.js';
import { comparedOf } from './listing.js';

function functionRow(state: UiState): Line {
  const { traces, pair, verdict } = comparedOf(state);
  const { size, look } = state;
  const counter = [dim('  function '), span(`${traces.functions.indexOf(pair) + 1}/${traces.functions.length} `)];
  const left = [strong(` ${functionName(state)}`), span('  '), ...verdictLine(verdict)];
  const fits = size.columns >= EXTRAS_FROM_COLUMNS && widthOfLine([...left, ...counter], look) <= size.columns;
  return justify(left, fits ? counter : [], size.columns, look);
}

/** The passes as a bar: heavy where the two differ for good, with a mark at the pass that the verdict names. */
function bar(state: UiState, width: number): Span[] {
  const { comparison, verdict, point } = comparedOf(state);
  const { now, mark, past, future } = glyphsOf(state.look);
  const last = Math.max(1, comparison.points.length - 1);
  const cellOf = (at: number | undefined): number => (at === undefined ? width : Math.round((at / last) * (width - 1)));
  return Array.from({ length: width }, (_, cell) => {
    if (cell === cellOf(point)) return strong(now);
    if (cell === cellOf(focusOf(verdict))) return span(mark, 'changed');
    return cell >= cellOf(verdict.point) ? span(past, 'changed') : dim(future);
  });
}

function passRow(state: UiState): Line {
  const { comparison, point } = comparedOf(state);
  const { size, look } = state;
  const here = comparison.points[point];
  const only = here.stops.includes(undefined) ? undefined : onlySide(here.passes);
  const facts = [
    span(only === undefined ? '' : `  only in ${SIDE_NAMES[only]}`, 'changed'),
    dim(isComparable(here) ? '  A to B: ' : '  '),
    ...pointStatus(comparison, point),
  ];
  const barWidth = comparison.points.length > 1 ? barWidthOf(state) : 0;
  const room = size.columns - barWidth - (barWidth > 0 ? 2 : 0);
  const name = [strong(` ${pointName(here.passes)}`)];
  const nameWidth = Math.min(widthOfLine(name, look), Math.max(Math.floor(room / 3), room - widthOfLine(facts, look)));
  const left = fitLine([...fitLine(name, nameWidth, look), ...facts], room, look);
  return barWidth > 0 ? [...left, span(' '), ...bar(state, barWidth), span(' ')] : left;
}

export const COMPARED_HEADER_ROWS: readonly ((state: UiState) => Line)[] = [functionRow, passRow];
