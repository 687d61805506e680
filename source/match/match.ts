/**
 * Decides which values and blocks of one snapshot live on in the next. It knows no format.
 *
 * The stages go from sure to plausible, and each only pairs what the earlier ones left:
 *  1. names, where they are real;
 *  2. fingerprints of a node's surroundings, where unique in the function or between two pairs, and the unchanged
 *     stretches next to those;
 *  3. the likeliest candidates around what is paired, best first;
 *  4. leftovers with the same text, in order, as further candidates.
 * Every stage looks at a bounded number of things per node, so a function full of identical lines costs no more
 * than any other: no fingerprint is unique there, and the walk from the entry block pairs the lines one by one.
 */
import { append } from '../ir/multimap.js';
import { BestFirst } from './best-first.js';
import { matchFingerprints, matchUnique } from './by-fingerprint.js';
import { matchByUsers, matchNames } from './by-name.js';
import { matchByOwner } from './by-owner.js';
import { Pairing } from './pairing.js';
import { NONE, type Side } from './side.js';

/** Suggests the leftovers that agree in `keyOf`: each with those of about its rank, from the front and from the back. */
function suggestLeftovers(pairing: Pairing, search: BestFirst, keyOf: (side: Side, node: number) => unknown): void {
  const [olds, news] = [new Map<unknown, number[]>(), new Map<unknown, number[]>()];
  for (const node of pairing.freeBefore()) append(olds, keyOf(pairing.before, node), node);
  for (const node of pairing.freeAfter()) append(news, keyOf(pairing.after, node), node);
  for (const [key, group] of olds) {
    const others = news.get(key) ?? [];
    group.forEach((old, rank) => {
      const fromBack = rank + others.length - group.length;
      for (const at of new Set([rank, fromBack, rank - 1, rank + 1])) search.suggest(old, others[at] ?? NONE);
    });
  }
  search.run();
}

/** The old nodes that are paired and have something free next to them. */
function frontier(pairing: Pairing): Set<number> {
  const { before, forward } = pairing;
  const found = new Set<number>();
  const add = (node: number): unknown => node !== NONE && forward[node] !== NONE && found.add(node);
  for (const node of pairing.freeBefore()) {
    add(before.previous[node]);
    add(before.next[node]);
    add(before.nodes[node].block?.index ?? NONE);
    for (const instruction of before.nodes[node].instructions ?? []) add(instruction.index);
    for (const { starts, items } of [before.operands, before.users]) {
      for (let at = starts[node]; at < starts[node + 1]; at++) add(items[at]);
    }
  }
  return found;
}

export function match(before: Side, after: Side): Pairing {
  const pairing = new Pairing(before, after);
  matchNames(pairing);
  matchFingerprints(pairing);
  const search = new BestFirst(pairing);
  for (const old of frontier(pairing)) search.suggestAround(old);
  search.run();
  for (const old of matchUnique(pairing, 1)) search.suggestAround(old);
  suggestLeftovers(pairing, search, (side, node) => side.fingerprints[1][node]);
  suggestLeftovers(pairing, search, (side, node) => side.fingerprints[0][node]);
  suggestLeftovers(
    pairing,
    search,
    (side, node) => `${blockNumberOf(pairing, side, node)} ${side.nodes[node].shape?.opcode}`,
  );
  matchByOwner(pairing);
  matchByUsers(pairing);
  return pairing;
}

/** The block that a node is in, as a number that is the same on both sides. */
function blockNumberOf({ before, forward }: Pairing, side: Side, node: number): number {
  const block = side.nodes[node].block?.index ?? NONE;
  return side === before && block !== NONE ? forward[block] : block;
}
