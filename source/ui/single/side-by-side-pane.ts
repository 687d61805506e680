/**
 * The main pane's side-by-side mode. It is the Function pane with another listing and other rows, so every key works on
 * it as it does there.
 */

import { dim, type Line, span } from '../../text/span.js';
import { DOWN, fitLine, glyphsOf, LEFT, RIGHT, UP, widthOfLine } from '../shared/fit.js';
import { refit } from '../shared/panes.js';
import { shownRows } from '../shared/scroll.js';
import { type Action, type Area, type Need, type Pane, showMessage } from '../shared/view.js';
import { codeList, marginsOf } from './code-rows.js';
import { contentsOf, diffBase } from './contents.js';
import { relist } from './cursor.js';
import { functionPane } from './function-pane.js';
import { CURSOR_SLOT, leftWidthOf, MIDDLE_WIDTH, marksOf } from './side-by-side-rows.js';
import type { SingleState } from './state.js';

/** Each side has 36 columns, as on a screen of 80, which is enough to recognise an instruction. */
const LEAST_WIDTH = 78;

/** It has the weight of the Function and Changes panes together, and half as much again because its lines wrap. */
const WEIGHT = 14;

function need(state: SingleState): Need {
  const { width } = functionPane.need(state);
  return {
    width: Math.max(LEAST_WIDTH, width + MIDDLE_WIDTH + state.extent.width),
    leastWidth: LEAST_WIDTH,
    // A pass may replace every line, and each then has a row on either side.
    rows: 2 * state.extent.lines,
    weight: WEIGHT,
    showsChanges: true,
  };
}

function dividerColumn(state: SingleState, { width }: Area): number {
  const { code } = marginsOf(state);
  return Math.max(0, width - code + leftWidthOf(code));
}

/** Each side's heading stands above it, and the Function pane's notes on the cursor come last. */
function title(state: SingleState, area: Area): Line {
  const { look, step, mark } = state;
  const { lines } = glyphsOf(look);
  const base = diffBase(state);
  // A title begins in the pane's second column.
  const width = Math.max(0, dividerColumn(state, area) - 1);
  const before = [span('Before'), dim(`  ${mark === undefined ? '' : 'the mark at '}step ${base} `)];
  const rule = dim(lines[LEFT | RIGHT].repeat(Math.max(0, width - widthOfLine(before, look))));
  const after = [span('After'), dim(`  step ${step}${contentsOf(state).diff.changes.length > 0 ? '' : ', the same'}`)];
  const notes = functionPane.title(state, area).filter(({ text }) => text.startsWith('  '));
  return [...fitLine([...before, rule], width, look), dim(`${lines[LEFT | RIGHT | DOWN]} `), ...after, ...notes];
}

/** The Function pane's margin gets the left side's sign, and its cursor is repeated on the right. */
function rows(state: SingleState, area: Area): Line[] {
  const { listing } = contentsOf(state);
  const shown = shownRows(codeList(state), state.top, area.height);
  const lines = functionPane.rows(state, area).map((line, at): Line => {
    if (shown[at]?.row !== 0) return line.map((each) => (each === CURSOR_SLOT ? line[1] : each));
    const [mark] = marksOf(state, listing.at(shown[at].item));
    return [mark, ...line.slice(1).map((each) => (each === CURSOR_SLOT ? line[1] : each))];
  });
  const blank = [span(' '.repeat(dividerColumn(state, area))), dim(glyphsOf(state.look).lines[UP | DOWN])];
  return Array.from({ length: area.height }, (_, at) => lines[at] ?? blank);
}

/** The main pane: the function, or with `|` the function before and after. */
export const mainPane: Pane<SingleState> = {
  ...functionPane,
  need: (state) => (state.sideBySide ? need(state) : functionPane.need(state)),
  title: (state, area) => (state.sideBySide ? title : functionPane.title)(state, area),
  rows: (state, area) => (state.sideBySide ? rows : functionPane.rows)(state, area),
};

export const toggleSideBySide: Action<SingleState> = (state) =>
  showMessage(
    refit(relist(state, { sideBySide: !state.sideBySide })),
    state.sideBySide ? 'after only' : 'before and after, each with its own names; < moved away, > moved here',
  );
