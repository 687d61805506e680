import { type BlockId, type Id, SIGNATURE_ID } from '../../ir/ids.js';
import type { Region } from '../../ir/regions.js';
import { countWhile } from '../../ir/sorted.js';
import { type Block, blocksOf, definedValue, type Instruction, type State } from '../../ir/state.js';
import type { Change } from '../../queries/diff.js';
import type { Site } from '../../queries/uses.js';
import type { Timeline } from '../../replay/timeline.js';
import type { LineRange } from '../state/viewpoint.js';

/** The signature, a block's header or an instruction. */
export interface ListingItem extends Site {
  readonly instruction?: Instruction;
  /** Set if this is the line as it was before that change, and so no part of the state. */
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
