import type { Pairing } from './pairing.js';
import { NONE, type Side } from './side.js';

const SEVERAL = -2;

/** Whether no operand of one node is paired with anything but the same operand of the other. */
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

/** From pairs, walks out along neighbours and operands for as long as the prints stay equal. */
function spread(pairing: Pairing, depth: number, queue: number[]): void {
  const { before, after, forward } = pairing;
  const oldPrints = before.prints[depth];
  const newPrints = after.prints[depth];
  const attempt = (old: number, fresh: number): void => {
    if (old === NONE || forward[old] !== NONE || oldPrints[old] !== newPrints[fresh] || !pairing.open(old, fresh))
      return;
    if (!operandsAgree(pairing, old, fresh)) return;
    pairing.join(old, fresh);
    queue.push(old);
  };
  for (let head = 0; head < queue.length; head++) {
    const old = queue[head];
    const fresh = forward[old];
    if (before.prints[0][old] === after.prints[0][fresh]) {
      const start = before.operands.starts[old];
      for (let at = start; at < before.operands.starts[old + 1]; at++) {
        attempt(before.operands.items[at], after.operands.items[after.operands.starts[fresh] + at - start] ?? NONE);
      }
    }
    attempt(before.next[old], after.next[fresh]);
    attempt(before.previous[old], after.previous[fresh]);
  }
}

function byPrint(side: Side, depth: number, nodes: readonly number[]): Map<number, number> {
  const bearers = new Map<number, number>();
  const prints = side.prints[depth];
  for (const node of nodes) bearers.set(prints[node], bearers.has(prints[node]) ? SEVERAL : node);
  return bearers;
}

/** Pairs the free nodes whose print at `depth` is unique on both sides. Returns the old ones. */
export function matchUnique(pairing: Pairing, depth: number): number[] {
  const newBearers = byPrint(pairing.after, depth, pairing.freeAfter());
  const joined: number[] = [];
  for (const [print, old] of byPrint(pairing.before, depth, pairing.freeBefore())) {
    const fresh = newBearers.get(print) ?? SEVERAL;
    if (old === SEVERAL || fresh === SEVERAL || !pairing.open(old, fresh)) continue;
    if (pairing.before.prints[0][old] !== pairing.after.prints[0][fresh]) continue;
    pairing.join(old, fresh);
    joined.push(old);
  }
  return joined;
}

/** Pairs the stretches of a function that a pass left alone, which is nearly all of it. */
export function matchPrints(pairing: Pairing): void {
  const paired = (): number[] => pairing.before.sequence.filter((node) => pairing.forward[node] !== NONE);
  for (const depth of [3, 2]) {
    matchUnique(pairing, depth);
    spread(pairing, depth, paired());
  }
  spread(pairing, 1, paired());
}
