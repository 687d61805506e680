/** What works on any pane: the focus, cursor moves, scrolling sideways and the mouse. */

import { dim, type Line, type Span, span } from '../../text/span.js';
import type { MouseEvent } from '../terminal/keyboard.js';
import { withShortAttributes } from './attributes.js';
import { glyphsOf, shiftLine, widthOfLine } from './fit.js';
import { barFractionAt } from './header.js';
import { areaOf, mainPane, nextPane, paneAt, paneStacks, shownPanes } from './layout.js';
import { WHEEL_ROWS } from './picker.js';
import type { Job, Session } from './session.js';
import { type Area, type Pane, type SharedAction, showMessage, type UiState } from './view.js';

/** Keeps the focus and every cursor visible after panes have come or gone, or changed their size or their wrapping. */
export function refit<S extends UiState>(state: S): S {
  const panes = shownPanes(state);
  const focused = panes.includes(state.focus) ? state : focusMain(state);
  return panes.reduce((next, pane) => pane.refit?.(next, areaOf(next, pane)) ?? next, focused);
}

export const focusMain = <S extends UiState>(state: S): S => ({ ...state, focus: mainPane(state) });

export const changePane =
  (direction: 1 | -1): SharedAction =>
  (state) =>
    refit({ ...state, focus: nextPane(state, direction) });

export const toggleZoom: SharedAction = (state) => refit({ ...state, zoomed: !state.zoomed });

export const moveCursor =
  (direction: 1 | -1, unit: 'row' | 'page'): SharedAction =>
  (state, _session, count) => {
    const area = areaOf(state, state.focus);
    // A page keeps one row of the page before in view.
    const rows = unit === 'page' ? Math.max(1, area.height - 1) : 1;
    return state.focus.move(state, area, direction * count * rows, unit === 'page');
  };

export const enterPane: SharedAction = (state, session, count) =>
  state.focus.enter(state, areaOf(state, state.focus), session, count);

/** Flips a switch of the state, and shows the message `on` or `off`. */
export function toggle<S extends UiState>(state: S, option: keyof S, on: string, off: string): S {
  return showMessage(refit({ ...state, [option]: !state[option] }), state[option] ? off : on);
}

/** The cursor's column of a row: a pointer, bright in the focused pane, or a space. */
export const cursorSpan = (state: UiState, paneName: string, hasCursor: boolean): Span =>
  span(hasCursor ? glyphsOf(state.look).cursor : ' ', state.focus.name === paneName ? 'strong' : 'dim');

const scrollGroupOf = ({ scrollGroup, name }: Pane<UiState>): string => scrollGroup ?? name;

const marginOf = (state: UiState, pane: Pane<UiState>): number => pane.margin?.(state) ?? 1;

/** By how many columns the longest row on screen is too long for its pane. */
const overflowOf = (state: UiState, pane: Pane<UiState>, area: Area): number =>
  Math.max(0, ...pane.rows(state, area).map((row) => widthOfLine(row, state.look) - area.width));

/** How far a pane is scrolled sideways. While all its rows fit, it is not. */
export function shiftOf(state: UiState, pane: Pane<UiState>, area: Area): number {
  const shift = state.shifts[scrollGroupOf(pane)] ?? 0;
  return shift > 0 && overflowOf(state, pane, area) > 0 ? shift : 0;
}

/** A pane's title and rows as they are drawn. */
export function paneContent(state: UiState, pane: Pane<UiState>, area: Area): { title: Line; rows: Line[] } {
  const shift = shiftOf(state, pane, area);
  const notes = [dim(shift > 0 ? `  from column ${shift + 1}` : ''), dim(state.zoomed ? '  z shows all panes' : '')];
  return {
    title: [...pane.title(state, area), ...notes],
    rows: pane
      .rows(state, area)
      .map((row) =>
        shift > 0
          ? shiftLine(row, marginOf(state, pane), shift, state.look)
          : withShortAttributes(row, area.width, state.look),
      ),
  };
}

/** One key scrolls this share of the width, so that most of the text stays in view. */
const SHARE_PER_KEY = 1 / 3;

/** How far a pane can scroll sideways: to the end of the longest row on screen in its group. */
function groupOverflowOf(state: UiState, pane: Pane<UiState>): number {
  const group = paneStacks(state)
    .flat()
    .filter((placed) => scrollGroupOf(placed.pane) === scrollGroupOf(pane));
  return Math.max(0, ...group.map((placed) => overflowOf(state, placed.pane, placed.area)));
}

/** Scrolls a pane right, or left if `times` is negative. */
function shiftPane<S extends UiState>(state: S, pane: Pane<S>, area: Area, times: number): S {
  const distance = Math.max(1, Math.floor((area.width - marginOf(state, pane)) * SHARE_PER_KEY));
  const group = scrollGroupOf(pane);
  const shift = Math.max(0, Math.min((state.shifts[group] ?? 0) + times * distance, groupOverflowOf(state, pane)));
  return { ...state, shifts: { ...state.shifts, [group]: shift } };
}

export const scrollSideways =
  (direction: 1 | -1): SharedAction =>
  (state, _session, count) => {
    const { focus } = state;
    const shifted = shiftPane(state, focus, areaOf(state, focus), direction * count);
    return groupOverflowOf(state, focus) > 0 ? shifted : showMessage(shifted, 'no line in this pane is cut off');
  };

/** The wheel scrolls the pane under the pointer. A click focuses it; a second one on the same cell is Enter. */
export function mouseOnPanes<S extends UiState>(state: S, event: MouseEvent, session: Session): S | Job<S> {
  const { kind } = event;
  const fraction = kind === 'Click' ? barFractionAt(state, event) : undefined;
  if (fraction !== undefined) return state.view.goToFraction(state, fraction);
  const target = paneAt(state, event);
  if (!target) return state;
  const { pane, area } = target;
  // The title is row -1.
  const cell = { column: event.column - area.column, row: event.row - area.row };
  if (kind === 'WheelUp' || kind === 'WheelDown')
    return pane.move(state, area, kind === 'WheelUp' ? -WHEEL_ROWS : WHEEL_ROWS, true);
  if (kind !== 'Click') return shiftPane(state, pane, area, kind === 'WheelLeft' ? -1 : 1);
  const isRepeated = state.focus === pane && state.clicked?.row === event.row && state.clicked.column === event.column;
  if (isRepeated && pane.click && cell.row >= 0) return pane.enter(state, area, session, 1);
  // Resolve the click before moving the focus, which may change the layout.
  const clicked = (cell.row >= 0 && pane.click?.(state, area, cell)) || state;
  return { ...refit({ ...clicked, focus: pane }), clicked: event };
}
