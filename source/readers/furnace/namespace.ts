import type { Editor } from '../../ir/editor.js';
import type { Id } from '../../ir/ids.js';

/** The names of one kind of entity in a Furnace stream. A name may be used before the trace declares it. */
export class Namespace {
  private readonly ids = new Map<string, Id>();
  /** The entities that have only been mentioned, with the event that first did. */
  readonly undeclared = new Map<Id, number>();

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
    if (this.undeclared.size > 0) this.undeclared.delete(id);
    return id;
  }

  /** A new entity, which takes the name over from any that has it. */
  fresh(name: string): Id {
    const id = this.editor.create(name);
    this.ids.set(name, id);
    return id;
  }

  rename(id: Id, from: string, to: string): void {
    this.ids.delete(from);
    this.ids.set(to, id);
    this.editor.rename(id, to);
  }
}
