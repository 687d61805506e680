import type { Pairing } from './pairing.js';
import { NONE } from './side.js';

/**
 * Pairs the numbered results and parameters of the lines that are paired. If a line has as many as before, they go by
 * position. If some were added or dropped, each is the one that a user with unchanged text had in its place.
 */
export function matchByOwner(pairing: Pairing): void {
  const { before, after, forward, backward } = pairing;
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
      const isFree = forward[a] === NONE && backward[b] === NONE;
      if (isFree && before.owner[a] !== a && after.owner[b] !== b && forward[before.owner[a]] === after.owner[b])
        pairing.join(a, b);
    }
  }
}
