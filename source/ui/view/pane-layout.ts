import type { Area, Arrangement } from '../state/geometry.js';
import type { Pane, UiState } from '../state/ui-state.js';
import { bodyArea, screenLayout } from './screen-layout.js';

export interface PlacedPane {
  readonly pane: Pane;
  readonly area: Area;
}

/** From here each of two columns has 48 cells, which is enough for most instructions. */
const BESIDE_FROM_COLUMNS = 100;
/** With fewer rows, stacked panes would have only a row or two each. */
const SEVERAL_PANES_FROM_ROWS = 14;

export const mainPane = ({ panes }: UiState): Pane => panes[0];

/** The panes that are switched on. A small screen may still show only one of them. */
export const shownPanes = (state: UiState): Pane[] => state.panes.filter((pane) => pane.isShown?.(state) ?? true);

/** The pane that Tab (1) or Shift+Tab (-1) goes to. */
export function nextPane(state: UiState, direction: 1 | -1): Pane {
  const panes = shownPanes(state);
  return panes[(panes.indexOf(state.focus) + direction + panes.length) % panes.length];
}

function arrangementOf(state: UiState): Arrangement {
  const { columns, rows } = state.size;
  if (!screenLayout(state).bordered || rows < SEVERAL_PANES_FROM_ROWS) return 'single';
  return columns >= BESIDE_FROM_COLUMNS ? 'beside' : 'stacked';
}

/** Divides a column among its panes. Each gets at least one row, and the top one gets what the others leave. */
function stack(
  state: UiState,
  [top, ...below]: readonly Pane[],
  arrangement: Arrangement,
  width: number,
): PlacedPane[] {
  // Neighbours have one row of border between them.
  const height = bodyArea(state).height - below.length;
  let remaining = height;
  const placed = below.map((pane, index): PlacedPane => {
    const focus = state.focus === pane ? 'self' : state.focus === mainPane(state) ? 'main' : 'other';
    const wanted = Math.round(height * pane.share({ arrangement, focus, width, height }, state));
    const unplaced = below.length - index;
    const rows = Math.max(1, Math.min(wanted, remaining - unplaced));
    remaining -= rows;
    return { pane, area: { width, height: rows } };
  });
  return [{ pane: top, area: { width, height: remaining } }, ...placed];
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
  const leftWidth = Math.floor((width - 2) / 2);
  return [stack(state, left, arrangement, leftWidth), stack(state, right, arrangement, width - 2 - leftWidth)];
}

export function areaOf(state: UiState, pane: Pane): Area {
  for (const column of paneColumns(state)) for (const placed of column) if (placed.pane === pane) return placed.area;
  return { width: bodyArea(state).width, height: 0 };
}

export const mainArea = (state: UiState): Area => areaOf(state, mainPane(state));

/** The height that the main pane scrolls by. While it is hidden, that is the height it will have when it is shown. */
export const mainHeight = (state: UiState): number => mainArea(state).height || bodyArea(state).height;
