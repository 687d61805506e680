import type { Body } from './body.js';
import type { Event, Slot } from './events.js';
import type { BlockId, Names } from './names.js';
import type { Block, Instruction, Signature, State, Traits } from './state.js';
import type { Syntax } from './syntax.js';

/**
 * Blocks and snapshots are class instances, not object literals, to defeat V8's pretenuring: checkpoints would teach it
 * that a literal's objects live long, and the short-lived ones of every seek would then wait for a full collection.
 */
class OwnedBlock implements Block {
  constructor(
    readonly id: BlockId,
    public header: Body,
    readonly instructions: Instruction[],
    public placedAt: number,
    /** Only the draft that holds this token may write to the block. */
    readonly owner: number,
  ) {}
}

let tokens = 0;

/** A mutable state that events are applied to. Blocks, and the list of blocks, are copied on write. */
export class Draft implements State {
  step: number;
  readonly names: Names;
  readonly syntax: Syntax;
  traits: Traits;
  signature: Signature;
  order: readonly BlockId[];
  blocks: ReadonlyMap<BlockId, Block>;
  size: number;
  edgesChangedAt: number;
  private token = ++tokens;
  private ownsOrder = false;
  private ownsBlocks = false;

  constructor(base: State) {
    this.step = base.step;
    this.names = base.names;
    this.syntax = base.syntax;
    this.traits = base.traits;
    this.signature = base.signature;
    this.order = base.order;
    this.blocks = base.blocks;
    this.size = base.size;
    this.edgesChangedAt = base.edgesChangedAt;
  }

  /** The current state, unaffected by later events. */
  snapshot(): State {
    this.token = ++tokens;
    this.ownsOrder = false;
    this.ownsBlocks = false;
    return new Draft(this);
  }

  /** Applies an event as part of step `this.step + 1`. This is the only place where events take effect. */
  apply(event: Event): void {
    switch (event.type) {
      case 'add':
        this.insert(event, event.instruction);
        break;
      case 'remove':
        this.extract(event);
        break;
      case 'move':
        this.extract(event.from);
        this.insert(event, event.instruction);
        break;
      case 'update':
        this.writable(event.block).instructions[event.index] = event.instruction;
        this.noteEdges(event.before);
        this.noteEdges(event.instruction);
        break;
      case 'add-block': {
        const { block: id, header } = event;
        this.writableBlocks().set(id, new OwnedBlock(id, header, [], this.step + 1, this.token));
        this.writableOrder().splice(event.index, 0, id);
        break;
      }
      case 'move-block':
        this.writableOrder().splice(event.from, 1);
        this.writableOrder().splice(event.index, 0, event.block);
        if (!event.quiet) this.writable(event.block).placedAt = this.step + 1;
        break;
      case 'update-block':
        this.writable(event.block).header = event.header;
        this.edgesChangedAt = this.step + 1;
        break;
      case 'remove-block':
        this.writableBlocks().delete(event.block);
        this.writableOrder().splice(event.index, 1);
        this.size -= event.instructions.length;
        break;
      case 'signature':
        this.signature = event.signature;
        break;
      case 'traits':
        this.traits = event.traits;
        break;
      case 'group':
        for (const edit of event.edits) this.apply(edit);
        break;
      default:
        // Names are kept per step in `Names`; the other events leave the function as it is.
        break;
    }
  }

  private insert({ block, index }: Slot, instruction: Instruction): void {
    this.writable(block).instructions.splice(index, 0, instruction);
    this.size++;
    this.noteEdges(instruction);
  }

  private extract({ block, index }: Slot): void {
    const [instruction] = this.writable(block).instructions.splice(index, 1);
    this.size--;
    this.noteEdges(instruction);
  }

  private noteEdges({ branches }: Instruction): void {
    if (branches) this.edgesChangedAt = this.step + 1;
  }

  private writable(id: BlockId): OwnedBlock {
    const block = this.blocks.get(id) as OwnedBlock;
    if (block.owner === this.token) return block;
    const { header, instructions, placedAt } = block;
    const copy = new OwnedBlock(id, header, instructions.slice(), placedAt, this.token);
    this.writableBlocks().set(id, copy);
    return copy;
  }

  private writableBlocks(): Map<BlockId, Block> {
    if (!this.ownsBlocks) this.blocks = new Map(this.blocks);
    this.ownsBlocks = true;
    return this.blocks as Map<BlockId, Block>;
  }

  private writableOrder(): BlockId[] {
    if (!this.ownsOrder) this.order = this.order.slice();
    this.ownsOrder = true;
    this.edgesChangedAt = this.step + 1;
    return this.order as BlockId[];
  }
}
