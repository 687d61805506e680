import type { Editor } from '../ir/editor.js';
import { DELETED_PREFIX, type Id } from '../ir/names.js';
import type { Node } from '../match/snapshot.js';
import type { Written } from '../match/transition.js';

/** A numbered value or block that its parser follows from dump to dump by itself. Its node has a `Permanent` name. */
export interface Variable {
  readonly node: Node;
  /** The same in each snapshot that has the variable, whatever its number is there. */
  readonly identity: string;
  readonly sourceNames: readonly string[];
}

/** Renames the previous dump's variables to their numbers in the next, so that the matcher pairs them by name. */
export function renumberVariables(
  editor: Editor,
  { ids }: Written,
  before: readonly Variable[],
  after: readonly Variable[],
): void {
  const names = new Map(after.map(({ identity, node }) => [identity, node.name]));
  const taken = new Set(names.values());
  const numbers = new Map<Id, string>();
  for (const { identity, node } of before) {
    const name = names.get(identity) ?? (taken.has(node.name) ? DELETED_PREFIX + node.name : node.name);
    if (name === undefined || name === node.name) continue;
    node.name = name;
    numbers.set(ids[node.index], name);
  }
  if (numbers.size > 0) editor.renumber(numbers);
}
