import type { Id } from '../ir/ids.js';
import type { Pass } from '../ir/pass.js';
import type { Hit } from '../queries/hit.js';
import type { Timeline } from '../replay/timeline.js';
import type { Line, Look } from '../text/span.js';
import type { Session } from './session.js';

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

/** A row on the screen: an item of a list may take several. */
export interface Point {
  readonly item: number;
  readonly row: number;
}

export const TOP: Point = { item: 0, row: 0 };

export type PaneName = 'function' | 'changes' | 'edges';

/** Where the user is: what Backspace returns to. */
export interface Place {
  readonly timeline: Timeline;
  readonly step: number;
  /** The pass whose whole diff is shown, when the step was reached as its end. */
  readonly pass: Pass | undefined;
  /** True until the first move in time: there is no "last step" to show yet. */
  readonly fresh: boolean;
  readonly mark: number | undefined;
  readonly top: Point;
  readonly cursor: Point;
  /** The line that the user put the cursor on. The cursor stays with it from step to step; with none, it follows the changes. */
  readonly pinned: Id | undefined;
  /** The value that line stands for, which outlives the line. */
  readonly subject: Id | undefined;
  /** The operand of the cursor's line that is selected. */
  readonly operand: number | undefined;
}

/** Handles a key. It yields to let the screen be drawn; the value `'wait'` says that it is waiting for more of the input. */
export type Job<Result> = Generator<unknown, Result, void>;
export type Action = (state: UiState, session: Session, count: number) => UiState | Job<UiState>;

export interface Entry {
  /** What typing filters by. The first is its exact name. */
  readonly names: readonly string[];
  /** Worked out only when it is on screen. */
  lines(width: number): readonly Line[];
  readonly choose: Action;
}

export type Overlay =
  | { readonly kind: 'help'; readonly top: number }
  | { readonly kind: 'prompt'; readonly sign: '/' | ':'; readonly text: string; readonly selected: number | undefined }
  | {
      readonly kind: 'picker';
      readonly title: string;
      readonly entries: readonly Entry[];
      readonly rowsEach: number;
      /** Undefined in a list that is not filtered, where `j` and `k` move. */
      readonly filter: string | undefined;
      readonly selected: number;
      readonly top: number;
    };

export interface Search {
  readonly timeline: Timeline;
  readonly label: string;
  readonly steps: readonly number[];
  readonly index: number;
  hit(index: number): Hit;
  /** The value that was searched for, unless it was text. */
  readonly subject: Id | undefined;
}

export interface UiState extends Place {
  readonly size: Size;
  readonly look: Look;
  readonly focus: PaneName;
  readonly changes: { readonly top: Point; readonly cursor: Point };
  /** Step by every event, not only those that change something. */
  readonly raw: boolean;
  readonly wrap: boolean;
  readonly blame: boolean;
  readonly arrows: boolean;
  readonly dominators: boolean;
  /** The digits typed before a key. */
  readonly count: string;
  readonly overlay: Overlay | undefined;
  readonly search: Search | undefined;
  /** The fault that `!` last went to. */
  readonly fault: number | undefined;
  /** The places that Enter left, the latest last. */
  readonly trail: readonly Place[];
  readonly message: Line | undefined;
  readonly quit: boolean;
}

export function placeOf({ timeline, step, pass, fresh, mark, top, cursor, pinned, subject, operand }: Place): Place {
  return { timeline, step, pass, fresh, mark, top, cursor, pinned, subject, operand };
}

export function startOf(timeline: Timeline, step: number): Place {
  return {
    timeline,
    step,
    pass: undefined,
    fresh: true,
    mark: undefined,
    top: TOP,
    cursor: TOP,
    pinned: undefined,
    subject: undefined,
    operand: undefined,
  };
}

export function initialState(place: Place, size: Size, look: Look): UiState {
  const switches = { raw: false, wrap: false, blame: false, arrows: false, dominators: false, quit: false };
  const nothing = { overlay: undefined, search: undefined, fault: undefined, message: undefined };
  return {
    ...place,
    ...switches,
    ...nothing,
    size,
    look,
    focus: 'function',
    changes: { top: TOP, cursor: TOP },
    count: '',
    trail: [],
  };
}
