/**
 * The listing after `i`: the function with the diff's old lines in place, and unchanged stretches folded.
 * `placeChanges` (or `placeNestedChanges`, for IR with regions) finds where each old line goes, and `InlineListing`
 * merges them in.
 */

import { type Body, plainBody, sameBody } from '../../ir/body.js';
import { countWhile } from '../../ir/collections.js';
import type { BlockId, Id } from '../../ir/names.js';
import { piecesOf } from '../../ir/regions.js';
import type { Block, Instruction, State } from '../../ir/state.js';
import type { Change, Diff } from '../../queries/diff.js';
import type { Listing, ListingItem } from './listing.js';
import type { LineRange } from './state.js';

/** Where a change is in the listing of the later state. */
export interface ChangePlace {
  /** Undefined for a line that is only to be kept in view. */
  readonly change?: Change;
  /** The changed line; for one that was removed, the line that it would stand before. */
  readonly line: number;
  /** The instruction that was removed, if it is one. */
  readonly removed?: Instruction;
  /** The old line, for IR with regions: a `Change` lacks its piece and indentation. */
  readonly old?: ListingItem;
}

/** Walks the two versions of a block together. Unchanged instructions are in both, in the same order. */
class BlockWalk {
  private readonly old = { at: 0, unchanged: 0 };
  private readonly fresh = { at: 0, unchanged: 0 };

  constructor(
    private readonly olds: readonly Instruction[],
    private readonly news: readonly Instruction[],
    private readonly isUnchanged: (id: Id) => boolean,
  ) {}

  /** The index among the new instructions of the next change. They must be asked for in the order of the diff. */
  place({ id, kind }: Change): { index: number; removed?: Instruction } {
    const { old, fresh, olds, news, isUnchanged } = this;
    const advance = (side: typeof old, list: readonly Instruction[], isThere: () => boolean): void => {
      for (; side.at < list.length && !isThere(); side.at++) if (isUnchanged(list[side.at].id)) side.unchanged++;
    };
    if (kind !== 'removed') {
      advance(fresh, news, () => news[fresh.at].id === id);
      return { index: fresh.at++ };
    }
    // In an unordered block, the diff may list removed instructions out of their original order.
    const passed = old.at;
    advance(old, olds, () => olds[old.at].id === id);
    const removed = olds[old.at] ?? olds.slice(0, passed).find((each) => each.id === id);
    advance(fresh, news, () => fresh.unchanged >= old.unchanged);
    return { index: fresh.at, removed };
  }
}

/** For each removed block, the new position of the nearest block before it that was left alone. */
function survivorsBefore(from: State, to: State, changeOf: ReadonlyMap<Id, Change>): Map<BlockId, number> {
  const survivors = new Map<BlockId, number>();
  let node = -1;
  for (const block of from.order) {
    if (!to.blocks.has(block)) survivors.set(block, node);
    else if (!changeOf.has(block)) node = to.order.indexOf(block, node + 1);
  }
  return survivors;
}

/** The label of a merged block, or an instruction removed from it, goes among the instructions that it brought along. */
function placeInMerged(
  change: Change,
  { instructions }: Block,
  carried: ReadonlySet<Id>,
  listing: Listing,
): ChangePlace {
  const index = instructions.findIndex(({ id }) => id === change.id);
  const above = instructions.findLast(({ id }, at) => at < index && carried.has(id));
  const { id } = above ?? (instructions.find((each) => carried.has(each.id)) as Instruction);
  return { change, line: (listing.find(id) as number) + (above ? 1 : 0), removed: instructions[index] };
}

/** The places of all changes, from top to bottom. It reads the instructions of changed blocks only, and those once. */
export function placeChanges(
  { from, to, changes }: Diff,
  changeOf: ReadonlyMap<Id, Change>,
  listing: Listing,
): ChangePlace[] {
  const places: ChangePlace[] = [];
  let current: { block: BlockId; walk: BlockWalk; start: number; isGone: boolean } | undefined;
  const survivors = from.order === to.order ? new Map<BlockId, number>() : survivorsBefore(from, to, changeOf);
  const carried = new Set(changes.flatMap(({ merge }) => merge?.instructions ?? []));
  const isUnchanged = (id: Id): boolean => !changeOf.has(id) && !carried.has(id);
  let node = -1;
  for (const change of changes) {
    const { block } = change;
    if (block === undefined) {
      places.push({ change, line: 0 });
      continue;
    }
    const owner = changeOf.get(block);
    if (owner?.merge && owner.kind === 'removed') {
      places.push(placeInMerged(change, from.blocks.get(block) as Block, carried, listing));
      continue;
    }
    if (block !== current?.block) {
      const [old, fresh] = [from.blocks.get(block), to.blocks.get(block)];
      if (fresh) node = to.order.indexOf(block, node + 1);
      else node = Math.max(node, survivors.get(block) ?? -1);
      const walk = new BlockWalk(old?.instructions ?? [], fresh?.instructions ?? [], isUnchanged);
      const start = fresh ? listing.firstOf(node) : listing.lastOf(node) + 1;
      current = { block, walk, start, isGone: !fresh };
    }
    if (change.entity === 'block') {
      places.push({ change, line: current.start });
    } else {
      const { index, removed } = current.walk.place(change);
      places.push({ change, line: current.isGone ? current.start : current.start + 1 + index, removed });
    }
  }
  return carried.size > 0 ? places.sort((a, b) => a.line - b.line) : places;
}

/** Whether a change marks a later piece of an op, such as `} else {`. Additions and removals do, and moves do not. */
export function changesPiece({ kind, before, after }: Change, piece: number): boolean {
  if (!before || !after) return true;
  const [old, fresh] = [piecesOf(before)[piece], piecesOf(after)[piece]];
  return kind === 'updated' && !(old && fresh && sameBody(old, fresh));
}

/** Places each removed line after the nearest earlier line that was neither removed nor moved. */
function removedPlaces(changeOf: ReadonlyMap<Id, Change>, earlier: Listing, listing: Listing): ChangePlace[] {
  const places: ChangePlace[] = [];
  const beforeMoved = new Map<Id, number>();
  let anchor = 0;
  for (let item = 1; item < earlier.length; item++) {
    const old = earlier.at(item);
    if (old.fold) continue;
    const [change, line] = [changeOf.get(old.id), listing.find(old.id, old.piece)];
    if (line === undefined) {
      if (change) places.push({ change: { ...change, kind: 'removed', after: undefined }, line: anchor + 1, old });
      continue;
    }
    if (!old.instruction || (change?.kind !== 'moved' && change?.from === undefined)) anchor = line;
    else {
      // The regions of a moved op moved with it, but the lines after it did not.
      if (!old.piece) beforeMoved.set(old.id, anchor);
      const isLastPiece = earlier.find(old.id, (old.piece ?? 0) + 1) === undefined;
      anchor = isLastPiece ? (beforeMoved.get(old.id) as number) : line;
    }
  }
  return places;
}

/** Like `placeChanges`, for states with regions. Changes inside a folded region are placed at the fold. */
export function placeNestedChanges(
  changeOf: ReadonlyMap<Id, Change>,
  hidesChanges: (item: number) => boolean,
  earlier: Listing,
  listing: Listing,
): ChangePlace[] {
  const places = removedPlaces(changeOf, earlier, listing);
  for (let line = 0; line < listing.length; line++) {
    const item = listing.at(line);
    const { id, piece = 0, fold } = item;
    const change = fold ? undefined : changeOf.get(id);
    if (hidesChanges(line)) places.push({ line });
    if (!change || (piece > 0 && !changesPiece(change, piece))) continue;
    const body = change.before && piecesOf(change.before)[piece];
    places.push(body && changesPiece(change, piece) ? { change, line, old: { ...item, body } } : { line });
  }
  return places.sort((a, b) => a.line - b.line);
}

/** Unchanged lines that stay in view on each side of a change, as in `diff -u`. */
const CONTEXT_LINES = 3;
/** A fold takes a row and a key to open, so it must hide more than a few lines. */
const MIN_FOLDED_LINES = 4;

type OldPlace = ChangePlace & { readonly change: Change };

const hasOldLine = (place: ChangePlace): place is OldPlace =>
  place.change?.before !== undefined && (place.change.kind === 'removed' || place.change.kind === 'updated');

/** A run of items. `item` is the number of its first, and `line` the first plain line that it holds or precedes. */
type Segment = { readonly item: number; readonly line: number } & (
  | { readonly kind: 'lines' }
  | { readonly kind: 'fold'; readonly length: number }
  | { readonly kind: 'old'; readonly place: OldPlace }
);

/** The plain lines from `start` up to, but without, `end`. */
interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** The long stretches that are far from every change and from every range that was unfolded. */
function foldsOf(plain: Listing, places: readonly ChangePlace[], unfolded: readonly LineRange[]): Stretch[] {
  const opened = unfolded.flatMap(([first, last]): Stretch[] => {
    const [start, end] = [first, last].map(({ id, piece }) => plain.find(id, piece));
    return start === undefined || end === undefined ? [] : [{ start, end: end + 1 }];
  });
  const changed = places.map(({ line, change }) => ({ start: line, end: line + (change && !change.after ? 0 : 1) }));
  const folds: Stretch[] = [];
  // The signature is always shown.
  let start = 1;
  const foldUpTo = (end: number): void => {
    if (end - start >= MIN_FOLDED_LINES) folds.push({ start, end });
  };
  for (const shown of [...changed, ...opened].sort((a, b) => a.start - b.start)) {
    foldUpTo(shown.start - CONTEXT_LINES);
    start = Math.max(start, shown.end + CONTEXT_LINES);
  }
  foldUpTo(plain.length);
  return folds;
}

/** A state's lines, with the old and removed lines of a diff among them and long unchanged stretches folded. */
export class InlineListing implements Listing {
  readonly state: State;
  readonly length: number;
  private readonly segments: Segment[] = [];
  private readonly removedItems = new Map<Id, number>();

  constructor(
    private readonly plain: Listing,
    places: readonly ChangePlace[],
    unfolded: readonly LineRange[],
  ) {
    this.state = plain.state;
    const olds = places.filter(hasOldLine);
    const folds = foldsOf(plain, places, unfolded);
    let [item, line, nextFold] = [0, 0, 0];
    const showUpTo = (end: number): void => {
      if (end <= line) return;
      this.segments.push({ kind: 'lines', item, line });
      item += end - line;
      line = end;
    };
    const goUpTo = (end: number): void => {
      for (; nextFold < folds.length && folds[nextFold].start < end; nextFold++) {
        const fold = folds[nextFold];
        showUpTo(fold.start);
        this.segments.push({ kind: 'fold', item: item++, line, length: fold.end - fold.start });
        line = fold.end;
      }
      showUpTo(end);
    };
    for (const place of olds) {
      goUpTo(place.line);
      if (!place.change.after && !place.old?.piece) this.removedItems.set(place.change.id, item);
      this.segments.push({ kind: 'old', item: item++, line, place });
    }
    goUpTo(plain.length);
    this.length = item;
  }

  at(item: number): ListingItem {
    const segment = this.segmentAt(item);
    const line = this.plain.at(this.lineAt(item));
    if (segment.kind === 'lines') return line;
    if (segment.kind === 'fold') {
      const { length } = segment;
      const range = [line, this.plain.at(segment.line + length - 1)] as const;
      return { id: line.id, piece: line.piece, block: line.block, body: plainBody([]), fold: { range, length } };
    }
    const { change, removed, old } = segment.place;
    if (old) return { ...old, before: change };
    const body = change.before as Body;
    const instruction = change.after ? line.instruction && { ...line.instruction, body } : removed;
    return { id: change.id, block: change.block, body, instruction, before: change };
  }

  find(id: Id, piece?: number): number | undefined {
    const line = this.plain.find(id, piece);
    return line === undefined ? this.removedItems.get(id) : this.itemOf(line);
  }

  blockAt(item: number): number {
    return this.plain.blockAt(this.lineAt(item));
  }

  firstOf(node: number): number {
    return this.itemOf(this.plain.firstOf(node));
  }

  lastOf(node: number): number {
    return this.itemOf(this.plain.lastOf(node));
  }

  private segmentAt(item: number): Segment {
    const { segments } = this;
    return segments[countWhile(segments.length, (at) => segments[at].item <= item) - 1];
  }

  /** The plain line of an item: for an old line its new version, and for a removed one the line above. */
  private lineAt(item: number): number {
    const segment = this.segmentAt(item);
    if (segment.kind === 'lines') return segment.line + item - segment.item;
    return segment.kind === 'old' && !segment.place.change.after ? segment.line - 1 : segment.line;
  }

  private itemOf(line: number): number {
    const { segments } = this;
    const segment = segments[countWhile(segments.length, (at) => segments[at].line <= line) - 1];
    return segment.item + (segment.kind === 'lines' ? line - segment.line : 0);
  }
}
