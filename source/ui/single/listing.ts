/** The lines that the Function pane lists: `PlainListing` for flat IR, and `NestedListing` for IR with regions. */

import { plainBody } from '../../ir/body.js';
import { countWhile } from '../../ir/collections.js';
import { type BlockId, type Id, SIGNATURE_ID } from '../../ir/names.js';
import { piecesOf, type Region, regionKey, regionOf } from '../../ir/regions.js';
import { type Block, blocksOf, definedValue, type Instruction, type State } from '../../ir/state.js';
import type { Change } from '../../queries/diff.js';
import { graphOf } from '../../queries/graph.js';
import { textLines } from '../../queries/nesting.js';
import type { Site } from '../../queries/uses.js';
import type { Timeline } from '../../replay/timeline.js';
import type { LineRange } from './state.js';

/** The signature, a block's header or an instruction. */
export interface ListingItem extends Site {
  readonly instruction?: Instruction;
  /** Set if this is the old version of a changed line, which is not part of the state. */
  readonly before?: Change;
  /** How many times it is indented. By default once for an instruction, and else not at all. */
  readonly level?: number;
  /**
   * Set if this stands for a folded region, or for a range of unchanged lines. Its `id` is then that of the first line,
   * and its body is empty.
   */
  readonly fold?: { readonly length: number; readonly region?: Region; readonly range?: LineRange };
}

/** The items of the main pane, by number. Blocks are given by their position in the state. */
export interface Listing {
  readonly state: State;
  readonly length: number;
  at(item: number): ListingItem;
  /** The item of an instruction, a block's header or the signature, or the fold that holds it; if it is there. */
  find(id: Id, piece?: number): number | undefined;
  /** The block that an item is in; -1 for the signature. */
  blockAt(item: number): number;
  firstOf(node: number): number;
  lastOf(node: number): number;
}

/** All lines of a state that has no regions: the signature, then each block's header and instructions. */
export class PlainListing implements Listing {
  readonly length: number;
  private readonly blocks: Block[];
  /** The number of each block's header. */
  private readonly starts: number[] = [];

  constructor(
    private readonly timeline: Timeline,
    readonly state: State,
  ) {
    this.blocks = blocksOf(state);
    let length = 1;
    for (const { instructions } of this.blocks) {
      this.starts.push(length);
      length += 1 + instructions.length;
    }
    this.length = length;
  }

  blockAt(item: number): number {
    return countWhile(this.starts.length, (node) => this.starts[node] <= item) - 1;
  }

  firstOf(node: number): number {
    return this.starts[node];
  }

  lastOf(node: number): number {
    return (this.starts[node + 1] ?? this.length) - 1;
  }

  at(item: number): ListingItem {
    const node = this.blockAt(item);
    if (node < 0) return { id: SIGNATURE_ID, block: undefined, body: this.state.signature.body };
    const { id: block, header, instructions } = this.blocks[node];
    const instruction = instructions[Math.min(item, this.length - 1) - this.starts[node] - 1];
    return instruction
      ? { id: instruction.id, block, body: instruction.body, instruction }
      : { id: block, block, body: header };
  }

  find(id: Id): number | undefined {
    if (id === SIGNATURE_ID) return 0;
    const { order, blocks, step } = this.state;
    const placed = blocks.has(id) ? undefined : this.timeline.touches.placed(id, step);
    const node = order.indexOf(placed?.block ?? (id as BlockId));
    if (node < 0) return undefined;
    return this.starts[node] + (placed ? 1 + this.blocks[node].instructions.findIndex((each) => each.id === id) : 0);
  }
}

export const valueOfItem = ({ id, instruction }: ListingItem): Id => (instruction ? definedValue(instruction) : id);

export const levelOf = ({ level, instruction }: ListingItem): number => level ?? (instruction ? 1 : 0);

/** The lines of a state with regions, as the compiler prints them. A folded region is one item. */
export class NestedListing implements Listing {
  private readonly items: ListingItem[] = [];
  /** For each line, the item of each of its pieces. An unprinted block header gets the item that opens its region. */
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
