/**
 * The cursor of the Function pane: what is under it, pinning it to a line, and keeping it there as folds open and
 * close and as time moves.
 */

import { hasRole, idOf, type Part, Role } from '../../ir/body.js';
import { type Id, SIGNATURE_ID } from '../../ir/names.js';
import { spell } from '../../ir/print.js';
import { type Region, regionKey } from '../../ir/regions.js';
import { nameOf } from '../../ir/state.js';
import { isRegister, type Register } from '../../ir/syntax.js';
import type { Change } from '../../queries/diff.js';
import { graphOf } from '../../queries/graph.js';
import { regionsAround } from '../../queries/nesting.js';
import { partsWithRegisters } from '../../queries/registers.js';
import { isFollowable } from '../../text/code.js';
import { mainHeight } from '../shared/layout.js';
import { refit } from '../shared/panes.js';
import {
  clampRow,
  compareRows,
  isVisible,
  moveBy,
  type RowIndex,
  refitPosition,
  scrollIntoView,
  scrollToFill,
  scrollWithContext,
  shownRows,
} from '../shared/scroll.js';
import { watchedTest } from '../shared/source-pane.js';
import { type Action, showMessage } from '../shared/view.js';
import { codeList, markOf } from './code-rows.js';
import { contentsOf, lineOfChange, regionsOfChange, shownState } from './contents.js';
import { type ListingItem, regionAt, valueOfItem } from './listing.js';
import type { LineRange, SingleState, Viewpoint } from './state.js';

export const cursorItem = (state: Viewpoint): ListingItem => contentsOf(state).listing.at(state.cursor.item);

/** The operands, links and physical registers of the cursor's line. */
export const operandsAtCursor = (state: Viewpoint): (Part | Register)[] =>
  partsWithRegisters(cursorItem(state).body, shownState(state)).filter(isFollowable);

/** A removed line is outside the control flow, so it has no reaching definitions. */
export const isOnRemovedLine = (state: Viewpoint): boolean => cursorItem(state).before?.kind === 'removed';

/** The selected physical register; with nothing selected, the first that the line writes, if it defines no value. */
export function registerUnderCursor(state: Viewpoint): Register | undefined {
  if (isOnRemovedLine(state)) return undefined;
  const operands = operandsAtCursor(state);
  if (state.operand !== undefined) return [operands[state.operand]].find(isRegister);
  const item = cursorItem(state);
  if (hasRole(item.body, Role.Definition) || valueUnderCursor(state) !== item.id) return undefined;
  return operands.filter(isRegister).find(({ access }) => access === 'write');
}

/** The selected operand; else the value that is being tracked; else that of the cursor's line. */
export function valueUnderCursor(state: Viewpoint): Id {
  const selected = state.operand === undefined ? undefined : operandsAtCursor(state)[state.operand];
  return typeof selected === 'number' ? idOf(selected) : (state.trackedValue ?? valueOfItem(cursorItem(state)));
}

/** A value's name for a message. */
export function valueLabel(state: Viewpoint, id: Id): string {
  const shown = shownState(state);
  if (id === SIGNATURE_ID) return 'the signature';
  if (shown.blocks.has(id)) return `block ${nameOf(shown, id)}`;
  if (shown.traits.linesOnly) return 'this line';
  return nameOf(shown, id) === undefined ? 'this instruction' : spell(shown, id);
}

/** The pinned line, which stays unfolded when the listing is rebuilt. */
export const pinnedRange = ({ pinnedLine }: Viewpoint): LineRange[] =>
  pinnedLine === undefined ? [] : [[{ id: pinnedLine }, { id: pinnedLine }]];

/**
 * Applies a change that rebuilds the listing at the same step. The cursor keeps its line, and its row on the screen.
 */
export function relist(before: SingleState, change: Partial<Viewpoint>): SingleState {
  const height = mainHeight(before);
  const { id, piece, before: gone } = cursorItem(before);
  const above = shownRows(codeList(before), before.top, height).filter((row) => compareRows(row, before.cursor) < 0);
  const state = { ...before, ...change };
  const isPlain = ({ inline, sideBySide }: Viewpoint): boolean => !inline && !sideBySide;
  if (isPlain(before) && isPlain(state) && before.folded === state.folded) return state;
  const { listing, changeOf } = contentsOf(state);
  const item = listing.find(id, piece) ?? (gone && changeOf.has(id) ? lineOfChange(state, gone) : before.cursor.item);
  const list = codeList(state);
  const cursor = clampRow(list, { item, row: before.cursor.row });
  return { ...state, ...refitPosition(list, { cursor, top: moveBy(list, cursor, -above.length) }, height) };
}

export const unfold = (state: SingleState, range: LineRange): SingleState =>
  relist(state, { unfolded: [...state.unfolded, range] });

/** The folded regions, without these. It is the same set if none of them is folded. */
function withoutRegions(folded: ReadonlySet<string>, regions: readonly Region[]): ReadonlySet<string> {
  const keys = regions.map(regionKey);
  return keys.some((key) => folded.has(key)) ? new Set([...folded].filter((key) => !keys.includes(key))) : folded;
}

export const openRegions = (state: SingleState, regions: readonly Region[]): SingleState =>
  relist(state, { folded: withoutRegions(state.folded, regions) });

/** The regions around a line of the function. */
function regionsOfLine(state: Viewpoint, id: Id): Region[] {
  const { plain } = contentsOf(state);
  const item = plain.find(id);
  const block = item === undefined ? undefined : plain.at(item).block;
  return block === undefined ? [] : regionsAround(plain.state, block);
}

export const withInline = (state: SingleState, inline: boolean): SingleState =>
  inline === state.inline ? state : relist(state, { inline, unfolded: pinnedRange(state), operand: undefined });

/** Lets the cursor follow the changes again. */
export const unpin = (state: SingleState): SingleState => ({
  ...state,
  pinnedLine: undefined,
  trackedValue: undefined,
});

/** Puts the cursor on an item of the listing, and pins it to that line from step to step. A fold cannot be pinned. */
export function pinToItem(state: SingleState, item: number, trackedValue?: Id): SingleState {
  const line = contentsOf(state).listing.at(item);
  const cursor = { item, row: 0 };
  const top = scrollWithContext(codeList(state), state.top, mainHeight(state), cursor);
  if (line.fold) return { ...unpin(state), cursor, top, operand: undefined };
  return {
    ...state,
    cursor,
    top,
    pinnedLine: line.id,
    trackedValue: trackedValue ?? (line.id === SIGNATURE_ID ? undefined : valueOfItem(line)),
    operand: undefined,
  };
}

/** Pins the cursor to a line, which need not exist at this step. A fold or region that hides the line is opened. */
export function pinToId(state: SingleState, line: Id, trackedValue?: Id, piece?: number): SingleState {
  const { listing } = contentsOf(state);
  const item = listing.find(line, piece);
  const fold = item === undefined ? undefined : listing.at(item).fold;
  if (fold) {
    const key = { id: line, piece };
    const opened = fold.region ? openRegions(state, [fold.region]) : unfold(state, [key, key]);
    return pinToId(opened, line, trackedValue, piece);
  }
  return item === undefined
    ? { ...state, pinnedLine: line, trackedValue: trackedValue ?? line }
    : pinToItem(state, item, trackedValue);
}

/**
 * Opens the folded regions around the pinned line, and around a single step whose changes are all hidden. The diff of a
 * whole pass opens none: each fold only counts its changes.
 */
function withNeededRegions(state: SingleState): SingleState {
  if (state.folded.size === 0) return state;
  const { diff } = contentsOf(state);
  const isHidden = (change: Change): boolean =>
    withoutRegions(state.folded, regionsOfChange(diff, change)) !== state.folded;
  const isUnseen = !state.pass && state.mark === undefined && diff.changes.length > 0 && diff.changes.every(isHidden);
  const needed = [
    ...(state.pinnedLine === undefined ? [] : regionsOfLine(state, state.pinnedLine)),
    ...(isUnseen ? regionsOfChange(diff, diff.changes[0]) : []),
  ];
  return { ...state, folded: withoutRegions(state.folded, needed) };
}

/** A change has its context if this many rows show on each side of it. */
const CONTEXT_ROWS = 2;

/**
 * The top row that puts a change in the middle, together with the changes after it that fit. If they all have their
 * context on screen already, nothing scrolls.
 */
function centred(state: SingleState, top: RowIndex, height: number, change: RowIndex): RowIndex {
  const [list, { listing }] = [codeList(state), contentsOf(state)];
  const context = Math.min(CONTEXT_ROWS, Math.floor((height - 1) / 3));
  const below = shownRows(list, change, height - 2 * context);
  const last = Math.max(
    0,
    below.findLastIndex(({ item }) => markOf(state, listing.at(item))),
  );
  const hasContext = [-context, last + context].every((by) => isVisible(list, top, height, moveBy(list, change, by)));
  return hasContext ? top : scrollToFill(list, moveBy(list, change, -Math.floor((height - 1 - last) / 2)), height);
}

/** After a move in time, keeps the lines in place, unless that would leave the changes out of sight or at an edge. */
export function placeCursor(stepped: SingleState, before: SingleState): SingleState {
  const state = withNeededRegions(stepped);
  const old = contentsOf(before).listing;
  const { listing, diff, changeOf } = contentsOf(state);
  const { pinnedLine } = state;
  const list = codeList(state);
  const height = mainHeight(state);
  const carryOver = ({ item, row }: RowIndex, line = old.at(item).id): RowIndex => {
    const { id, piece } = old.at(item);
    return clampRow(list, { item: listing.find(line, id === line ? piece : 0) ?? item, row });
  };
  let top = scrollToFill(list, carryOver(before.top), height);
  let cursor = carryOver(before.cursor, pinnedLine);
  // With the focus in the assembly, the user follows one line through time, whatever else a pass changes.
  const isLed = pinnedLine !== undefined && state.focus.name === 'assembly';
  const first = diff.changes.find(({ entity }) => entity !== 'signature') ?? diff.changes[0];
  if (first) {
    const changesCursorLine = pinnedLine !== undefined && changeOf.has(pinnedLine);
    const target = changesCursorLine || isLed ? cursor : { item: lineOfChange(state, first), row: 0 };
    top = centred(state, top, height, target);
    // Of the two versions of a rewritten line, the new one gets the cursor.
    if (pinnedLine === undefined) {
      cursor = { item: state.inline ? (listing.find(listing.at(target.item).id) ?? target.item) : target.item, row: 0 };
      top = scrollIntoView(list, top, height, cursor);
    }
  } else if (pinnedLine === undefined && !isVisible(list, top, height, cursor)) {
    cursor = top;
  }
  if (isLed) top = scrollIntoView(list, top, height, cursor);
  return { ...state, top, cursor };
}

/** The cursor's item or, if a step has scrolled that off screen, the first change on screen. */
export function itemInSight(state: SingleState): number {
  const [list, height, { listing }] = [codeList(state), mainHeight(state), contentsOf(state)];
  const { top, cursor } = state;
  if (isVisible(list, top, height, cursor)) return cursor.item;
  return (shownRows(list, top, height).find(({ item }) => markOf(state, listing.at(item))) ?? cursor).item;
}

/** Puts the cursor on an instruction of the watched line, if it has any: one that has just changed, or else the first. */
export function showWatched(state: SingleState): SingleState {
  const { listing, plain, changeOf } = contentsOf(state);
  const isWatched = watchedTest(state);
  const ids: Id[] = [];
  for (let item = 1; item < plain.length; item++) {
    const { id, body } = plain.at(item);
    if (isWatched(body)) ids.push(id);
  }
  const current = listing.at(state.cursor.item).id;
  const id = ids.find((each) => changeOf.has(each)) ?? (ids.includes(current) ? current : ids[0]);
  return id === undefined ? unpin(state) : pinToId(state, id);
}

export const toggleInline: Action<SingleState> = (state) => {
  const next = refit(withInline(state, !state.inline));
  if (!next.inline) return showMessage(next, 'old lines hidden');
  const hasChanges = contentsOf(next).diff.changes.length > 0;
  return showMessage(
    next,
    hasChanges
      ? 'showing old lines in place; Enter opens a fold'
      : 'old lines will be shown in place; there are no changes here',
  );
};

/** Wraps an action that needs a value under the cursor, which a fold does not have. */
export const onValue =
  (action: Action<SingleState>): Action<SingleState> =>
  (state, session, count) =>
    state.trackedValue === undefined && cursorItem(state).fold
      ? showMessage(state, 'the cursor is on folded lines; Enter opens them')
      : action(state, session, count);

const NO_REGIONS = 'no line of this function holds a region';

/** The keys of the regions that instructions hold at this step. */
const keysOfRegions = (state: SingleState): string[] =>
  graphOf(contentsOf(state).diff.to).regions.flatMap((region) =>
    region.parent === undefined ? [] : regionKey(region),
  );

/** Folds or unfolds the region at the cursor. A cursor inside the region moves to the op that holds it. */
export const toggleRegion: Action<SingleState> = (state) => {
  const { diff, plain } = contentsOf(state);
  const item = cursorItem(state);
  const region = regionAt(diff.to, item);
  if (region?.parent === undefined || plain.find(region.parent) === undefined)
    return showMessage(state, keysOfRegions(state).length > 0 ? 'the cursor is in no region; O folds all' : NO_REGIONS);
  const folded = new Set(state.folded);
  if (folded.delete(regionKey(region))) return relist(state, { folded });
  const there = item.id === region.parent ? state : pinToId(state, region.parent, undefined, region.index);
  return relist(there, { folded: folded.add(regionKey(region)) });
};

/** Unfolds all regions if any is folded, and else folds all, so that `o` then opens one level at a time. */
export const toggleAllRegions: Action<SingleState> = (state) => {
  const keys = keysOfRegions(state);
  if (keys.length === 0) return showMessage(state, NO_REGIONS);
  if (keys.some((key) => state.folded.has(key))) return relist(state, { folded: new Set() });
  const { block } = cursorItem(state);
  const outermost = block === undefined ? undefined : regionsAround(contentsOf(state).diff.to, block).at(-1);
  const there = outermost?.parent === undefined ? state : pinToId(state, outermost.parent, undefined, outermost.index);
  return relist(there, { folded: new Set(keys) });
};
