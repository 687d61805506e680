/** Divides the screen among the header, the panes and the footer. */

import type { Size } from '../terminal/screen.js';
import type { Area, Arrangement, Cell, Focus, Pane, UiState } from './view.js';

/** How the screen is divided among the header, the body and the footer. */
export interface ScreenLayout {
  readonly headerRows: number;
  readonly bordered: boolean;
  /** The area between header and footer, inside one border: that of a picker, the help, or a pane shown alone. */
  readonly body: Box;
}

/** An area, and the screen cell at its top left. */
type Box = Area & Cell;

/** Borders take two rows and two columns, which a smaller screen cannot spare. */
const BORDERS_FROM: Size = { columns: 24, rows: 8 };
/** The second header row must leave four rows for the body, and the first must leave one. */
const TWO_HEADER_ROWS_FROM = 7;
const ONE_HEADER_ROW_FROM = 3;
const FOOTER_ROWS = 1;

export function screenLayout({ size: { columns, rows } }: { readonly size: Size }): ScreenLayout {
  const bordered = rows >= BORDERS_FROM.rows && columns >= BORDERS_FROM.columns;
  const headerRows = rows >= TWO_HEADER_ROWS_FROM ? 2 : rows >= ONE_HEADER_ROW_FROM ? 1 : 0;
  const border = bordered ? 1 : 0;
  const height = Math.max(1, rows - headerRows - FOOTER_ROWS - 2 * border);
  const body = { column: border, row: headerRows + border, width: columns - 2 * border, height };
  return { headerRows, bordered, body };
}

export const bodyArea = (state: { readonly size: Size }): Box => screenLayout(state).body;

export interface PlacedPane<S> {
  readonly pane: Pane<S>;
  readonly area: Box;
}

/** From here each of two columns has 48 cells, which is enough for most instructions. */
const BESIDE_FROM_COLUMNS = 100;

/** The least width of a column: enough to recognise an instruction. */
const MIN_COLUMN_WIDTH = 44;

/** With fewer rows, stacked panes would have only a row or two each. */
const SEVERAL_PANES_FROM_ROWS = 14;

/** With less than this much of the width that its lines need, a column shows little but their beginnings. */
const READABLE_SHARE = 2 / 3;

/** A function that needs more of the rows than this would have to scroll in a stack. */
const STACKED_MAIN_SHARE = 0.6;

/** Two boxes that touch each have a border. */
const BETWEEN_BOXES = 2;

export const mainPane = <S extends UiState>({ view }: S): Pane<S> => view.panes[0];

/** The panes that are switched on. A small screen may still show only one of them. */
export const shownPanes = <S extends UiState>(state: S): Pane<S>[] =>
  state.view.panes.filter((pane) => pane.isShown?.(state) ?? true);

/** The pane that Tab (1) or Shift+Tab (-1) goes to. */
export function nextPane<S extends UiState>(state: S, direction: 1 | -1): Pane<S> {
  const panes = shownPanes(state);
  return panes[(panes.indexOf(state.focus) + direction + panes.length) % panes.length];
}

/** Whether the lines are too long for two columns, while the function is so short that rows would stay empty. */
function isWideAndShort(state: UiState): boolean {
  const { width, height } = bodyArea(state);
  const wanted = Math.max(
    0,
    ...shownPanes(state).map((pane) => (pane.side === 'right' && pane.wantedWidth?.(state)) || 0),
  );
  const offered = Math.max(MIN_COLUMN_WIDTH, width - 2 - wanted);
  const lines = mainPane(state).wantedHeight?.(state) ?? Infinity;
  return offered < wanted * READABLE_SHARE && lines <= height * STACKED_MAIN_SHARE && !state.showsSource;
}

const showsOnePane = (state: UiState): boolean =>
  state.zoomed || !screenLayout(state).bordered || state.size.rows < SEVERAL_PANES_FROM_ROWS;

const focusOn = (state: UiState, pane: Pane<UiState>): Focus =>
  state.focus === pane ? 'self' : state.focus === mainPane(state) ? 'main' : 'other';

/**
 * Divides a column among its panes. Each gets at least one row, and the top one gets what the others leave. Rows that a
 * pane cannot fill go to the first lower pane that can, and only then to the top one.
 */
function stack<S extends UiState>(
  state: S,
  panes: readonly Pane<S>[],
  arrangement: Arrangement,
  box: Box,
): PlacedPane<S>[] {
  // Neighbours have one row of border between them.
  const height = box.height - (panes.length - 1);
  const most = panes.map((pane) => Math.max(1, pane.maxRows?.(state) ?? Infinity));
  const heights = [height];
  let declined = 0;
  for (let at = 1; at < panes.length; at++) {
    const wanted = Math.round(height * panes[at].share(focusOn(state, panes[at]), arrangement, state));
    heights[at] = Math.max(1, Math.min(wanted, most[at], heights[0] - (panes.length - at)));
    heights[0] -= heights[at];
    declined += Math.max(0, wanted - most[at]);
  }
  // Rows that a lower pane declined go to its neighbours only while the top pane has the focus. Otherwise they may be
  // the extra share of a focused pane, which was taken from the top one.
  const isTopFocused = state.focus === panes[0];
  const kept = Math.max(1, Math.min(most[0], heights[0] - (isTopFocused ? declined : 0)));
  for (let at = 1; at < panes.length; at++) {
    const given = Math.max(0, Math.min(heights[0] - kept, most[at] - heights[at]));
    heights[0] -= given;
    heights[at] += given;
  }
  let { row } = box;
  return panes.map((pane, at) => {
    const area = { ...box, row, height: heights[at] };
    row += heights[at] + 1;
    return { pane, area };
  });
}

/** Each column gets half the width. If lines need more, the column with the focus takes it from the other. */
function leftWidthOf(state: UiState, width: number): number {
  const half = Math.floor(width / 2);
  const pane = state.focus.wantedWidth ? state.focus : mainPane(state);
  const wanted = Math.min(pane.wantedWidth?.(state) ?? 0, width - MIN_COLUMN_WIDTH);
  return pane.side === 'left' ? Math.max(half, wanted) : Math.min(half, width - wanted);
}

/** The panes on screen, as stacks that each have one border: the left column, the right one, and any below both. */
export function paneColumns<S extends UiState>(state: S): PlacedPane<S>[][] {
  const body = bodyArea(state);
  if (showsOnePane(state)) return [[{ pane: state.focus, area: body }]];
  const panes = shownPanes(state);
  const [left, right, below] = ['left', 'right', 'below'].map((side) => panes.filter((pane) => pane.side === side));
  if (state.size.columns < BESIDE_FROM_COLUMNS || isWideAndShort(state) || right.length === 0)
    return [stack(state, panes, 'stacked', body)];
  const share = below.reduce((sum, pane) => sum + pane.share(focusOn(state, pane), 'beside', state), 0);
  const belowHeight = Math.round(body.height * share);
  const height = below.length > 0 ? body.height - belowHeight - BETWEEN_BOXES : body.height;
  const width = leftWidthOf(state, body.width - BETWEEN_BOXES);
  const rightOffset = width + BETWEEN_BOXES;
  const rightBox = { ...body, column: body.column + rightOffset, width: body.width - rightOffset, height };
  const belowBox = { ...body, row: body.row + height + BETWEEN_BOXES, height: belowHeight };
  return [
    stack(state, left, 'beside', { ...body, width, height }),
    stack(state, right, 'beside', rightBox),
    ...(below.length > 0 ? [stack(state, below, 'beside', belowBox)] : []),
  ];
}

export function areaOf<S extends UiState>(state: S, pane: Pane<S>): Area {
  for (const column of paneColumns(state)) for (const placed of column) if (placed.pane === pane) return placed.area;
  return { width: bodyArea(state).width, height: 0 };
}

/** The pane at a cell of the screen. Its title and the borders at its sides belong to it. */
export function paneAt<S extends UiState>(state: S, { column, row }: Cell): PlacedPane<S> | undefined {
  const border = screenLayout(state).bordered ? 1 : 0;
  const holdsCell = ({ area }: PlacedPane<S>): boolean =>
    column >= area.column - border &&
    column < area.column + area.width + border &&
    row >= area.row - border &&
    row < area.row + area.height;
  return paneColumns(state).flat().find(holdsCell);
}

export const mainArea = (state: UiState): Area => areaOf(state, mainPane(state));

/** The height that the main pane scrolls by. While it is hidden, that is the height it will have when it is shown. */
export const mainHeight = (state: UiState): number => mainArea(state).height || bodyArea(state).height;
