import type { Line, Look } from '../../text/span.js';
import { SourceFiles } from '../../trace/source-files.js';
import type { Size } from '../terminal/size.js';
import type { Compared } from './compared.js';
import type { Area, Cell, Column } from './geometry.js';
import type { Job } from './job.js';
import type { Search } from './search.js';
import type { Session } from './session.js';
import type { Viewpoint } from './viewpoint.js';

// These types are in one file because they refer to each other: the state holds panes and choices, which act on it.

export interface UiState extends Viewpoint {
  readonly size: Size;
  readonly look: Look;
  /** In the order of Tab. The first is the main pane: it shows the function, and the others follow its cursor. */
  readonly panes: readonly Pane[];
  readonly focus: Pane;
  /** Step by every event, not only those that change something. */
  readonly raw: boolean;
  readonly wrap: boolean;
  readonly blame: boolean;
  readonly arrows: boolean;
  readonly dominators: boolean;
  /** Whether a function that uses aliases gets a pane for them. */
  readonly showsAliases: boolean;
  readonly sources: SourceFiles;
  readonly showsSource: boolean;
  /** Whether the source pane shows the file that code was inlined from, and not the function's own. */
  readonly showsInlined: boolean;
  /** Show only the pane that has the focus. */
  readonly zoomed: boolean;
  /** How many columns each pane is scrolled sideways, by its name. */
  readonly shifts: Readonly<Record<string, number>>;
  /** Keep to the end of a growing log. */
  readonly following: boolean;
  /** The digits typed before a key. */
  readonly count: string;
  readonly overlay: Overlay | undefined;
  readonly search: Search | undefined;
  /** The fault that `!` last went to. */
  readonly fault: number | undefined;
  /** The viewpoints that Backspace returns to, the latest last. */
  readonly backStack: readonly Viewpoint[];
  readonly message: Line | undefined;
  /** What the last key copied, if it did. */
  readonly copied: Copied | undefined;
  /** Where the last event was a click, if it was one. */
  readonly clicked: Cell | undefined;
  /** Set while two traces are compared. The viewpoint is then that of a side, and is not shown. */
  readonly compared?: Compared;
  readonly quit: boolean;
}

export interface Copied {
  readonly what: 'line' | 'diff' | 'function' | 'command';
  readonly text: string;
}

/** What a key does. `count` is the number typed before it, or 1. */
export type Action = (state: UiState, session: Session, count: number) => UiState | Job<UiState>;

/** All that the stepper knows of a pane. `area` is the space that the layout has given it. */
export interface Pane {
  /** Unique among the panes. Its position is stored under it. */
  readonly name: string;
  /** Its column, on a screen that is wide enough for two. */
  readonly side: 'left' | 'right';
  /** A pane that is not shown has no area, and neither Tab nor the focus reaches it. By default it is shown. */
  isShown?(state: UiState): boolean;
  /** The fraction of a column's rows that it asks for. The top pane of a column is not asked, and gets the rest. */
  share(column: Column, state: UiState): number;
  /** The most rows that it has use for; the panes in its column get the rest. It should not change at every step. */
  mostRows?(state: UiState): number;
  /** The columns that its lines need, which it may get while it has the focus. It should not change at every step. */
  wantedWidth?(state: UiState): number;
  /** How many columns at its left stay put when it scrolls sideways. By default one, for a cursor. */
  margin?(state: UiState): number;
  title(state: UiState, area: Area): Line;
  /** Only the rows that are on screen. */
  rows(state: UiState, area: Area): Line[];
  /** Moves its cursor down by `distance` rows, or up if that is negative. Paging also scrolls that far. */
  move(state: UiState, area: Area, distance: number, isPaging: boolean): UiState;
  enter(state: UiState, area: Area, session: Session): UiState | Job<UiState>;
  /** Puts its cursor on what was clicked. */
  click?(state: UiState, area: Area, cell: Cell): UiState;
  /** Keeps its cursor visible after its area or its wrapping has changed. */
  refit?(state: UiState, area: Area): UiState;
  /** Called when another diff is shown: after a move in time, a change of the mark or a switch of viewpoint. */
  afterNewDiff?(state: UiState): UiState;
  /** Called after a move in time from the state `before`. */
  afterStep?(state: UiState, before: UiState): UiState;
}

/** What takes the keys, in place of the panes, while it is open. */
export type Overlay = HelpOverlay | PromptOverlay | PickerOverlay;

export interface HelpOverlay {
  readonly kind: 'help';
  readonly top: number;
}

export interface PromptOverlay {
  readonly kind: 'prompt';
  readonly sign: '/' | ':';
  readonly text: string;
  /** The selected suggestion. */
  readonly selected: number | undefined;
}

export interface PickerOverlay {
  readonly kind: 'picker';
  readonly title: string;
  /** What is listed while the filter is empty. */
  readonly choices: readonly (Choice | Fold)[];
  readonly rowsPerChoice: number;
  /** Undefined in a list that cannot be filtered, where `j` and `k` move. */
  readonly filter: string | undefined;
  /** The choices that pass the filter. `selected` and `top` are indices into these. */
  readonly matching: readonly (Choice | Fold)[];
  readonly selected: number;
  readonly top: number;
}

/** One of the things that a picker lists. */
export interface Choice {
  /** What the filter is matched against. */
  readonly names: readonly string[];
  /** Called only when it is on screen. */
  lines(width: number): readonly Line[];
  readonly choose: Action;
}

/** One row in place of several choices, until it is opened. The filter looks inside it. */
export interface Fold extends Pick<Choice, 'lines'> {
  readonly folded: readonly Choice[];
}

export function initialState(viewpoint: Viewpoint, panes: readonly Pane[], size: Size, look: Look): UiState {
  const switches = {
    raw: false,
    wrap: false,
    blame: false,
    arrows: false,
    dominators: false,
    showsAliases: true,
    zoomed: false,
    following: false,
    quit: false,
  };
  const unset = {
    overlay: undefined,
    search: undefined,
    fault: undefined,
    message: undefined,
    copied: undefined,
    clicked: undefined,
  };
  const source = { sources: new SourceFiles(), showsSource: false, showsInlined: false };
  return {
    ...viewpoint,
    ...source,
    ...switches,
    ...unset,
    size,
    look,
    panes,
    focus: panes[0],
    count: '',
    backStack: [],
    shifts: {},
  };
}
