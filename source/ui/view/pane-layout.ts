import type { Area, Arrangement, Cell } from '../state/geometry.js';
import type { Pane, UiState } from '../state/ui-state.js';
import { bodyArea, screenLayout } from './screen-layout.js';

export interface PlacedPane {
  readonly pane: Pane;
  readonly area: Area;
}

/** From here each of two columns has 48 cells, which is enough for most instructions. */
const BESIDE_FROM_COLUMNS = 100;
/** What a column keeps when the other needs room: enough to tell which instruction a line is. */
const MIN_COLUMN_WIDTH = 44;
/** With fewer rows, stacked panes would have only a row or two each. */
const SEVERAL_PANES_FROM_ROWS = 14;
/** With less than this much of the width that its lines need, a column shows little but their beginnings. */
const READABLE_SHARE = 2 / 3;
/** A function that needs more of the rows than this would have to scroll in a stack. */
const STACKED_MAIN_SHARE = 0.6;

export const mainPane = ({ panes }: UiState): Pane => panes[0];

/** The panes that are switched on. A small screen may still show only one of them. */
export const shownPanes = (state: UiState): Pane[] => state.panes.filter((pane) => pane.isShown?.(state) ?? true);

/** The pane that Tab (1) or Shift+Tab (-1) goes to. */
export function nextPane(state: UiState, direction: 1 | -1): Pane {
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
  return offered < wanted * READABLE_SHARE && state.extent.lines <= height * STACKED_MAIN_SHARE && !state.showsSource;
}

function arrangementOf(state: UiState): Arrangement {
  const { columns, rows } = state.size;
  if (state.zoomed || !screenLayout(state).bordered || rows < SEVERAL_PANES_FROM_ROWS) return 'single';
  return columns >= BESIDE_FROM_COLUMNS && !isWideAndShort(state) ? 'beside' : 'stacked';
}

/**
 * Divides a column among its panes. Each gets at least one row, and the top one gets what the others leave. Rows that
 * a pane has no use for go to the first of the others that has, and only then to the top one.
 */
function stack(state: UiState, panes: readonly Pane[], arrangement: Arrangement, width: number): PlacedPane[] {
  // Neighbours have one row of border between them.
  const height = bodyArea(state).height - (panes.length - 1);
  const most = panes.map((pane) => Math.max(1, pane.mostRows?.(state) ?? Infinity));
  const heights = [height];
  let declined = 0;
  for (let at = 1; at < panes.length; at++) {
    const focus = state.focus === panes[at] ? 'self' : state.focus === mainPane(state) ? 'main' : 'other';
    const wanted = Math.round(height * panes[at].share({ arrangement, focus, width, height }, state));
    heights[at] = Math.max(1, Math.min(wanted, most[at], heights[0] - (panes.length - at)));
    heights[0] -= heights[at];
    declined += Math.max(0, wanted - most[at]);
  }
  // A pane with the focus asks for more than its usual share, and that comes back to the top one.
  const isOwed = state.focus === panes[0];
  const kept = Math.max(1, Math.min(most[0], heights[0] - (isOwed ? declined : 0)));
  for (let at = 1; at < panes.length; at++) {
    const given = Math.max(0, Math.min(heights[0] - kept, most[at] - heights[at]));
    heights[0] -= given;
    heights[at] += given;
  }
  return panes.map((pane, at) => ({ pane, area: { width, height: heights[at] } }));
}

/** Each column gets half the width. If lines need more, the column with the focus takes it from the other. */
function leftWidthOf(state: UiState, width: number): number {
  const half = Math.floor(width / 2);
  const pane = state.focus.wantedWidth ? state.focus : mainPane(state);
  const wanted = Math.min(pane.wantedWidth?.(state) ?? 0, width - MIN_COLUMN_WIDTH);
  return pane.side === 'left' ? Math.max(half, wanted) : Math.min(half, width - wanted);
}

/** The panes that are on screen: columns from left to right, each from top to bottom. */
export function paneColumns(state: UiState): PlacedPane[][] {
  const arrangement = arrangementOf(state);
  const { width } = bodyArea(state);
  if (arrangement === 'single') return [stack(state, [state.focus], arrangement, width)];
  const panes = shownPanes(state);
  const left = panes.filter(({ side }) => side === 'left');
  const right = panes.filter(({ side }) => side === 'right');
  if (arrangement === 'stacked' || right.length === 0) return [stack(state, panes, 'stacked', width)];
  // Each column has a border of its own, so the two have two more cells of border between them.
  const leftWidth = leftWidthOf(state, width - 2);
  return [stack(state, left, arrangement, leftWidth), stack(state, right, arrangement, width - 2 - leftWidth)];
}

export function areaOf(state: UiState, pane: Pane): Area {
  for (const column of paneColumns(state)) for (const placed of column) if (placed.pane === pane) return placed.area;
  return { width: bodyArea(state).width, height: 0 };
}

/** The pane at a cell of the screen, and that cell within its area. Its title is row -1. */
export function paneAt(state: UiState, { column, row }: Cell): (PlacedPane & { readonly cell: Cell }) | undefined {
  const { headerRows, bordered } = screenLayout(state);
  const border = bordered ? 1 : 0;
  let left = border;
  for (const panes of paneColumns(state)) {
    const { width } = panes[0].area;
    let top = headerRows + border;
    for (const placed of column < left + width + border ? panes : []) {
      if (row >= top - border && row < top + placed.area.height)
        return { ...placed, cell: { column: column - left, row: row - top } };
      top += placed.area.height + border;
    }
    if (column < left + width + border) break;
    left += width + 2 * border;
  }
  return undefined;
}

export const mainArea = (state: UiState): Area => areaOf(state, mainPane(state));

/** The height that the main pane scrolls by. While it is hidden, that is the height it will have when it is shown. */
export const mainHeight = (state: UiState): number => mainArea(state).height || bodyArea(state).height;
