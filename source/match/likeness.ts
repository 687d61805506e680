import { Role } from '../ir/body.js';
import type { Pairing } from './pairing.js';
import { NONE, type Side } from './side.js';
import type { Node } from './snapshot.js';

/** No more than this many users, operands or neighbours of a node are looked at, which keeps matching linear. */
export const FAN_OUT = 12;

/** The least likeness at which two nodes are taken to be one. */
export const THRESHOLD = 5;

/** The nearest node in one direction that has a partner. */
function nearestPaired(links: Int32Array, partners: Int32Array, node: number): number {
  let at = links[node];
  for (let walked = 0; at !== NONE && partners[at] === NONE; walked++) {
    if (walked === FAN_OUT) return NONE;
    at = links[at];
  }
  return at;
}

function uses({ operands }: Side, user: number, operand: number): boolean {
  const end = Math.min(operands.starts[user + 1], operands.starts[user] + 64);
  for (let at = operands.starts[user]; at < end; at++) if (operands.items[at] === operand) return true;
  return false;
}

/** How many of a node's paired users have, on the other side, the candidate as an operand; and how many do not. */
function userVotes(side: Side, other: Side, partners: Int32Array, node: number, candidate: number): [number, number] {
  const start = side.users.starts[node];
  let [agree, differ] = [0, 0];
  for (let at = start; at < Math.min(side.users.starts[node + 1], start + FAN_OUT); at++) {
    const user = partners[side.users.items[at]];
    if (user === NONE) continue;
    const sameSlot = other.operands.items[other.operands.starts[user] + side.userSlots[at]] === candidate;
    if (sameSlot || uses(other, user, candidate)) agree++;
    else differ++;
  }
  return [agree, differ];
}

function userLikeness({ before, after, forward, backward }: Pairing, old: number, fresh: number): number {
  const [agree, left] = userVotes(before, after, forward, old, fresh);
  const [, came] = userVotes(after, before, backward, fresh, old);
  // Users that come are what replacing some other value looks like; users that leave are rarer.
  return (5 * agree - 2 * left - came / 2) / Math.max(1, agree + left + came / 2);
}

function operandLikeness({ before, after, forward, backward }: Pairing, old: number, fresh: number): number {
  const start = before.operands.starts[old];
  const count = Math.min(FAN_OUT, before.operands.starts[old + 1] - start);
  const newStart = after.operands.starts[fresh];
  const newCount = after.operands.starts[fresh + 1] - newStart;
  let sum = 0;
  for (let at = 0; at < count; at++) {
    const a = before.operands.items[start + at];
    const b = at < newCount ? after.operands.items[newStart + at] : NONE;
    if (forward[a] !== NONE) sum += forward[a] === b ? 4 : uses(after, fresh, forward[a]) ? 3 : -2;
    else if (b !== NONE && backward[b] === NONE && before.fingerprints[0][a] === after.fingerprints[0][b]) sum += 1;
  }
  return count === 0 ? 0 : sum / count;
}

function neighbourLikeness({ before, after, forward, backward }: Pairing, old: number, fresh: number): number {
  let sum = 0;
  for (const direction of ['previous', 'next'] as const) {
    const a = nearestPaired(before[direction], forward, old);
    const b = nearestPaired(after[direction], backward, fresh);
    const [beside, newBeside] = [before[direction][old], after[direction][fresh]];
    if (a !== NONE && forward[a] === b) sum += a === beside && b === newBeside ? 2 : 1.5;
    if (beside !== NONE && newBeside !== NONE && before.fingerprints[0][beside] === after.fingerprints[0][newBeside])
      sum += 0.5;
  }
  return sum;
}

function blockLikeness(pairing: Pairing, old: Node, fresh: Node): number {
  const { after, forward } = pairing;
  const instructions = old.instructions as Node[];
  let [kept, paired, first] = [0, 0, 0];
  for (const { index } of instructions.slice(0, 4 * FAN_OUT)) {
    if (forward[index] === NONE) continue;
    const stays = after.nodes[forward[index]].block === fresh;
    if (paired++ === 0 && stays) first = 2;
    if (stays) kept++;
  }
  const alike = pairing.before.fingerprints[0][old.index] === after.fingerprints[0][fresh.index] ? 1 : 0;
  const contents = paired === 0 ? 0 : (4 * kept) / paired + first + Math.min(kept, 8) / 8;
  return alike + contents + userLikeness(pairing, old.index, fresh.index) + (old.name === fresh.name ? 0.25 : 0);
}

function instructionLikeness(pairing: Pairing, old: Node, fresh: Node): number {
  const { before, after, forward } = pairing;
  const [a, b] = [old.index, fresh.index];
  const sameBlock = forward[(old.block as Node).index] === fresh.block?.index;
  const users = userLikeness(pairing, a, b);
  let text: number;
  if (before.fingerprints[0][a] === after.fingerprints[0][b])
    text = before.fingerprints[1][a] === after.fingerprints[1][b] ? 5 : 3.5;
  else if (old.shape?.kind !== fresh.shape?.kind) return 0;
  else if (old.shape?.opcode === fresh.shape?.opcode) text = 1;
  else if (old.shape?.kind === 'terminator' && sameBlock) text = 3;
  else if (sameBlock && (users >= 4 || definesSame(pairing, old, fresh))) text = -4;
  else return 0;
  if ((old.name === undefined) !== (fresh.name === undefined)) return 0;
  const ends = sameBlock && old.shape?.kind === 'terminator' ? 2 : 0;
  return text + ends + users + (sameBlock ? 2 : 0) + operandLikeness(pairing, a, b) + neighbourLikeness(pairing, a, b);
}

/** Whether two instructions that are not values themselves write the same register. */
function definesSame({ forward }: Pairing, old: Node, fresh: Node): boolean {
  const defines = ({ shape, references, name }: Node): number =>
    name === undefined && shape?.roles[0] === Role.Definition ? references[0].index : NONE;
  return defines(old) !== NONE && defines(fresh) !== NONE && forward[defines(old)] === defines(fresh);
}

/** How strongly what is already paired suggests that two free nodes are one. The weights are plain votes. */
export function likeness(pairing: Pairing, old: number, fresh: number): number {
  const [a, b] = [pairing.before.nodes[old], pairing.after.nodes[fresh]];
  return a.kind === 'block' ? blockLikeness(pairing, a, b) : instructionLikeness(pairing, a, b);
}
