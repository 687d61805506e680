import { type Body, plainBody } from '../../ir/body.js';
import type { Id } from '../../ir/ids.js';
import { countWhile } from '../../ir/sorted.js';
import type { State } from '../../ir/state.js';
import type { Change } from '../../queries/diff.js';
import type { LineRange } from '../state/viewpoint.js';
import type { ChangePlace } from './change-places.js';
import type { Listing, ListingItem } from './listing.js';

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
