/** Divides the screen among the header, the panes and the footer. */

import { cached as cachedIn } from '../../ir/collections.js';
import { type Line, span } from '../../text/span.js';
import type { Size } from '../terminal/screen.js';
import { BETWEEN_BOXES, type Box, bestArrangement, type PlacedPane, placePanes, type Stack } from './arrangement.js';
import { wrap } from './fit.js';
import { type Area, type Arrangement, type Cell, cached, type Need, type Pane, type UiState } from './view.js';

/** How the screen is divided among the header, the body and the footer. */
export interface ScreenLayout {
  readonly headerRows: number;
  readonly bordered: boolean;
  /** The area between header and footer, inside one border: that of a picker, the help, or a pane shown alone. */
  readonly body: Box;
}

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

/** With fewer rows, stacked panes would have only a row or two each. */
const SEVERAL_PANES_FROM_ROWS = 14;

/** A list takes at most this share of the rows, and leaves the rest to the code that it previews. */
const LIST_SHARE = 0.45;

/** With fewer rows, a list and the code above it would each be too short to use. */
const LIST_WITH_PANES_FROM_ROWS = 20;

export const mainPane = <S extends UiState>({ view }: S): Pane<S> => view.panes[0];

/** The panes that are switched on. A small screen may still show only one of them. */
export const shownPanes = <S extends UiState>(state: S): Pane<S>[] =>
  state.view.panes.filter((pane) => pane.isShown?.(state) ?? true);

/** The pane that Tab (1) or Shift+Tab (-1) goes to. */
export function nextPane<S extends UiState>(state: S, direction: 1 | -1): Pane<S> {
  const panes = shownPanes(state);
  return panes[(panes.indexOf(state.focus) + direction + panes.length) % panes.length];
}

/** Where an open list goes: below the panes, or in their place if there is no room. */
export function pickerArea(state: UiState): Box {
  const body = bodyArea(state);
  const { overlay, size } = state;
  if (size.rows < LIST_WITH_PANES_FROM_ROWS || !screenLayout(state).bordered) return body;
  const wanted = overlay?.kind === 'picker' ? overlay.rows : Infinity;
  const height = Math.max(1, Math.min(wanted, Math.floor(body.height * LIST_SHARE)));
  return { ...body, row: body.row + body.height - height, height };
}

/** A longer message is cut off. */
const MESSAGE_ROWS = 3;

/** A message as rows. They leave the header and the first two rows of the body uncovered. */
export const messageRows = ({ size, look }: UiState, message: Line): Line[] =>
  wrap([span(' '), ...message], size.columns, look, [span(' ')]).slice(
    0,
    Math.max(1, Math.min(MESSAGE_ROWS, size.rows - 5)),
  );

/** The part of the body that an open list or a long message leaves to the panes. Undefined if a list leaves none. */
export function panesArea(state: UiState): Box | undefined {
  const body = bodyArea(state);
  // A message's first row lies over the border.
  const covered = state.message ? messageRows(state, state.message).length - 1 : 0;
  if (state.overlay?.kind !== 'picker') return { ...body, height: Math.max(1, body.height - covered) };
  const height = body.height - pickerArea(state).height - BETWEEN_BOXES;
  return height > 0 ? { ...body, height } : undefined;
}

const showsOnePane = (state: UiState): boolean =>
  state.zoomed || !screenLayout(state).bordered || state.size.rows < SEVERAL_PANES_FROM_ROWS;

type Needs = ReadonlyMap<Pane<UiState>, Need>;

interface Chosen {
  readonly arrangement: Arrangement<UiState>;
  readonly position: number;
  readonly names: string;
  readonly sizes: string;
}

/** The last choice for a screen of this size. */
const memoryOf = cached(
  ({ size, view }: UiState) => [size, view],
  (): { last?: Chosen } => ({}),
);

/**
 * The choice is made for the whole body, so that it stays when a list opens. It is made afresh when the user opens or
 * closes a pane. While time moves or the log is read, the arrangement on screen is favoured.
 */
function arrangementOf(state: UiState, needs: Needs): Arrangement<UiState> {
  const memory = memoryOf(state);
  const { last } = memory;
  const names = [...needs.keys()].map(({ name }) => name).join();
  const sizes = [...needs.values()].map(({ width, rows, weight }) => [width, rows, weight]).join();
  const position = state.view.position(state);
  const isSameSet = names === last?.names;
  const favoured = isSameSet || position !== last?.position ? last?.arrangement : undefined;
  const arrangement =
    isSameSet && sizes === last.sizes
      ? last.arrangement
      : bestArrangement(state.view.arrangements, needs, bodyArea(state), favoured);
  memory.last = { arrangement, position, names, sizes };
  return arrangement;
}

/** Handling a key asks many times for the layout of one state. */
const LAYOUTS = new WeakMap<UiState, Stack<UiState>[]>();

function layOut(state: UiState): Stack<UiState>[] {
  const box = panesArea(state) ?? bodyArea(state);
  if (showsOnePane(state)) return [[{ pane: state.focus, area: box }]];
  const needs = new Map(shownPanes(state).map((pane) => [pane, pane.need(state)]));
  return placePanes(state, arrangementOf(state, needs), needs, box);
}

/** The panes on screen, as stacks that each have one border. */
export const paneStacks = <S extends UiState>(state: S): Stack<S>[] =>
  cachedIn(LAYOUTS, state, () => layOut(state)) as Stack<S>[];

export function areaOf<S extends UiState>(state: S, pane: Pane<S>): Area {
  for (const column of paneStacks(state)) for (const placed of column) if (placed.pane === pane) return placed.area;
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
  return paneStacks(state).flat().find(holdsCell);
}

export const mainArea = (state: UiState): Area => areaOf(state, mainPane(state));

/** The height that the main pane scrolls by. While it is hidden, that is the height it will have when it is shown. */
export const mainHeight = (state: UiState): number => mainArea(state).height || bodyArea(state).height;
