import { Role } from '../ir/body.js';
import type { Pairing } from './pairing.js';
import { NONE, type Side } from './side.js';
import { NameKind, type Node } from './snapshot.js';

function neighbourNames(side: Side, lists: Side['users'], { index }: Node): (string | undefined)[] {
  const neighbours = Array.from(
    lists.items.subarray(lists.starts[index], lists.starts[index + 1]),
    (at) => side.nodes[at],
  );
  return neighbours.map((node) => node.name ?? node.block?.name);
}

/**
 * Whether a recycled name still means the same value. A value that is rewritten in place keeps where it came from,
 * and something of its text, its operands or its users; a new value that was given the free number keeps none.
 */
function isSameValue({ before, after }: Pairing, old: Node, fresh: Node): boolean {
  if (old.kind !== 'instruction') return true;
  const shares = (lists: 'users' | 'operands'): boolean => {
    const earlier = new Set(neighbourNames(before, before[lists], old));
    return neighbourNames(after, after[lists], fresh).some((name) => earlier.has(name));
  };
  const sameBlock = old.block?.name === fresh.block?.name;
  const sameOrigin = old.origin === fresh.origin;
  const sameShape = old.shape?.key === fresh.shape?.key;
  if (sameBlock && sameOrigin) return sameShape || old.origin !== undefined || shares('users') || shares('operands');
  if (sameBlock || sameOrigin) return sameShape || shares('users');
  return sameShape && (shares('users') || shares('operands'));
}

function argumentsOf({ snapshot }: Side): Node[] {
  const { shape, references } = snapshot.signature.body;
  return references.filter((node, at) => shape.roles[at] === Role.Definition && node.kind === 'value');
}

/** Pairs what has a name to go by; then arguments, if there are as many as before; then the entry block. */
export function matchNames(pairing: Pairing): void {
  const { before, after, forward, backward } = pairing;
  const oldArguments = argumentsOf(before);
  const newArguments = argumentsOf(after);
  const isArgument = new Set([...oldArguments, ...newArguments]);
  // A value that nothing defines has only its number to go by.
  const hasName = (node: Node, { owner }: Side): boolean =>
    node.nameKind !== NameKind.Positional ||
    (node.kind === 'value' && !isArgument.has(node) && owner[node.index] === node.index);
  const named = new Map<string | undefined, Node>();
  for (const node of before.nodes) if (hasName(node, before)) named.set(node.name, node);
  for (const fresh of named.size > 0 ? after.nodes : []) {
    const old = hasName(fresh, after) ? named.get(fresh.name) : undefined;
    if (!old || forward[old.index] !== NONE || old.kind !== fresh.kind) continue;
    if (fresh.nameKind !== NameKind.Recycled || isSameValue(pairing, old, fresh)) pairing.join(old.index, fresh.index);
  }
  if (oldArguments.length === newArguments.length) {
    oldArguments.forEach((old, at) => {
      const fresh = newArguments[at];
      if (forward[old.index] === NONE && backward[fresh.index] === NONE) pairing.join(old.index, fresh.index);
    });
  }
  const [oldEntry, newEntry] = [before.sequence[0] ?? NONE, after.sequence[0] ?? NONE];
  if (pairing.open(oldEntry, newEntry)) pairing.join(oldEntry, newEntry);
}

/**
 * Pairs the values that only their users tell apart: arguments, when some were added or dropped; and a value whose
 * definition is gone while its users still name it, which stays the value that it was.
 */
export function matchByUsers(pairing: Pairing): void {
  const { before, after, forward, backward } = pairing;
  const isArgument = new Set([...argumentsOf(before), ...argumentsOf(after)]);
  for (const fresh of after.nodes) {
    if (fresh.kind !== 'value' || backward[fresh.index] !== NONE) continue;
    for (let at = after.users.starts[fresh.index]; at < after.users.starts[fresh.index + 1]; at++) {
      const user = backward[after.users.items[at]];
      if (user === NONE || before.fingerprints[0][user] !== after.fingerprints[0][after.users.items[at]]) continue;
      const old = before.nodes[before.operands.items[before.operands.starts[user] + after.userSlots[at]]];
      const isDangling = old.kind !== 'value' && (old.name === fresh.name || fresh.nameKind === NameKind.Placeholder);
      if (forward[old.index] === NONE && (isArgument.has(fresh) ? isArgument.has(old) : isDangling)) {
        pairing.join(old.index, fresh.index);
        break;
      }
    }
  }
}
