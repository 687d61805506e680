import { Role, referenced } from '../../ir/body.js';
import { countWhile, cached as memo } from '../../ir/collections.js';
import type { Pass } from '../../ir/pass.js';
import type { Change } from '../../queries/diff.js';
import { ASSUMPTION, caveats } from '../../text/describe.js';
import { describeEvent } from '../../text/events.js';
import { remarkLine } from '../../text/remarks.js';
import { dim, type Line, span, strong } from '../../text/span.js';
import { fitChange } from '../shared/elide.js';
import { glyphsOf, wrap, wrapCode } from '../shared/fit.js';
import { nextPane } from '../shared/layout.js';
import { withoutNoise } from '../shared/noise.js';
import { cursorSpan, focusMain } from '../shared/panes.js';
import {
  AT_TOP,
  clickedPosition,
  compareRows,
  FIRST_ROW,
  hasRowsBelow,
  isVisible,
  type List,
  lazyList,
  movePosition,
  type PanePosition,
  type RowIndex,
  refitPosition,
  scrollIntoView,
  scrollToFill,
  shownRows,
} from '../shared/scroll.js';
import { type Area, cached, type Pane } from '../shared/view.js';
import { contentsOf, diffBase, lineOfChange, regionsOfChange } from './contents.js';
import { cursorItem, openRegions, pinToItem } from './cursor.js';
import { positionOf, type SingleState, withPosition } from './state.js';

/** An inliner may make hundreds of remarks, which would push the changes out of the pane. */
const MAX_REMARKS_ABOVE_CHANGES = 4;

/** A pass's remarks, for the Changes pane. */
function remarkLines(pass: Pass | undefined, hasChanges: boolean): Line[] {
  const remarks = pass?.remarks?.() ?? [];
  // Applied optimizations come first, because they explain the changes.
  const all = hasChanges
    ? remarks.toSorted((a, b) => Number(b.kind === 'passed') - Number(a.kind === 'passed'))
    : remarks;
  // The line that counts the rest takes a row too.
  if (!hasChanges || all.length <= MAX_REMARKS_ABOVE_CHANGES + 1) return all.map(remarkLine);
  const rest = all.length - MAX_REMARKS_ABOVE_CHANGES;
  return [...all.slice(0, MAX_REMARKS_ABOVE_CHANGES).map(remarkLine), [dim(`and ${rest} more remarks; r lists them`)]];
}

const NAME = 'changes';

/** Where the Function pane's cursor was put by the last move in this pane. It is kept among the panes' positions. */
const FOLLOWED = 'changes: function';

/**
 * A shorter pane that cannot show everything has one caveat, and one row for a line if it can. Three caveats wrap to
 * about six rows, and should leave as many for the changes.
 */
const SHORT_BELOW_ROWS = 12;

/** In two rows a changed word has an operand or two on each side. */
const ROWS_PER_LINE = 2;

/** Pages are counted from a multiple of this many items, so that finding one does not print a huge diff. */
const PAGED_ITEMS = 64;

/** A caveat and a few remarks. */
const NOTE_ROWS = 6;

const CURSOR_WIDTH = 1;

/** The cursor, a sign and a space. */
const MARGIN_WIDTH = 3;

interface ChangeList extends List {
  changeAt(item: number): Change | undefined;
  /** The first row of the change with this index, below its heading. */
  startOf(index: number): RowIndex;
}

/** Shown on the first screen if the pane has rows to spare. It asks for none. */
const FIRST_KEYS: readonly Line[] = [
  [],
  ...[
    ['H', 'the history of the line under the cursor'],
    ['/', 'find a value, some text, or x.c:42'],
    ['|', 'before and after, side by side'],
    ['A', 'the assembly'],
    ['d', 'the graph of the blocks'],
    ['?', 'all keys'],
  ].map(([key, meaning]) => [strong(`   ${key}  `), dim(meaning)]),
];

const isIdle = ({ justOpened, mark, raw }: SingleState): boolean => justOpened && mark === undefined && !raw;

function openingHint({ timeline, step }: SingleState): string {
  if (step !== timeline.length || !timeline.complete)
    return '] goes to the next pass that changes the function, l to the next change.';
  if (timeline.passes.length === 0) return 'No pass ran on this function; h steps back.';
  return 'The end; [ goes back a pass, h a step.';
}

const caveatsOf = (pass: Pass | undefined): string[] =>
  pass ? [...caveats(pass), ...(pass.assumed ? [ASSUMPTION] : [])] : [];

const hasCaveat = ({ timeline, step, mark }: SingleState): boolean =>
  mark === undefined && caveatsOf(timeline.passAt(step)).length > 0;

/** The notes above the changes: the raw event, caveats about the pass, or why there are no changes. */
function notesOf(state: SingleState, isShort: boolean): Line[] {
  const { timeline, step, mark, raw, justOpened } = state;
  const { changes } = contentsOf(state).diff;
  if (mark !== undefined)
    return changes.length > 0 ? [] : [[dim(`No difference from the mark at step ${mark}; m clears it.`)]];
  if (justOpened && !raw) return [[dim(openingHint(state))]];
  const pass = timeline.passAt(step);
  const event = timeline.events[step - 1];
  const showsEvent =
    raw || (!state.pass && (changes.length === 0 || (event.type === 'group' && event.text !== undefined)));
  const eventNote = showsEvent ? [[dim(step > 0 ? `event ${step}: ` : ''), span(describeEvent(timeline, step))]] : [];
  // Above the changes of a single step, or in a short pane, only the first caveat is worth its rows.
  const warnings = caveatsOf(pass).slice(0, (state.pass && !isShort) || changes.length === 0 ? undefined : 1);
  const nothing =
    state.pass && changes.length === 0 && warnings.length === 0 ? [[dim('This pass changed nothing.')]] : [];
  const remarks = remarkLines(state.pass, changes.length > 0);
  return [...eventNote, ...warnings.map((text) => [span(text, 'changed')]), ...nothing, ...remarks];
}

/** Whether there is something to say that the two sides of the main pane do not show. */
const hasNotes = (state: SingleState): boolean => !state.justOpened && notesOf(state, false).length > 0;

/** The changes that the pane lists. Side by side, the main pane has them all. */
const listedChanges = (state: SingleState): readonly Change[] =>
  state.sideBySide ? [] : contentsOf(state).printer.diff.changes;

/** What the pane lists at a viewpoint. The layout asks for it at several widths, so the lists are kept. */
const listsOf = cached(
  (state: SingleState) => [
    contentsOf(state).diff,
    state.pass,
    state.mark,
    state.raw,
    state.wrap,
    state.sideBySide,
    state.justOpened,
    state.timeline.complete,
  ],
  (state) => {
    const { printer } = contentsOf(state);
    const { from, to } = printer.diff;
    const changes = listedChanges(state);
    const { look } = state;
    const fragment =
      printer.diff.changes.length === 0 && state.mark === undefined && !state.justOpened
        ? (state.timeline.passAt(state.step)?.fragment?.() ?? [])
        : [];
    const headings = lazyList(changes.length, (index) => printer.heading(index));
    const code = lazyList(changes.length, (index) =>
      printer.rows(index).map((row) => (state.wrap ? row : withoutNoise(row, row[0].tone === 'removed' ? from : to))),
    );
    const listOf = (width: number, rowsPerLine: number, isShort: boolean): ChangeList => {
      const notes = notesOf(state, isShort);
      const first = notes.length + fragment.length;
      const wrapped = (lines: readonly Line[]): Line[] => lines.flatMap((line) => wrapCode(line, width, look));
      const list = lazyList(first + changes.length, (item) => {
        if (item < notes.length) return wrap(notes[item], width, look);
        if (item < first) return wrapped([[span(fragment[item - notes.length])]]);
        const index = item - first;
        return [
          ...wrapped(headings.rows(index)),
          ...code.rows(index).flatMap((row) => fitChange(row, width, look, rowsPerLine)),
          ...wrapped(printer.aliasesBelow(index)),
        ];
      });
      const startOf = (index: number): RowIndex => ({ item: first + index, row: wrapped(headings.rows(index)).length });
      return { ...list, changeAt: (item) => changes[item - first], startOf };
    };
    const known = new Map<string, ChangeList>();
    return (width: number, rowsPerLine: number, isShort: boolean): ChangeList =>
      memo(known, `${width} ${rowsPerLine} ${isShort}`, () =>
        listOf(width - CURSOR_WIDTH, state.wrap ? Infinity : rowsPerLine, isShort),
      );
  },
);

/** The most that fits: whole lines, or else lines elided around their changed words, or else fewer caveats too. */
function changeList(state: SingleState, { width, height }: Area): ChangeList {
  const listAt = listsOf(state);
  for (const rowsPerLine of [Infinity, ROWS_PER_LINE]) {
    const list = listAt(width, rowsPerLine, false);
    if (list.length <= height && !hasRowsBelow(list, FIRST_ROW, height)) return list;
  }
  const isShort = height < SHORT_BELOW_ROWS;
  return listAt(width, isShort ? 1 : ROWS_PER_LINE, isShort);
}

/** The index of the change at the Function pane's cursor, or else of the nearest one. */
const changeNearCursor = cached(
  (state: SingleState) => [contentsOf(state), state.cursor.item, state.pinnedLine],
  (state): { index: number; isAtCursor: boolean } => {
    const changes = listedChanges(state);
    const { item } = state.cursor;
    // A pinned line that was removed is not listed, and the cursor is then on a neighbour.
    for (const id of [state.pinnedLine, cursorItem(state).fold ? undefined : cursorItem(state).id]) {
      const index = changes.findIndex((change) => change.id === id);
      if (index >= 0) return { index, isAtCursor: true };
    }
    const lineOf = (index: number): number => lineOfChange(state, changes[index]);
    const below = countWhile(changes.length - 1, (index) => lineOf(index) < item);
    return {
      index: below > 0 && item - lineOf(below - 1) < lineOf(below) - item ? below - 1 : below,
      isAtCursor: false,
    };
  },
);

/**
 * The top of the page that shows an item whole. Pages follow each other, so that most moves of the cursor scroll
 * nothing.
 */
function pageOf(list: List, height: number, target: number): RowIndex {
  let top = target - (target % PAGED_ITEMS);
  for (let item = top, used = 0; item <= target; item++) {
    const { length } = list.rows(item);
    used += length;
    if (used > height) [top, used] = [item, length];
  }
  return scrollToFill(list, { item: top, row: 0 }, height);
}

/** The position that the user last moved to holds while the Function pane's cursor stays where that move put it. */
function isOwnPosition({ positions, cursor }: SingleState): boolean {
  return FOLLOWED in positions && positions[FOLLOWED].cursor.item === cursor.item;
}

/** The pane's own position, or else the one that follows the Function pane's cursor. */
function positionIn(state: SingleState, area: Area): PanePosition & { readonly isAtCursor: boolean } {
  const [list, height] = [changeList(state, area), Math.max(1, area.height)];
  const own = positionOf(state, NAME);
  if (isOwnPosition(state) || listedChanges(state).length === 0) {
    const position = refitPosition(list, own, height);
    return { ...position, isAtCursor: list.changeAt(position.cursor.item) !== undefined };
  }
  const { index, isAtCursor } = changeNearCursor(state);
  const cursor = list.startOf(index);
  const end = { item: cursor.item, row: list.rows(cursor.item).length - 1 };
  // Until the user moves the cursor, the notes stay in view: they may say that another pass made these changes.
  const staysAtNotes = state.pinnedLine === undefined && hasCaveat(state);
  const isShown = [cursor, end].every((row) => isVisible(list, own.top, height, row));
  if (staysAtNotes && !isVisible(list, FIRST_ROW, height, cursor)) return { ...AT_TOP, isAtCursor: false };
  const top = isShown || staysAtNotes ? scrollToFill(list, own.top, height) : pageOf(list, height, cursor.item);
  return { top: scrollIntoView(list, top, height, cursor), cursor, isAtCursor };
}

/** Puts the Function pane's cursor on a change. A removed line is tracked, so that `H` gives its history. */
function pinToChange(state: SingleState, change: Change): SingleState {
  const pinned = pinToItem({ ...state, watchedLine: undefined }, lineOfChange(state, change));
  if (change.after || !change.before || pinned.pinnedLine === change.id) return pinned;
  const value = change.entity === 'instruction' ? referenced(change.before, Role.Definition)[0] : undefined;
  return { ...pinned, pinnedLine: change.id, trackedValue: value ?? change.id };
}

/** Moves to a position, and takes the Function pane along. */
function goToPosition(state: SingleState, area: Area, position: PanePosition): SingleState {
  const change = changeList(state, area).changeAt(position.cursor.item);
  const moved = change ? pinToChange(state, change) : state;
  return withPosition(withPosition(moved, NAME, position), FOLLOWED, { top: moved.top, cursor: moved.cursor });
}

function rows(state: SingleState, area: Area): Line[] {
  const { top, cursor, isAtCursor } = positionIn(state, area);
  const showsCursor = isAtCursor || state.focus.name === NAME;
  const lines = shownRows(changeList(state, area), top, area.height).map((shown) => [
    cursorSpan(state, NAME, showsCursor && compareRows(shown, cursor) === 0),
    ...shown.line,
  ]);
  return isIdle(state) && lines.length + FIRST_KEYS.length <= area.height ? [...lines, ...FIRST_KEYS] : lines;
}

function title(state: SingleState, area: Area): Line {
  const { timeline, step, pass, mark } = state;
  const base = diffBase(state);
  const owner = timeline.passAt(step);
  let scope = '';
  if (mark !== undefined) scope = `since the mark at step ${mark}`;
  else if (pass) scope = 'of the whole pass';
  else if (base < step) scope = timeline.source.inferred && owner ? 'of one step (order inferred)' : 'of one step';
  const { top } = positionIn(state, area);
  const { up, down } = glyphsOf(state.look);
  const more =
    (compareRows(top, FIRST_ROW) > 0 ? up : '') + (hasRowsBelow(changeList(state, area), top, area.height) ? down : '');
  const hint = nextPane(state, 1) === changesPane ? ' (Tab)' : '';
  return [span('Changes'), dim(scope && ` ${scope}`), dim(more && `  more ${more}${hint}`)];
}

/** The diff of the step, of the pass, or since the mark. Enter goes to the changed line. */
export const changesPane: Pane<SingleState> = {
  name: NAME,
  need: (state) => ({
    width: MARGIN_WIDTH + state.extent.width,
    // A pass may rewrite every line, and each then has an old and a new version.
    rows: state.sideBySide ? NOTE_ROWS : 2 * state.extent.lines,
    weight: state.sideBySide ? 2 : 4,
    focusedWeight: 9,
    showsChanges: true,
    isIdle: isIdle(state),
  }),
  rowsAt: (state, width, most) => shownRows(listsOf(state)(width, ROWS_PER_LINE, false), FIRST_ROW, most).length,
  isShown: (state) => !state.sideBySide || hasNotes(state),
  margin: () => MARGIN_WIDTH,
  title,
  rows,
  move: (state, area, distance, isPaging) =>
    goToPosition(
      state,
      area,
      movePosition(changeList(state, area), positionIn(state, area), area.height, distance, isPaging),
    ),
  click(state, area, cell) {
    const clicked = clickedPosition(changeList(state, area), positionIn(state, area).top, area.height, cell.row);
    return clicked ? goToPosition(state, area, clicked) : state;
  },
  enter(state, area) {
    const change = changeList(state, area).changeAt(positionIn(state, area).cursor.item);
    if (!change) return state;
    const opened = openRegions(focusMain(state), regionsOfChange(contentsOf(state).diff, change));
    return pinToItem(opened, lineOfChange(opened, change));
  },
  afterNewDiff(state) {
    const { [NAME]: _own, [FOLLOWED]: _followed, ...positions } = state.positions;
    return { ...state, positions };
  },
};
