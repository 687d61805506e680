/** The state of the view of one trace. */

import type { Id } from '../../ir/names.js';
import type { Pass } from '../../ir/pass.js';
import type { Checker } from '../../queries/check.js';
import { Timeline } from '../../replay/timeline.js';
import type { SourceFiles } from '../../trace/source-files.js';
import { cursorSpan } from '../shared/panes.js';
import {
  AT_TOP,
  clickedPosition,
  compareRows,
  type List,
  movePosition,
  type PanePosition,
  shownRows,
} from '../shared/scroll.js';
import type { Area, Cache, Pane, UiState } from '../shared/view.js';

/** Identifies a line. An op with regions is printed in several pieces: `scf.if %c {`, `} else {` and `}`. */
export interface LineKey {
  readonly id: Id;
  readonly piece?: number;
}

/** The first and the last of some lines. */
export type LineRange = readonly [first: LineKey, last: LineKey];

/** The largest that the function has been at the steps shown so far. Panes are sized by it, so borders seldom move. */
export interface Extent {
  /** The columns that most lines fit in. */
  readonly width: number;
  readonly lines: number;
  /** 0 while the function has had only one block, so that the Edges pane gets no spare rows. */
  readonly blocks: number;
  /** The rows that the definitions of its aliases may take. */
  readonly aliases: number;
  /** The lines of its own source file that it spans, and the columns that most of them fit in. 0 if none can be shown. */
  readonly sourceLines: number;
  readonly sourceWidth: number;
}

/**
 * A function, a step in its history and a line: all that Backspace restores. `top` and `cursor` are the position in the
 * Function pane.
 */
export interface Viewpoint extends PanePosition, Pick<UiState, 'watchedLine'> {
  readonly timeline: Timeline;
  readonly step: number;
  /** The pass whose whole diff is shown, when the step was reached as its end. */
  readonly pass: Pass | undefined;
  /** True where no step led here, as on opening or after a jump to an origin: there is then no diff to show. */
  readonly justOpened: boolean;
  /** The step that the user chose to diff against. */
  readonly mark: number | undefined;
  /** The line that the user put the cursor on, which it stays on from step to step. Else it follows the changes. */
  readonly pinnedLine: Id | undefined;
  /** The value of that line. It is still tracked at steps where the line does not exist. */
  readonly trackedValue: Id | undefined;
  /** Which operand of the cursor's line is selected. */
  readonly operand: number | undefined;
  /** Whether the Function pane also lists the diff's old lines, and folds unchanged lines (`i`). */
  readonly inline: boolean;
  /** Whether the Function pane shows the function before and after the diff. */
  readonly sideBySide: boolean;
  /** Unchanged lines that are not folded. Each move in time resets this to the pinned line. */
  readonly unfolded: readonly LineRange[];
  /** The keys of the regions that the user has folded. They stay folded from step to step. */
  readonly folded: ReadonlySet<string>;
  readonly extent: Extent;
  /** The positions of the other panes, by name. Each pane reads and writes only its own. */
  readonly positions: Readonly<Record<string, PanePosition>>;
  /** Created by `viewpointAt` and kept across moves, so that viewpoints that were opened separately never share one. */
  readonly cache: Cache;
}

export interface SingleState extends UiState, Viewpoint {
  readonly sources: SourceFiles;
  readonly blame: boolean;
  readonly arrows: boolean;
  readonly edgeView: 'list' | 'graph' | 'dominators';
  /** Undefined until the user has chosen. It is then shown if the screen is wide. */
  readonly showsPipeline: boolean | undefined;
  readonly showsAssembly: boolean;
  /** The faults that have been found so far. */
  readonly checkerOf: (timeline: Timeline) => Checker;
  /** Whether a function that uses aliases gets a pane for them. */
  readonly showsAliases: boolean;
  /** The index of the fault that `!` last went to. */
  readonly fault: number | undefined;
  /** The viewpoints that Backspace returns to, the latest last. */
  readonly backStack: readonly Viewpoint[];
}

/** A placeholder timeline, until the user has picked a function. */
export const NO_FUNCTION = new Timeline({
  name: '',
  present: true,
  inferred: true,
  closed: true,
  bytes: 0,
  countPasses: () => 0,
  open: () => ({ advance: () => false, progress: 1 }),
});

/** Lines grow as a function is optimized and lowered. Starting from this width, the panes seldom have to change places. */
const USUAL_WIDTH = 60;

export function viewpointAt(timeline: Timeline, step: number): Viewpoint {
  return {
    timeline,
    step,
    pass: undefined,
    justOpened: true,
    mark: undefined,
    ...AT_TOP,
    pinnedLine: undefined,
    trackedValue: undefined,
    watchedLine: undefined,
    operand: undefined,
    inline: false,
    sideBySide: false,
    unfolded: [],
    folded: new Set(),
    extent: { width: USUAL_WIDTH, lines: 0, blocks: 0, aliases: 0, sourceLines: 0, sourceWidth: 0 },
    positions: {},
    cache: new Map(),
  };
}

/** Copies the viewpoint out of a larger state. */
export function viewpointOf(state: Viewpoint): Viewpoint {
  const { timeline, step, pass, justOpened, mark, top, cursor, pinnedLine, trackedValue, operand } = state;
  const { watchedLine, inline, sideBySide, unfolded, folded, extent, positions, cache } = state;
  const place = { timeline, step, pass, justOpened, mark, top, cursor, pinnedLine, trackedValue, operand };
  return { ...place, watchedLine, inline, sideBySide, unfolded, folded, extent, positions, cache };
}

export const positionOf = ({ positions }: Viewpoint, paneName: string): PanePosition => positions[paneName] ?? AT_TOP;

export function withPosition<State extends Viewpoint>(state: State, paneName: string, position: PanePosition): State {
  return { ...state, positions: { ...state.positions, [paneName]: position } };
}

/** What all panes that are a single list have in common. The cursor shows only while the pane has the focus. */
export const listPane = (
  name: string,
  listOf: (state: SingleState, area: Area) => List,
  position: (state: SingleState, area: Area) => PanePosition = (state) => positionOf(state, name),
): Pick<Pane<SingleState>, 'name' | 'rows' | 'click' | 'move' | 'afterNewDiff'> => ({
  name,
  rows(state, area) {
    const { top, cursor } = position(state, area);
    return shownRows(listOf(state, area), top, area.height).map((shown) => [
      cursorSpan(state, name, state.focus.name === name && compareRows(shown, cursor) === 0),
      ...shown.line,
    ]);
  },
  click(state, area, cell) {
    const clicked = clickedPosition(listOf(state, area), position(state, area).top, area.height, cell.row);
    return clicked ? withPosition(state, name, clicked) : state;
  },
  move(state, area, distance, isPaging) {
    const moved = movePosition(listOf(state, area), position(state, area), area.height, distance, isPaging);
    return withPosition(state, name, moved);
  },
  afterNewDiff: (state) => withPosition(state, name, AT_TOP),
});

/** From this size, the source and the pipeline can have a column beside the function, or beside its two versions. */
const ROOMY = { columns: 110, sideBySideColumns: 160, rows: 20 };

/** Whether there is room for the panes that the user has not asked for. */
export const isRoomy = ({ size, sideBySide }: SingleState): boolean =>
  size.columns >= (sideBySide ? ROOMY.sideBySideColumns : ROOMY.columns) && size.rows >= ROOMY.rows;
