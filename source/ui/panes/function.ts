import type { Pass } from '../../ir/pass.js';
import { spell } from '../../ir/print.js';
import { nameOf } from '../../ir/state.js';
import type { Change } from '../../queries/diff.js';
import { dim, type Line, type Span, span } from '../../text/span.js';
import { followOperand } from '../actions/operands.js';
import { pinToItem } from '../actions/pin.js';
import { openRegions, regionsOfLine, unfold, withoutRegions } from '../actions/relist.js';
import { isWatched } from '../actions/watch.js';
import type { Area, Cell, RowIndex } from '../state/geometry.js';
import type { Pane, UiState } from '../state/ui-state.js';
import { arrowMargin } from '../view/arrows.js';
import { withShortAttributes } from '../view/attributes.js';
import { codeList, marginsOf, wantedMainWidth } from '../view/code-list.js';
import { valueUnderCursor } from '../view/cursor.js';
import { grownExtent } from '../view/extent.js';
import { fitLine, widthOfLine } from '../view/fit.js';
import { glyphsOf } from '../view/glyphs.js';
import type { ListingItem } from '../view/listing.js';
import { MARKS } from '../view/marks.js';
import { changesPiece } from '../view/nested-places.js';
import { mainArea, mainHeight } from '../view/pane-layout.js';
import {
  clampRow,
  compareRows,
  isVisible,
  movePosition,
  refitPosition,
  scrollIntoView,
  scrollToFill,
  scrollWithContext,
  shownRows,
} from '../view/scroll.js';
import { shiftOf } from '../view/sideways.js';
import { changesIn, lineOfChange, regionsOfChange, stepViewOf } from '../view/step-view.js';

/** A pass's shortest name, with `?` if another pass may have made the change. */
function blameLabel(pass: Pass | undefined): string {
  if (!pass) return '';
  return (
    (pass.covers || pass.unprinted ? '?' : '') +
    (/\(([\w-]+)\)$/.exec(pass.name)?.[1] ?? pass.name.replace(/Pass$/, ''))
  );
}

function title(state: UiState, area: Area): Line {
  const { listing } = stepViewOf(state);
  const { trackedValue, pinnedLine, top, cursor, look } = state;
  const heading = [span('Function'), dim(state.inline ? ' with old lines' : '')];
  if (trackedValue === undefined || pinnedLine === undefined) return heading;
  const name = nameOf(listing.state, trackedValue) === undefined ? 'the line' : spell(listing.state, trackedValue);
  if (listing.find(pinnedLine) === undefined) return [...heading, dim(`  ${name} is not in it at this step`)];
  if (isVisible(codeList(state), top, area.height, cursor)) return heading;
  return [...heading, dim(`  cursor ${glyphsOf(look)[compareRows(cursor, top) < 0 ? 'up' : 'down']} on ${name}`)];
}

function markOf(state: UiState, item: ListingItem): Span | undefined {
  const { changeOf, foldedChanges } = stepViewOf(state);
  const { id, piece, before, fold } = item;
  if (fold) return changesIn(foldedChanges, item) > 0 ? MARKS.updated : undefined;
  if (before) return MARKS.removed;
  const change = changeOf.get(id);
  return change && (!piece || changesPiece(change, piece)) ? MARKS[change.kind] : undefined;
}

function rows(state: UiState, area: Area): Line[] {
  const { listing } = stepViewOf(state);
  const { timeline, cursor, look } = state;
  const margins = marginsOf(state);
  const shown = shownRows(codeList(state), state.top, area.height);
  const arrows =
    margins.lanes > 0 && shown.length > 0
      ? arrowMargin(listing, shown, listing.blockAt(cursor.item), margins.lanes, look)
      : [];
  const value = valueUnderCursor(state);
  const lines = shown.map(({ item, row, line }, index): Line => {
    const { instruction, body, before, piece } = listing.at(item);
    const hasCursor = item === cursor.item && row === cursor.row;
    const highlight = (each: Span): Span => {
      if (item === cursor.item && each.operand !== undefined && each.operand === state.operand)
        return { ...each, inverse: true };
      return each.id === value ? { ...each, underline: true, tone: before ? each.tone : 'changed' } : each;
    };
    const blamed =
      row === 0 && instruction && !before && !piece ? blameLabel(timeline.passAt(instruction.changedAt)) : '';
    return [
      (row === 0 && markOf(state, listing.at(item))) || span(' '),
      span(hasCursor ? glyphsOf(look).cursor : ' ', state.focus === functionPane ? 'strong' : 'dim'),
      isWatched(state, body) ? span('*', 'label') : span(' '),
      ...(margins.blame > 0 ? [...fitLine([dim(blamed)], margins.blame - 1, look), span(' ')] : []),
      ...(arrows[index] ?? []),
      ...line.map(highlight),
    ];
  });
  return listing.length > 1 ? lines : [...lines, [dim('   (no blocks at this step)')]];
}

function move(state: UiState, { height }: Area, distance: number, isPaging: boolean): UiState {
  const list = codeList(state);
  const { top, cursor } = state;
  const moveFrom = (start: RowIndex, by: number): UiState => {
    const position = movePosition(list, { top, cursor: start }, height, by, isPaging);
    return { ...pinToItem(state, position.cursor.item), ...position, watchedLine: undefined };
  };
  if (isVisible(list, top, height, cursor)) return moveFrom(cursor, distance);
  // A step has scrolled the cursor off screen. It comes back to the nearer edge, and the view does not jump to it.
  return moveFrom(top, isPaging ? distance : compareRows(cursor, top) < 0 ? 0 : height - 1);
}

const marginWidth = (state: UiState): number => mainArea(state).width - marginsOf(state).code;

/** A click on an operand also selects it. */
function click(state: UiState, area: Area, cell: Cell): UiState {
  const shown = shownRows(codeList(state), state.top, area.height)[cell.row];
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

/** Opens the regions around the pinned line, and those around a single step that would otherwise not be seen. */
function withNeededRegions(state: UiState): UiState {
  if (state.folded.size === 0) return state;
  const { diff } = stepViewOf(state);
  const isHidden = (change: Change): boolean =>
    withoutRegions(state.folded, regionsOfChange(diff, change)) !== state.folded;
  const isUnseen = !state.pass && state.mark === undefined && diff.changes.length > 0 && diff.changes.every(isHidden);
  const needed = [
    ...(state.pinnedLine === undefined ? [] : regionsOfLine(state, state.pinnedLine)),
    ...(isUnseen ? regionsOfChange(diff, diff.changes[0]) : []),
  ];
  return { ...state, folded: withoutRegions(state.folded, needed) };
}

/** Keeps the lines where they were on screen, and scrolls only if none of the changes is visible. */
function afterStep(stepped: UiState, before: UiState): UiState {
  const state = withNeededRegions(stepped);
  const old = stepViewOf(before).listing;
  const { listing, diff, changeOf } = stepViewOf(state);
  const { pinnedLine } = state;
  const list = codeList(state);
  const height = mainHeight(state);
  const carryOver = ({ item, row }: RowIndex, line = old.at(item).id): RowIndex => {
    const { id, piece } = old.at(item);
    return clampRow(list, { item: listing.find(line, id === line ? piece : 0) ?? item, row });
  };
  let top = scrollToFill(list, carryOver(before.top), height);
  let cursor = carryOver(before.cursor, pinnedLine);
  const first = diff.changes.find(({ entity }) => entity !== 'signature') ?? diff.changes[0];
  if (first) {
    const visibleChange = shownRows(list, top, height).find(({ item }) => item > 0 && markOf(state, listing.at(item)));
    const changesCursorLine = pinnedLine !== undefined && changeOf.has(pinnedLine);
    const target = changesCursorLine ? cursor : { item: visibleChange?.item ?? lineOfChange(state, first), row: 0 };
    top = scrollWithContext(list, top, height, target);
    // Of the two versions of a rewritten line, the new one gets the cursor.
    if (pinnedLine === undefined) {
      cursor = { item: state.inline ? (listing.find(listing.at(target.item).id) ?? target.item) : target.item, row: 0 };
      top = scrollIntoView(list, top, height, cursor);
    }
  } else if (pinnedLine === undefined && !isVisible(list, top, height, cursor)) {
    cursor = top;
  }
  return { ...state, top, cursor };
}

/** The function at this step. As the main pane, its position is the viewpoint's own `top` and `cursor`. */
export const functionPane: Pane = {
  name: 'function',
  side: 'left',
  share: () => 1,
  mostRows: ({ wrap, inline, extent }) => (wrap || inline ? Infinity : extent.lines),
  wantedWidth: wantedMainWidth,
  margin: marginWidth,
  title,
  rows,
  move,
  click,
  enter(state, _area, session) {
    const { fold } = stepViewOf(state).listing.at(state.cursor.item);
    if (fold?.region) return openRegions(state, [fold.region]);
    return fold?.range ? unfold(state, fold.range) : followOperand(state, session);
  },
  refit: (state) => ({ ...state, ...refitPosition(codeList(state), state, mainHeight(state)) }),
  afterNewDiff: (state) => ({ ...state, extent: grownExtent(state) }),
  afterStep,
};
