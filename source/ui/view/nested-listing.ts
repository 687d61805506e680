import { plainBody } from '../../ir/body.js';
import { type Id, SIGNATURE_ID } from '../../ir/ids.js';
import { piecesOf, type Region, regionKey, regionOf } from '../../ir/regions.js';
import type { State } from '../../ir/state.js';
import { graphOf } from '../../queries/graph.js';
import { textLines } from '../../queries/nesting.js';
import type { Listing, ListingItem } from './listing.js';

/** The lines of a state that has regions, as the compiler prints them. A region that is folded is one item. */
export class NestedListing implements Listing {
  private readonly items: ListingItem[] = [];
  /** For each line, the item of each of its pieces. A header that is not printed has that of the line which opens it. */
  private readonly places = new Map<Id, number[]>();
  private readonly firsts = new Map<Id, number>();
  private readonly lasts = new Map<Id, number>();

  /** `folded` holds keys of regions. */
  constructor(
    readonly state: State,
    folded: ReadonlySet<string> = new Set(),
  ) {
    const { items, places, firsts, lasts } = this;
    /** The folded region that the walk is in. It gets its item with its first line. */
    let hiding: { region: Region; fold?: { length: number; region: Region } } | undefined;
    for (const line of textLines(state)) {
      const { id, block, instruction, body, piece = 0, level } = line;
      const isHeader = id === block;
      if (id === hiding?.region.parent) hiding = undefined;
      const region = isHeader ? regionOf(body) : undefined;
      if (region && !hiding && folded.has(regionKey(region))) hiding = { region };
      const isPrinted = !isHeader || body.kind !== 'unlabelled';
      if (isPrinted && !hiding) items.push(line);
      else if (isPrinted && hiding) {
        if (!hiding.fold) {
          hiding.fold = { length: 0, region: hiding.region };
          items.push({ id, block, body: plainBody([]), level: instruction ? level : level + 1, fold: hiding.fold });
        }
        hiding.fold.length++;
      }
      const item = items.length - 1;
      if (piece === 0) places.set(id, [item]);
      else places.get(id)?.push(item);
      if (block === undefined) continue;
      if (isPrinted && !firsts.has(block)) firsts.set(block, item);
      lasts.set(block, item);
    }
  }

  get length(): number {
    return this.items.length;
  }

  at(item: number): ListingItem {
    return this.items[Math.max(0, Math.min(item, this.length - 1))];
  }

  find(id: Id, piece = 0): number | undefined {
    return this.places.get(id)?.[piece];
  }

  blockAt(item: number): number {
    const { block } = this.at(item);
    return block === undefined ? -1 : (graphOf(this.state).positions.get(block) as number);
  }

  firstOf(node: number): number {
    return this.firsts.get(this.state.order[node]) ?? this.lastOf(node);
  }

  lastOf(node: number): number {
    return this.lasts.get(this.state.order[node]) ?? 0;
  }
}

/** The region that a line opens; else the one that it closes; else the one that it is in. */
export function regionAt(state: State, { id, block, instruction, piece = 0, fold }: ListingItem): Region | undefined {
  if (fold) return fold.region;
  const held = instruction ? piecesOf(instruction.body).length - 1 : 0;
  if (held > 0) return { parent: id, index: Math.min(piece, held - 1) };
  const header = id === SIGNATURE_ID ? undefined : state.blocks.get(block as Id)?.header;
  const region = header && regionOf(header);
  return region?.parent === undefined ? undefined : region;
}
