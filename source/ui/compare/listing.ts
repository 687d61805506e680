/**
 * The state of the view of two traces, its two listings, and the cursor that they share. Time moves by points: a point
 * is the start, or the end of a pass that one trace or both ran (see `compare/comparison.ts`).
 */

import type { Comparison } from '../../compare/comparison.js';
import type { Difference, Row } from '../../compare/difference.js';
import { type Both, both, otherSide, type SideIndex } from '../../compare/sides.js';
import type { CompareRequest } from '../../compare/trace-pair.js';
import type { Verdict } from '../../compare/verdict.js';
import type { Id } from '../../ir/names.js';
import { pairRows } from '../../text/comparison.js';
import { inTone, type Line, span, strong } from '../../text/span.js';
import type { SourceFiles } from '../../trace/source-files.js';
import { type CodeRow, type Fit, fittedRows, selectedRows, unchangedRows, versionRows } from '../shared/code-row.js';
import { bodyArea, paneStacks } from '../shared/layout.js';
import {
  clampRow,
  isVisible,
  type List,
  lazyList,
  moveBy,
  type PanePosition,
  type RowIndex,
  scrollToFill,
  scrollWithContext,
  shownRows,
} from '../shared/scroll.js';
import { watchedTest } from '../shared/source-pane.js';
import { type Action, type Area, cached, showMessage, type UiState } from '../shared/view.js';

export interface CompareOptions extends CompareRequest {
  readonly sources: Both<SourceFiles>;
}

export interface CompareState extends UiState, CompareOptions {
  readonly comparison: Comparison;
  readonly verdict: Verdict;
  readonly point: number;
  /** The side that `top` and `cursor` belong to. The other side follows it. */
  readonly side: SideIndex;
  /** The line that the user put the cursor on, which it stays on from pass to pass. Else it goes to a difference. */
  readonly pinned: { readonly side: SideIndex; readonly id: Id; readonly piece: number } | undefined;
}

/** The scroll group of the two listings. */
export const SIDES_GROUP = 'sides';

/** The sign, the cursor and a space. */
export const MARGIN = 3;

export const shownDifference = cached(
  (state: CompareState) => [state.comparison, state.point],
  (state): Difference => state.comparison.differenceAt(state.point),
);

/** What fits in both panes, which may differ by a row or a column. */
export function sharedArea(state: CompareState): Area {
  const sides = paneStacks(state)
    .flat()
    .filter(({ pane }) => pane.scrollGroup === SIDES_GROUP);
  // Both are hidden while the source pane is zoomed.
  const areas = [bodyArea(state), ...sides.map(({ area }) => area)];
  return {
    width: Math.min(...areas.map(({ width }) => width)),
    height: Math.min(...areas.map(({ height }) => height)),
  };
}

function codeOf(state: CompareState, item: number): Both<CodeRow[]> {
  const difference = shownDifference(state);
  const { pair, shows } = difference.rows[item];
  const code = pairRows(difference, pair, { highlight: true, implied: true }, true);
  return both((side) => {
    const [line, shown] = [pair.lines[side], difference.states[side]];
    if (!line || !shown || !shows[side]) return [];
    const tone = pair.kind === 'added' || pair.kind === 'removed' ? pair.kind : undefined;
    const lacksName = line.entity === 'signature' && line.piece === 0 && !shown.signature.named;
    const lead = lacksName ? [strong(state.pair.name), span(' ')] : [];
    const rows =
      tone || pair.kind === 'updated'
        ? versionRows(code[side], code[otherSide(side)], shown)
        : unchangedRows(code[side], shown);
    return rows.map((row, at) => ({
      ...row,
      line: [span('  '.repeat(line.level)), ...(at === 0 ? lead : []), ...(tone ? inTone(row.line, tone) : row.line)],
    }));
  });
}

function fitOf(state: CompareState): Fit {
  return { width: sharedArea(state).width - MARGIN, look: state.look, wrap: state.wrap };
}

/** The two listings. An item has as many rows on one side as on the other, so that they stay level. */
export const listsOf = cached(
  (state: CompareState) => [shownDifference(state), state.wrap, sharedArea(state).width],
  (state): Both<List> =>
    both((side) =>
      lazyList(shownDifference(state).rows.length, (item) => {
        const code = codeOf(state, item).map((rows) => rows.flatMap((row) => fittedRows(row, fitOf(state))));
        return Array.from({ length: Math.max(1, code[0].length, code[1].length) }, (_, row) => code[side][row] ?? []);
      }),
    ),
);

/** The rows of the cursor's item on one side, with their noise. */
export const selectedCode = (state: CompareState, side: SideIndex, item: number): Line[] =>
  codeOf(state, item)[side].flatMap((row) => selectedRows(row, fitOf(state)));

/** The position of one side. If the cursor's line was moved, the following side shows its cursor on its own copy. */
export function sidePosition(state: CompareState, side: SideIndex): PanePosition {
  const { top, cursor, side: leader } = state;
  const { rows } = shownDifference(state);
  const { pair, shows } = rows[cursor.item];
  if (side === leader || shows[side] || !shows[otherSide(side)] || !pair.lines[side]) return { top, cursor };
  const partner = { item: rows.findIndex((row) => row.pair === pair && row.shows[side]), row: 0 };
  const [list, { height }] = [listsOf(state)[side], sharedArea(state)];
  if (isVisible(list, top, height, partner)) return { top, cursor: partner };
  return { top: scrollToFill(list, moveBy(list, partner, -Math.floor(height / 2)), height), cursor: partner };
}

/** The side whose line a row stands for: `side`, unless the row is blank there. */
const ownerOf = ({ shows }: Row, side: SideIndex): SideIndex => (shows[side] ? side : otherSide(side));

/** The row that shows a line of one side; -1 if none does. */
export const rowOfLine = (state: CompareState, side: SideIndex, id: Id, piece = 0): number =>
  shownDifference(state).rows.findIndex(
    ({ pair: { lines }, shows }) => shows[side] && lines[side]?.id === id && lines[side].piece === piece,
  );

/** Moves the cursor, and pins it to that line. */
export function pinCursor(state: CompareState, side: SideIndex, position: PanePosition): CompareState {
  const row = shownDifference(state).rows[position.cursor.item];
  const owner = ownerOf(row, side);
  const line = row.pair.lines[owner];
  return { ...state, ...position, side, pinned: line && { side: owner, id: line.id, piece: line.piece } };
}

/** Scrolls to a row unless it is visible with a few rows below it, since a difference seldom ends on its first line. */
export function scrollToRow(state: CompareState, side: SideIndex, top: RowIndex, target: RowIndex): RowIndex {
  const [list, { height }] = [listsOf(state)[side], sharedArea(state)];
  const filled = scrollToFill(list, top, height);
  return scrollToFill(list, scrollWithContext(list, filled, height - Math.floor(height / 4), target), height);
}

/** Pins the cursor to a row, and scrolls to it if it is not visible. */
export function pinToRow(state: CompareState, side: SideIndex, item: number): CompareState {
  const cursor = { item, row: 0 };
  return pinCursor(state, side, { cursor, top: scrollToRow(state, side, state.top, cursor) });
}

/** The first row of each run of rows that differ. */
function differenceStarts(state: CompareState): number[] {
  const { rows } = shownDifference(state);
  return [...rows.keys()].filter((item) => rows[item].pair.kind && !rows[item - 1]?.pair.kind);
}

/**
 * After a move in time, keeps the pinned line on the same row of the screen, or else puts the cursor on a difference.
 */
export function placeCursor(state: CompareState, before: CompareState | undefined): CompareState {
  const { pinned, side, top, cursor } = state;
  const { rows } = shownDifference(state);
  const [list, { height }] = [listsOf(state)[side], sharedArea(state)];
  const kept = pinned ? rowOfLine(state, pinned.side, pinned.id, pinned.piece) : -1;
  if (kept >= 0 && before) {
    const onScreen = shownRows(listsOf(before)[side], top, height).findIndex(({ item }) => item === cursor.item);
    const target = { item: kept, row: 0 };
    const above = Math.max(0, onScreen);
    return { ...state, cursor: target, top: scrollToFill(list, moveBy(list, target, -above), height) };
  }
  // Prefer a difference in the code: a signature often differs at every pass.
  const differing = rows.findIndex(({ pair }, item) => item > 0 && pair.kind && !pair.isInDetails);
  const item = differing >= 0 ? differing : differenceStarts(state)[0];
  const target = item === undefined ? clampRow(list, cursor) : { item, row: 0 };
  return { ...state, cursor: target, top: scrollToRow(state, side, top, target) };
}

/** The `count`th of the sorted `stops` after `from` (or before it), or the farthest if there are fewer. */
export function stopAhead(
  stops: readonly number[],
  from: number,
  direction: 1 | -1,
  count: number,
): number | undefined {
  const ahead = stops.filter((stop) => (stop - from) * direction > 0);
  return (direction > 0 ? ahead : ahead.reverse()).slice(0, count).at(-1);
}

export const differenceBy =
  (direction: 1 | -1): Action<CompareState> =>
  (state, _session, count) => {
    const all = differenceStarts(state);
    if (all.length === 0) return showMessage(state, 'no line differs here');
    const item = stopAhead(all, state.cursor.item, direction, count);
    if (item === undefined) return showMessage(state, `no difference ${direction > 0 ? 'below' : 'above'}`);
    const moved = pinToRow({ ...state, watchedLine: undefined }, state.side, item);
    return showMessage(moved, `difference ${all.indexOf(item) + 1}/${all.length}`);
  };

/** Puts the cursor on an instruction of the watched source line: one that differs, or else the first. */
export function showWatched(state: CompareState): CompareState {
  const { rows } = shownDifference(state);
  const isWatched = watchedTest(state);
  const items = [...rows.keys()].filter((item) =>
    rows[item].pair.lines.some((line) => line?.entity === 'instruction' && isWatched(line.body)),
  );
  const item = items.find((each) => rows[each].pair.kind) ?? items[0];
  return item === undefined ? { ...state, pinned: undefined } : pinToRow(state, state.side, item);
}
