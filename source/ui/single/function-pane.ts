import type { Id } from '../../ir/names.js';
import type { Pass } from '../../ir/pass.js';
import { spell } from '../../ir/print.js';
import { nameOf } from '../../ir/state.js';
import { dim, type Line, type Span, span } from '../../text/span.js';
import { withShortAttributes } from '../shared/attributes.js';
import { fitLine, glyphsOf, widthOfLine } from '../shared/fit.js';
import { bodyArea, mainArea, mainHeight } from '../shared/layout.js';
import { cursorSpan, shiftOf } from '../shared/panes.js';
import {
  compareRows,
  isVisible,
  moveBy,
  movePosition,
  type RowIndex,
  refitPosition,
  scrollToFill,
} from '../shared/scroll.js';
import { watchedTest } from '../shared/source-pane.js';
import type { Area, Cell, Pane } from '../shared/view.js';
import { arrowMargin } from './arrows.js';
import { codeHeight, codeList, marginsOf, markOf, shownCode, wantedMainWidth } from './code-rows.js';
import { contentsOf, grownExtent } from './contents.js';
import { cursorItem, openRegions, pinToItem, unfold, valueUnderCursor } from './cursor.js';
import { followOperand } from './operands.js';
import type { SingleState } from './state.js';

/** A pass's shortest name, with `?` if another pass may have made the change. */
function blameLabel(pass: Pass | undefined): string {
  if (!pass) return '';
  return (
    (pass.covers || pass.unprinted || pass.alternative ? '?' : '') +
    (/\(([\w-]+)\)$/.exec(pass.name)?.[1] ?? pass.name.replace(/Pass$/, ''))
  );
}

function describeAbsence({ timeline, step }: SingleState, line: Id): string {
  const hasExisted = timeline.touches
    .changesOf(line)
    .some((touch) => touch.step <= step && (touch.edit.type === 'add' || touch.edit.type === 'add-block'));
  return hasExisted ? 'was removed' : 'does not exist yet';
}

function title(state: SingleState, area: Area): Line {
  const { listing } = contentsOf(state);
  const { trackedValue, pinnedLine, top, cursor, look } = state;
  const heading = [span('Function'), dim(state.inline ? ' with old lines' : '')];
  if (trackedValue === undefined || pinnedLine === undefined) return heading;
  const name = nameOf(listing.state, trackedValue) === undefined ? 'the line' : spell(listing.state, trackedValue);
  if (listing.find(pinnedLine) === undefined)
    return [...heading, dim(`  ${name} ${describeAbsence(state, pinnedLine)}`)];
  if (isVisible(codeList(state), top, area.height, cursor)) return heading;
  return [...heading, dim(`  cursor ${glyphsOf(look)[compareRows(cursor, top) < 0 ? 'up' : 'down']} on ${name}`)];
}

function rows(state: SingleState, area: Area): Line[] {
  const { listing } = contentsOf(state);
  const { timeline, cursor, look } = state;
  const margins = marginsOf(state);
  const shown = shownCode(state, area.height);
  const arrows =
    margins.lanes > 0 && shown.length > 0
      ? arrowMargin(listing, shown, listing.blockAt(cursor.item), margins.lanes, look)
      : [];
  const [value, isWatched] = [valueUnderCursor(state), watchedTest(state)];
  const lines = shown.map(({ item, row, line }, index): Line => {
    const { instruction, body, before, piece } = listing.at(item);
    const hasCursor = item === cursor.item && row === cursor.row;
    const highlight = (each: Span): Span => {
      const selects = item === cursor.item && state.operand !== undefined;
      if (selects && each.operand === state.operand) return { ...each, inverse: true };
      // Changed words look like the selected operand, and so give way to it.
      const plain = selects && each.inverse ? { ...each, inverse: false } : each;
      return each.id === value ? { ...plain, underline: true, tone: before ? each.tone : 'changed' } : plain;
    };
    const blamed =
      row === 0 && instruction && !before && !piece ? blameLabel(timeline.passAt(instruction.changedAt)) : '';
    return [
      (row === 0 && markOf(state, listing.at(item))) || span(' '),
      cursorSpan(state, functionPane.name, hasCursor),
      isWatched(body) ? span('*', 'label') : span(' '),
      ...(margins.blame > 0 ? [...fitLine([dim(blamed)], margins.blame - 1, look), span(' ')] : []),
      ...(arrows[index] ?? []),
      ...line.map(highlight),
    ];
  });
  return listing.length > 1 ? lines : [...lines, [dim('   (no blocks at this step)')]];
}

/**
 * A terminal scrolls only whole rows, so each scroll of a pane with others beside it redraws that pane. It then scrolls
 * by this share of its height at once, like Vim's `scrolljump`.
 */
const SCROLL_JUMP = 1 / 8;

function move(state: SingleState, { width, height }: Area, distance: number, isPaging: boolean): SingleState {
  const list = codeList(state);
  const { top, cursor } = state;
  const moveFrom = (start: RowIndex, by: number): SingleState => {
    const position = movePosition(list, { top, cursor: start }, height, by, isPaging);
    const direction = isPaging || width === bodyArea(state).width ? 0 : Math.sign(compareRows(position.top, top));
    const jumped = moveBy(list, position.top, direction * Math.floor(height * SCROLL_JUMP));
    const scrolled = direction === 0 ? position : { ...position, top: scrollToFill(list, jumped, height) };
    return { ...pinToItem(state, position.cursor.item), ...scrolled, watchedLine: undefined };
  };
  if (isVisible(list, top, height, cursor)) return moveFrom(cursor, distance);
  // A step has scrolled the cursor off screen. It comes back to the nearer edge, and the view does not jump to it.
  return moveFrom(top, isPaging ? distance : compareRows(cursor, top) < 0 ? 0 : height - 1);
}

const marginWidth = (state: SingleState): number => mainArea(state).width - marginsOf(state).code;

/** A click on an operand also selects it. */
function click(state: SingleState, area: Area, cell: Cell): SingleState {
  const shown = shownCode(state, area.height)[cell.row];
  if (!shown) return state;
  const { item, row, line } = shown;
  const pinned = { ...pinToItem(state, item), top: state.top, cursor: { item, row } };
  let column = cell.column - marginWidth(state);
  if (column < 0) return pinned;
  const shift = shiftOf(state, functionPane, area);
  column += shift;
  for (const each of shift > 0 ? line : withShortAttributes(line, marginsOf(state).code, state.look)) {
    column -= widthOfLine([each], state.look);
    if (column < 0) return { ...pinned, operand: each.operand };
  }
  return pinned;
}

/** The Function pane. As the main pane, it keeps its position in the viewpoint's `top` and `cursor`. */
export const functionPane: Pane<SingleState> = {
  name: 'function',
  need: (state) => ({
    width: wantedMainWidth(state),
    rows: state.wrap || state.inline ? Infinity : state.extent.lines,
    weight: 5,
    showsChanges: state.inline,
  }),
  rowsAt: codeHeight,
  margin: marginWidth,
  title,
  rows,
  move,
  click,
  enter(state, _area, session) {
    const { fold } = cursorItem(state);
    if (fold?.region) return openRegions(state, [fold.region]);
    return fold?.range ? unfold(state, fold.range) : followOperand(state, session);
  },
  refit: (state) => ({ ...state, ...refitPosition(codeList(state), state, mainHeight(state)) }),
  afterNewDiff: (state) => ({ ...state, extent: grownExtent(state) }),
};
