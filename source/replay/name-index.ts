import type { Id } from '../ir/ids.js';
import type { Names } from '../ir/names.js';

/** Which entities ever had a name. Each question is one scan of a flat list, which beats keeping a table of them. */
export class NameIndex {
  constructor(private readonly names: Names) {}

  /** Every entity that was at some time called `name`. */
  holders(name: string): Id[] {
    const ids = new Set<Id>();
    this.each((candidate, id) => candidate === name && ids.add(id));
    return [...ids];
  }

  /** @deprecated The released name of `holders`. */
  bearers(name: string): Id[] {
    return this.holders(name);
  }

  /** Every name there has been that `wanted` accepts. */
  matching(wanted: (name: string) => boolean): Set<string> {
    const found = new Set<string>();
    this.each((name) => wanted(name) && found.add(name));
    return found;
  }

  /** Visits every name there has been, with its holder. */
  each(visit: (name: string, id: Id) => unknown): void {
    const { names } = this;
    for (let id = 0; id < names.count; id++) {
      const name = names.original(id);
      if (name !== undefined) visit(name, id);
    }
    for (let at = 0; at < names.changes.ids.length; at++) visit(names.changes.names[at], names.changes.ids[at]);
    for (const [id, inSource] of names.inSource) for (const name of inSource.keys()) visit(name, id);
  }
}
