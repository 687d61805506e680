import { type Body, idOf, isOperand, reference, roleOf } from '../../ir/body.js';
import { cached } from '../../ir/collections.js';
import type { Editor } from '../../ir/editor.js';
import type { Id, InstructionId } from '../../ir/names.js';

const FREE = 0;
/** Random, so that an input cannot choose names that collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

function hashOf(name: string): number {
  let hash = SEED;
  for (let at = 0; at < name.length; at++) {
    hash = Math.imul(hash ^ name.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/**
 * Ids by name. A long trace has more names than the processor's cache holds, and a `Map` reads every key that it
 * passes on the way to the right one. This keeps the hashes in one flat array, and reads only the name that matches.
 */
export class NameTable {
  /** Pairs of a hash and an index into `names`, with linear probing. Half of the slots stay free. */
  private slots = new Int32Array(32);
  /** Entry 0 is unused, so that it can mark a free slot. */
  private readonly names: string[] = [''];
  private readonly ids: (Id | undefined)[] = [undefined];

  get(name: string): Id | undefined {
    return this.ids[this.slots[this.slotOf(name, hashOf(name)) + 1]];
  }

  set(name: string, id: Id | undefined): void {
    const { slots, names } = this;
    const hash = hashOf(name);
    const at = this.slotOf(name, hash);
    if (slots[at + 1] === FREE) {
      slots[at] = hash;
      slots[at + 1] = names.push(name) - 1;
    }
    this.ids[slots[at + 1]] = id;
    if (names.length * 4 > slots.length) this.grow();
  }

  private slotOf(name: string, hash: number): number {
    const { slots, names } = this;
    const mask = slots.length - 2;
    let at = hash & mask;
    while (slots[at + 1] !== FREE && (slots[at] !== hash || names[slots[at + 1]] !== name)) at = (at + 2) & mask;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === FREE) continue;
      let at = old[from] & mask;
      while (slots[at + 1] !== FREE) at = (at + 2) & mask;
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}

/** The names of one kind of entity in a Furnace stream. A name may be used before the trace declares it. */
export class Namespace {
  private readonly ids = new NameTable();
  /** The entities that have been used but not declared, each with the event of its first use. */
  readonly undeclared = new Map<Id, number>();
  /** The instructions that use each undeclared entity. */
  private readonly earlyUsers = new Map<Id, Set<InstructionId>>();

  constructor(private readonly editor: Editor) {}

  find(name: string): Id | undefined {
    return this.ids.get(name);
  }

  mention(name: string): Id {
    let id = this.ids.get(name);
    if (id === undefined) {
      id = this.fresh(name);
      this.undeclared.set(id, this.editor.step);
    }
    return id;
  }

  declare(name: string): Id {
    const id = this.ids.get(name);
    if (id === undefined) return this.fresh(name);
    if (this.undeclared.size > 0 && this.undeclared.delete(id)) this.earlyUsers.delete(id);
    return id;
  }

  /** Remembers which undeclared names an instruction has as operands. */
  noteUses(user: InstructionId, { parts }: Body): void {
    if (this.undeclared.size === 0) return;
    for (const id of parts.filter(isOperand).map(idOf)) if (this.undeclared.has(id)) this.usersOf(id).add(user);
  }

  /** Creates an entity. If the name is taken, it refers to the new entity from now on. */
  fresh(name: string): Id {
    const id = this.editor.create(name);
    this.ids.set(name, id);
    return id;
  }

  /** If the new name has been used but not declared, those uses meant this entity, and are redirected to it. */
  rename(id: Id, from: string, to: string): void {
    const awaited = this.ids.get(to);
    this.ids.set(from, undefined);
    this.ids.set(to, id);
    this.editor.rename(id, to);
    if (awaited !== undefined && awaited !== id && this.undeclared.delete(awaited)) this.redirect(awaited, id);
  }

  private redirect(from: Id, to: Id): void {
    for (const user of this.usersOf(from)) {
      const body = this.editor.bodyOf(user) as Body;
      const parts = body.parts.map((part) =>
        isOperand(part) && idOf(part) === from ? reference(to, roleOf(part)) : part,
      );
      if (parts.some((part, at) => part !== body.parts[at])) this.editor.update(user, { ...body, parts });
      if (this.undeclared.has(to)) this.usersOf(to).add(user);
    }
    this.earlyUsers.delete(from);
  }

  private usersOf(id: Id): Set<InstructionId> {
    return cached(this.earlyUsers, id, () => new Set());
  }
}
