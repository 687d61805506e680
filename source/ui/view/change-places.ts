import type { BlockId, Id } from '../../ir/ids.js';
import type { Instruction, State } from '../../ir/state.js';
import type { Change, Diff } from '../../queries/diff.js';
import type { Listing, ListingItem } from './listing.js';

/** Where a change is in the listing of the later state. */
export interface ChangePlace {
  /** Undefined for a line that is only to be kept in view. */
  readonly change?: Change;
  /** The changed line; for one that was removed, the line that it would stand before. */
  readonly line: number;
  /** The instruction that was removed, if it is one. */
  readonly removed?: Instruction;
  /** The old line, where the change does not tell its piece and indentation. */
  readonly old?: ListingItem;
}

/** Walks the two versions of a block together. Unchanged instructions are in both, in the same order. */
class BlockWalk {
  private readonly old = { at: 0, unchanged: 0 };
  private readonly fresh = { at: 0, unchanged: 0 };

  constructor(
    private readonly olds: readonly Instruction[],
    private readonly news: readonly Instruction[],
    private readonly changeOf: ReadonlyMap<Id, Change>,
  ) {}

  /** The index among the new instructions of the next change. They must be asked for in the order of the diff. */
  place({ id, kind }: Change): { index: number; removed?: Instruction } {
    const { old, fresh, olds, news, changeOf } = this;
    const advance = (side: typeof old, list: readonly Instruction[], isThere: () => boolean): void => {
      for (; side.at < list.length && !isThere(); side.at++) if (!changeOf.has(list[side.at].id)) side.unchanged++;
    };
    if (kind !== 'removed') {
      advance(fresh, news, () => news[fresh.at].id === id);
      return { index: fresh.at++ };
    }
    // In a block whose order means nothing, the diff may list removed instructions in another order than they had.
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

/** The places of all changes, from top to bottom. It reads the instructions of changed blocks only, and those once. */
export function placeChanges(
  { from, to, changes }: Diff,
  changeOf: ReadonlyMap<Id, Change>,
  listing: Listing,
): ChangePlace[] {
  const places: ChangePlace[] = [];
  let current: { block: BlockId; walk: BlockWalk; start: number; isGone: boolean } | undefined;
  const survivors = from.order === to.order ? new Map<BlockId, number>() : survivorsBefore(from, to, changeOf);
  let node = -1;
  for (const change of changes) {
    const { block } = change;
    if (block === undefined) {
      places.push({ change, line: 0 });
      continue;
    }
    if (block !== current?.block) {
      const [old, fresh] = [from.blocks.get(block), to.blocks.get(block)];
      if (fresh) node = to.order.indexOf(block, node + 1);
      else node = Math.max(node, survivors.get(block) ?? -1);
      const walk = new BlockWalk(old?.instructions ?? [], fresh?.instructions ?? [], changeOf);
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
  return places;
}
