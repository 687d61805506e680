import { type Body, hasOperand, idOf, isOperand, sameBody } from '../ir/body.js';
import type { Edit, Event } from '../ir/events.js';
import { type BlockId, type Id, SIGNATURE_ID } from '../ir/names.js';
import { argumentsOf, type Instruction, parametersOf, resultsOf } from '../ir/state.js';

/** An edit that changes an entity, or that makes an instruction use it. */
export interface Touch {
  readonly step: number;
  readonly edit: Edit;
  /** The instruction concerned: the entity's definition, or for a use its user. */
  readonly instruction: Instruction | undefined;
  readonly isUse: boolean;
}

function grown(array: Int32Array<ArrayBuffer>, needed: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(Math.max(needed + 1, array.length * 2));
  larger.set(array);
  return larger;
}

/**
 * The events that touch each entity. Each entity has two linked lists in shared arrays, newest first: its changes (list
 * `id * 2`) and its uses (list `id * 2 + 1`). Every query first indexes any new events.
 */
export class TouchIndex {
  private heads = new Int32Array(256);
  /** Three numbers for each touch: its step, the previous touch in its list, and its edit's position in a group. */
  private links = new Int32Array(1024);
  private used = 3;
  private indexed = 0;
  private step = 0;
  private position = 0;
  /** For touches made by the removal of a block: the instruction that was removed with it. */
  private readonly removedWithBlock = new Map<number, Instruction>();

  constructor(private readonly events: readonly Event[]) {}

  /** Indexes up to `limit` more events. False if there were none. */
  extend(limit: number = Infinity): boolean {
    const end = Math.min(this.events.length, this.indexed + limit);
    if (this.indexed === end) return false;
    const expected = this.used + (end - this.indexed) * 6;
    if (expected > this.links.length) this.links = grown(this.links, expected);
    for (; this.indexed < end; this.indexed++) {
      const event = this.events[this.indexed];
      this.step = this.indexed + 1;
      this.position = 0;
      if (event.type !== 'group') this.index(event);
      else for (; this.position < event.edits.length; this.position++) this.index(event.edits[this.position]);
    }
    return true;
  }

  /** What happened to an entity, or to the instructions that define it, oldest first. */
  changesOf(id: Id): Touch[] {
    return [...this.chain(id, false)].reverse();
  }

  /** The events that give an instruction the entity as an operand, oldest first. */
  usesOf(id: Id): Touch[] {
    return [...this.chain(id, true)].reverse();
  }

  /** The changes and uses that are `wanted`, at most one for each step; a change wins over a use. */
  of(id: Id, wanted: (touch: Touch) => boolean): Touch[] {
    const all = [...this.changesOf(id), ...this.usesOf(id)].filter(wanted).sort((a, b) => a.step - b.step);
    return all.filter((touch, index) => index === 0 || all[index - 1].step !== touch.step);
  }

  /** An instruction as it is at `step`, if it is in a block then. */
  placed(id: Id, step: number): { block: BlockId; instruction: Instruction } | undefined {
    for (const { step: at, edit, instruction } of this.chain(id, false)) {
      if (at > step || instruction?.id !== id) continue;
      const stands = edit.type === 'add' || edit.type === 'update' || edit.type === 'move';
      return stands ? { block: edit.block, instruction } : undefined;
    }
    return undefined;
  }

  /** Whether an instruction in the function has the entity as an operand at `step`. */
  isUsed(id: Id, step: number): boolean {
    for (const { step: at, instruction } of this.chain(id, true)) {
      const user = at <= step && instruction && this.placed(instruction.id, step);
      if (user && hasOperand(user.instruction.body, id)) return true;
    }
    return false;
  }

  private chain(id: Id, isUse: boolean): Generator<Touch> {
    this.extend();
    return this.chainSoFar(id, isUse);
  }

  private *chainSoFar(id: Id, isUse: boolean): Generator<Touch> {
    for (let at = this.heads[id * 2 + Number(isUse)] ?? 0; at !== 0; at = this.links[at + 1]) {
      const step = this.links[at];
      const event = this.events[step - 1];
      const edit = event.type === 'group' ? event.edits[this.links[at + 2]] : event;
      yield {
        step,
        edit,
        isUse,
        instruction: 'instruction' in edit ? edit.instruction : this.removedWithBlock.get(at),
      };
    }
  }

  private index(edit: Edit): void {
    switch (edit.type) {
      case 'define':
      case 'update':
        this.touchDefinitions(edit.instruction);
        if (edit.type === 'update' && edit.before.definesOthers) this.touchDefinitions(edit.before);
        this.touchOperands(edit.instruction.body);
        break;
      case 'add':
        if (!this.wasDefinedAs(edit.instruction)) this.touchOperands(edit.instruction.body);
        this.touchDefinitions(edit.instruction);
        break;
      case 'move':
      case 'remove':
        this.touchDefinitions(edit.instruction);
        break;
      case 'add-block':
      case 'update-block':
        this.touchBlock(edit.block, edit.header);
        if (edit.type === 'update-block') this.touchBlock(edit.block, edit.before);
        this.touchOperands(edit.header);
        break;
      case 'move-block':
        this.touch(edit.block * 2);
        break;
      case 'remove-block':
        this.touchBlock(edit.block, edit.before);
        for (const instruction of edit.instructions) {
          const first = this.used;
          this.touchDefinitions(instruction);
          for (let at = first; at < this.used; at += 3) this.removedWithBlock.set(at, instruction);
        }
        break;
      case 'signature':
        this.touch(SIGNATURE_ID * 2);
        for (const id of [edit.signature, edit.before].flatMap(argumentsOf)) this.touch(id * 2);
        break;
      case 'rename':
        this.touch(edit.id * 2);
        break;
    }
  }

  /** Whether an earlier event gave the instruction this text, and with it its operands. */
  private wasDefinedAs({ id, body }: Instruction): boolean {
    if (id * 2 >= this.heads.length || this.heads[id * 2] === 0) return false;
    for (const { instruction } of this.chainSoFar(id, false)) {
      if (instruction?.id === id) return instruction.body === body || sameBody(instruction.body, body);
    }
    return false;
  }

  private touchDefinitions(instruction: Instruction): void {
    this.touch(instruction.id * 2);
    if (instruction.definesOthers) for (const id of resultsOf(instruction)) this.touch(id * 2);
  }

  private touchBlock(id: BlockId, header: Body): void {
    for (const each of [id, ...parametersOf({ id, header })]) this.touch(each * 2);
  }

  private touchOperands(body: Body): void {
    for (const part of body.parts) if (isOperand(part)) this.touch(idOf(part) * 2 + 1);
  }

  private touch(chain: number): void {
    if (chain >= this.heads.length) this.heads = grown(this.heads, chain);
    const newest = this.heads[chain];
    if (this.links[newest] === this.step && this.links[newest + 2] === this.position) return;
    if (this.used + 3 > this.links.length) this.links = grown(this.links, this.used + 3);
    this.links[this.used] = this.step;
    this.links[this.used + 1] = newest;
    this.links[this.used + 2] = this.position;
    this.heads[chain] = this.used;
    this.used += 3;
  }
}
