import type { Id } from '../../ir/ids.js';
import type { Location } from '../../ir/location.js';
import type { Pass } from '../../ir/pass.js';
import type { Timeline } from '../../replay/timeline.js';
import { Cache } from './cache.js';
import { AT_TOP, type PanePosition } from './geometry.js';

/** A line, or a piece of one that holds regions. */
export interface LineKey {
  readonly id: Id;
  readonly piece?: number;
}

/** The first and the last of some lines. */
export type LineRange = readonly [first: LineKey, last: LineKey];

/** How large the function has been at the steps that were shown. Panes are sized by it, and it only grows. */
export interface Extent {
  /** The columns that most lines fit in. */
  readonly width: number;
  readonly lines: number;
  /** 0 while there has been only one, so that no rows are kept for edges. */
  readonly blocks: number;
  /** The rows that the definitions of its aliases may take. */
  readonly aliases: number;
}

/**
 * A function, a step in its history and a line in it: what Backspace returns to. Its own `top` and `cursor` are those
 * of the main pane.
 */
export interface Viewpoint extends PanePosition {
  readonly timeline: Timeline;
  readonly step: number;
  /** The pass whose whole diff is shown, when the step was reached as its end. */
  readonly pass: Pass | undefined;
  /** True until the first move in time: there is no last step to show a diff of yet. */
  readonly justOpened: boolean;
  /** The step that the user chose to diff against. */
  readonly mark: number | undefined;
  /** The line that the user put the cursor on. It stays there from step to step; with none, it follows the changes. */
  readonly pinnedLine: Id | undefined;
  /** The value of that line. It is still tracked at steps where the line does not exist. */
  readonly trackedValue: Id | undefined;
  /** The source line that the user has gone to. Its instructions are marked from step to step. */
  readonly watchedLine: Location | undefined;
  /** Which operand of the cursor's line is selected. */
  readonly operand: number | undefined;
  /** Whether the main pane has the diff's old lines among its own, and folds what is unchanged. */
  readonly inline: boolean;
  /** The lines that are kept out of folds until another diff is shown. */
  readonly unfolded: readonly LineRange[];
  /** The keys of the regions that the user has folded. They stay so from step to step. */
  readonly folded: ReadonlySet<string>;
  readonly extent: Extent;
  /** The positions of the other panes, by name. Each pane reads and writes only its own. */
  readonly positions: Readonly<Record<string, PanePosition>>;
  /** Made by `viewpointAt` and handed on at each move, so viewpoints that were opened separately never share one. */
  readonly cache: Cache;
}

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
    unfolded: [],
    folded: new Set(),
    extent: { width: 0, lines: 0, blocks: 0, aliases: 0 },
    positions: {},
    cache: new Cache(),
  };
}

/** Copies the viewpoint out of a larger state. */
export function viewpointOf(state: Viewpoint): Viewpoint {
  const { timeline, step, pass, justOpened, mark, top, cursor, pinnedLine, trackedValue, operand } = state;
  const { watchedLine, inline, unfolded, folded, extent, positions, cache } = state;
  const place = { timeline, step, pass, justOpened, mark, top, cursor, pinnedLine, trackedValue, operand };
  return { ...place, watchedLine, inline, unfolded, folded, extent, positions, cache };
}

export const positionOf = ({ positions }: Viewpoint, paneName: string): PanePosition => positions[paneName] ?? AT_TOP;

export function withPosition<State extends Viewpoint>(state: State, paneName: string, position: PanePosition): State {
  return { ...state, positions: { ...state.positions, [paneName]: position } };
}
