/** The last stages: once lines are paired, these pair the results, block parameters and arguments that are left. */

import { Role } from '../ir/body.js';
import type { Pairing } from './pairing.js';
import { NONE, type Side } from './side.js';
import { NameKind, type Node } from './snapshot.js';

/**
 * Pairs the numbered results and parameters of paired lines: by position if their number is unchanged, and otherwise by
 * the operand slot that they fill in a user whose text is unchanged.
 */
export function matchByOwner(pairing: Pairing): void {
  const { before, after, forward } = pairing;
  if (after.owner.every((owner, node) => owner === node)) return;
  const pairs = pairing.pairedBefore().map((old) => [before.nodes[old], after.nodes[forward[old]]] as const);
  for (const [old, fresh] of pairs) {
    const [olds, news] = [before.owned(old), after.owned(fresh)];
    if (olds.length === news.length) for (const [at, { index }] of olds.entries()) pairing.join(index, news[at].index);
  }
  for (const [old, fresh] of pairs) {
    if (old.shape?.key !== fresh.shape?.key || old.references.length !== fresh.references.length) continue;
    for (const [at, { index: a }] of old.references.entries()) {
      const b = fresh.references[at].index;
      if (before.owner[a] !== a && after.owner[b] !== b && forward[before.owner[a]] === after.owner[b])
        pairing.joinIfFree(a, b);
    }
  }
}

/** Pairs the remaining arguments and block parameters that fill the same operand slot of paired lines. */
export function matchByOperandSlot(pairing: Pairing): void {
  const { before, after, forward } = pairing;
  const valuesOf = ({ shape, references }: Node): Node[] =>
    references.filter((_, at) => shape?.roles[at] === Role.Value);
  const isParameter = ({ nodes, owner }: Side, { index }: Node): boolean => nodes[owner[index]].kind !== 'instruction';
  for (const line of pairing.pairedBefore()) {
    const [olds, news] = [valuesOf(before.nodes[line]), valuesOf(after.nodes[forward[line]])];
    for (const [at, old] of olds.length === news.length ? olds.entries() : []) {
      const fresh = news[at];
      if (isParameter(before, old) && isParameter(after, fresh)) pairing.joinIfFree(old.index, fresh.index);
    }
  }
}

/**
 * Pairs the values that only their users identify: arguments, when some were added or dropped; and a value that is
 * still used after its definition was removed.
 */
export function matchByUsers(pairing: Pairing): void {
  const { before, after, forward, backward } = pairing;
  const isArgument = new Set([...before.arguments(), ...after.arguments()]);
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
