/** The listing after `|`: the lines of the function before and after a diff, with each line beside its own self. */

import { longestIncreasing } from '../../ir/collections.js';
import { type Id, SIGNATURE_ID } from '../../ir/names.js';
import { regionKey } from '../../ir/regions.js';
import { blocksOf, type State } from '../../ir/state.js';
import type { Change, Diff } from '../../queries/diff.js';
import { hasRegions } from '../../queries/nesting.js';
import { InlineListing } from './inline-listing.js';
import { type Listing, type ListingItem, NestedListing, PlainListing } from './listing.js';
import type { Viewpoint } from './state.js';

/** A row. As an item it stands for its line on the right; if only the left has one, `before` is set. */
export interface SideBySideItem extends ListingItem {
  readonly left?: ListingItem;
  readonly right?: ListingItem;
  /** For a line that is elsewhere on the other side: that version, and whether the line went up or down. */
  readonly twin?: ListingItem;
  readonly went?: 'up' | 'down';
}

/** Equal for the two versions of a line. Most lines have only their id. */
type Key = Id | string;

const NONE = -1;

function keysOf(listing: Listing): Key[] {
  if (!(listing instanceof PlainListing))
    return Array.from({ length: listing.length }, (_, line) => {
      const { id, piece, fold } = listing.at(line);
      return fold?.region ? `region ${regionKey(fold.region)}` : piece ? `${id} ${piece}` : id;
    });
  // This is several times quicker than asking for each item.
  const keys: Key[] = [SIGNATURE_ID];
  for (const block of blocksOf(listing.state)) {
    keys.push(block.id);
    for (const { id } of block.instructions) keys.push(id);
  }
  return keys;
}

/** For each old line, the new line with its key. */
function partnersOf(olds: readonly Key[], news: readonly Key[]): Int32Array {
  const partners = new Int32Array(olds.length).fill(NONE);
  // Most diffs touch a short stretch, and only that needs a table.
  let [start, oldEnd, newEnd] = [0, olds.length, news.length];
  for (; start < oldEnd && olds[start] === news[start]; start++) partners[start] = start;
  while (oldEnd > start && newEnd > start && olds[oldEnd - 1] === news[newEnd - 1]) partners[--oldEnd] = --newEnd;
  const lines = new Map<Key, number>();
  for (let line = start; line < newEnd; line++) lines.set(news[line], line);
  for (let line = start; line < oldEnd; line++) partners[line] = lines.get(olds[line]) ?? NONE;
  return partners;
}

/**
 * The old lines that share a row with their partner: as many as can of those that did not move, and then those that
 * changed blocks without passing any of them.
 */
function levelLines(partners: Int32Array, hasMoved: (line: number) => boolean): number[] {
  const inOrder = (lines: number[]): number[] =>
    longestIncreasing(lines.map((line) => partners[line])).map((at) => lines[at]);
  const [settled, moved]: number[][] = [[], []];
  partners.forEach((partner, line) => {
    if (partner !== NONE) (hasMoved(line) ? moved : settled).push(line);
  });
  const anchors = inOrder(settled);
  let next = 0;
  const between = moved.filter((line) => {
    while (anchors[next] < line) next++;
    return (
      partners[line] > (partners[anchors[next - 1]] ?? NONE) && partners[line] < (partners[anchors[next]] ?? Infinity)
    );
  });
  return between.length === 0 ? anchors : [...anchors, ...inOrder(between)].sort((a, b) => a - b);
}

class SideBySideListing implements Listing {
  readonly state: State;
  /** Each row's line on the left and on the right, or `NONE`. */
  private readonly lefts: number[] = [];
  private readonly rights: number[] = [];
  /** For each row, the last line on the right that is not below it. */
  private readonly nearest: number[] = [];
  private readonly partners: Int32Array;
  private readonly rowOfRight: Int32Array;
  /** The row that has the old version of each new line, or `NONE`. */
  private readonly rowOfOld: Int32Array;
  private readonly removedRows = new Map<Key, number>();

  constructor(
    private readonly earlier: Listing,
    private readonly later: Listing,
    private readonly changeOf: ReadonlyMap<Id, Change>,
  ) {
    this.state = later.state;
    const olds = keysOf(earlier);
    this.partners = partnersOf(olds, keysOf(later));
    this.rowOfRight = new Int32Array(later.length);
    this.rowOfOld = new Int32Array(later.length).fill(NONE);
    const hasMoved = (line: number): boolean => {
      const change = changeOf.get(olds[line] as Id);
      return change?.entity === 'instruction' && (change.kind === 'moved' || change.from !== undefined);
    };
    // No line outlives a change of language, so the two functions simply stand next to each other.
    const isTranslated = earlier.state.traits.language !== later.state.traits.language;
    let [left, right] = [0, 0];
    for (const level of [...levelLines(this.partners, hasMoved), earlier.length]) {
      const partner = this.partners[level] ?? later.length;
      while (isTranslated && left < level && right < partner) this.addRow(left++, right++);
      for (; left < level; left++) {
        if (this.partners[left] === NONE) this.removedRows.set(olds[left], this.length);
        this.addRow(left, NONE);
      }
      while (right < partner) this.addRow(NONE, right++);
      if (level < earlier.length) this.addRow(left++, right++);
    }
  }

  get length(): number {
    return this.lefts.length;
  }

  at(item: number): SideBySideItem {
    const row = Math.max(0, Math.min(item, this.length - 1));
    const [oldLine, line] = [this.lefts[row], this.rights[row]];
    const left = oldLine === NONE ? undefined : this.earlier.at(oldLine);
    if (line !== NONE) {
      const [right, origin] = [this.later.at(line), this.rowOfOld[line]];
      if (origin === NONE || origin === row) return { ...right, left, right };
      return { ...right, right, twin: this.earlier.at(this.lefts[origin]), went: origin < row ? 'down' : 'up' };
    }
    const { id, block, body } = left as ListingItem;
    const partner = this.partners[oldLine];
    const old = { id, block, entity: 'instruction', before: body, ...this.changeOf.get(id) } as const;
    if (partner === NONE)
      return { ...(left as ListingItem), left, before: { ...old, kind: 'removed', after: undefined } };
    // Where a line was before it moved, keys act on the line as it is now.
    const now = this.later.at(partner);
    const went = this.rowOfRight[partner] < row ? 'up' : 'down';
    return { ...now, left, twin: now, went, before: { kind: 'moved', after: now.body, ...old } };
  }

  find(id: Id, piece?: number): number | undefined {
    const line = this.later.find(id, piece);
    return line === undefined ? this.removedRows.get(piece ? `${id} ${piece}` : id) : this.rowOfRight[line];
  }

  blockAt(item: number): number {
    return this.later.blockAt(this.nearest[Math.min(item, this.length - 1)]);
  }

  firstOf(node: number): number {
    return this.rowOfRight[this.later.firstOf(node)];
  }

  lastOf(node: number): number {
    return this.rowOfRight[this.later.lastOf(node)];
  }

  private addRow(left: number, right: number): void {
    const row = this.length;
    if (left !== NONE && this.partners[left] !== NONE) this.rowOfOld[this.partners[left]] = row;
    if (right !== NONE) this.rowOfRight[right] = row;
    this.nearest.push(right === NONE ? this.nearest[row - 1] : right);
    this.lefts.push(left);
    this.rights.push(right);
  }
}

/** `later` lists the function after the diff. With `i`, long unchanged stretches are folded. */
export function sideBySideListing(
  { timeline, folded, inline, unfolded }: Pick<Viewpoint, 'timeline' | 'folded' | 'inline' | 'unfolded'>,
  { from, changes }: Diff,
  changeOf: ReadonlyMap<Id, Change>,
  later: Listing,
): Listing {
  const earlier = hasRegions(from) ? new NestedListing(from, folded) : new PlainListing(timeline, from);
  const listing = new SideBySideListing(earlier, later, changeOf);
  if (!inline || changes.length === 0) return listing;
  const places = Array.from({ length: listing.length }, (_, line) => ({ line })).filter(({ line }) => {
    const { id, fold, left, right } = listing.at(line);
    return !left || !right || fold || changeOf.has(id);
  });
  return new InlineListing(listing, places, unfolded);
}
