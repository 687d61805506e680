/** Pairs unchanged code by the hashes in `Side.fingerprints`: first where they are unique, then outward from there. */
import type { IndexPair } from '../ir/alignment.js';
import { gapsOf, type Pairing, uniquePairs } from './pairing.js';
import { NONE } from './side.js';

/** Whether each operand is paired with the other node's operand in that position, or both are unpaired. */
function operandsAgree({ before, after, forward, backward }: Pairing, old: number, fresh: number): boolean {
  const start = before.operands.starts[old];
  const count = before.operands.starts[old + 1] - start;
  for (let at = 0; at < count; at++) {
    const a = before.operands.items[start + at];
    const b = after.operands.items[after.operands.starts[fresh] + at];
    if (forward[a] !== b && (forward[a] !== NONE || backward[b] !== NONE)) return false;
  }
  return true;
}

/** Extends the pairs in `queue` along neighbours and operands for as long as the fingerprints are equal. */
function spread(pairing: Pairing, depth: number, queue: number[]): void {
  const { before, after, forward } = pairing;
  const oldFingerprints = before.fingerprints[depth];
  const newFingerprints = after.fingerprints[depth];
  const attempt = (old: number, fresh: number): void => {
    if (old === NONE || forward[old] !== NONE || oldFingerprints[old] !== newFingerprints[fresh]) return;
    if (!pairing.canPair(old, fresh) || !operandsAgree(pairing, old, fresh)) return;
    pairing.join(old, fresh);
    queue.push(old);
  };
  for (let head = 0; head < queue.length; head++) {
    const old = queue[head];
    const fresh = forward[old];
    if (before.fingerprints[0][old] === after.fingerprints[0][fresh]) {
      const start = before.operands.starts[old];
      for (let at = start; at < before.operands.starts[old + 1]; at++) {
        attempt(before.operands.items[at], after.operands.items[after.operands.starts[fresh] + at - start] ?? NONE);
      }
    }
    attempt(before.next[old], after.next[fresh]);
    attempt(before.previous[old], after.previous[fresh]);
  }
}

/** The pairs whose fingerprint at `depth` is unique. Their text is compared too, in case the hashes collide. */
function uniqueFingerprints(pairing: Pairing, depth: number, olds?: number[], news?: number[]): IndexPair[] {
  return uniquePairs(pairing, (side, node) => side.fingerprints[depth][node], olds, news).filter(
    ([old, fresh]) => pairing.before.fingerprints[0][old] === pairing.after.fingerprints[0][fresh],
  );
}

/** Pairs the free nodes whose fingerprint at `depth` is unique on both sides. Returns the old ones. */
export function matchUnique(pairing: Pairing, depth: number): number[] {
  const pairs = uniqueFingerprints(pairing, depth);
  for (const [old, fresh] of pairs) pairing.join(old, fresh);
  return pairs.map(([old]) => old);
}

/**
 * Pairs the nodes whose fingerprint is unique within their gap, as patience diff does with lines. Macros, inlining and
 * unrolling repeat code, and only position tells the copies apart. Returns the old nodes.
 */
function matchInGaps(pairing: Pairing, depth: number): number[] {
  const joined: number[] = [];
  for (const [olds, news] of gapsOf(pairing)) {
    for (const [old, fresh] of uniqueFingerprints(pairing, depth, olds, news)) {
      // Labels look alike, so a block is paired later, by its instructions.
      if (pairing.before.nodes[old].kind === 'block' || !operandsAgree(pairing, old, fresh)) continue;
      pairing.join(old, fresh);
      joined.push(old);
    }
  }
  return joined;
}

/** New pairs split the gaps, which makes more fingerprints unique. Fixed rounds keep the time near-linear. */
const GAP_ROUNDS = 2;

/** Pairs the stretches of a function that a pass left alone, which is nearly all of it. */
export function matchFingerprints(pairing: Pairing): void {
  for (const depth of [3, 2]) {
    matchUnique(pairing, depth);
    spread(pairing, depth, pairing.pairedBefore());
  }
  spread(pairing, 1, pairing.pairedBefore());
  for (let round = 0; round < GAP_ROUNDS; round++) {
    for (const depth of [1, 0]) spread(pairing, 1, matchInGaps(pairing, depth));
  }
}
