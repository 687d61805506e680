import { type Body, idOf, isOperand, reference, roleOf } from '../../ir/body.js';
import type { Editor } from '../../ir/editor.js';
import type { Id, InstructionId } from '../../ir/ids.js';
import { NameTable } from './name-table.js';

/** The names of one kind of entity in a Furnace stream. A name may be used before the trace declares it. */
export class Namespace {
  private readonly ids = new NameTable();
  /** The entities that have only been mentioned, with the event that first did. */
  readonly undeclared = new Map<Id, number>();
  /** The instructions that have mentioned each of those. */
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

  /** A new entity, which takes the name over from any that has it. */
  fresh(name: string): Id {
    const id = this.editor.create(name);
    this.ids.set(name, id);
    return id;
  }

  /** If the new name has only been mentioned so far, this is the entity that was meant. */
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
    const users = this.earlyUsers.get(id) ?? new Set();
    this.earlyUsers.set(id, users);
    return users;
  }
}
