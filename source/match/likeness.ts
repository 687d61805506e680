import { Role } from '../ir/body.js';
import type { Pairing } from './pairing.js';
import { NONE, type Side } from './side.js';
import type { Node } from './snapshot.js';
import { BLOCK, FAN_OUT, OPERANDS, PLACE, TEXT, USERS } from './weights.js';

/** How many operands are searched for one that has changed its position. Only a `switch` or a phi has more. */
const SEARCHED_OPERANDS = 64;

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
  const end = Math.min(operands.starts[user + 1], operands.starts[user] + SEARCHED_OPERANDS);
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
  const [kept, lost] = userVotes(before, after, forward, old, fresh);
  const [, gained] = userVotes(after, before, backward, fresh, old);
  const sum = USERS.kept * kept + USERS.lost * lost + USERS.gained * gained;
  return sum / Math.max(1, kept + lost + USERS.gainedShare * gained);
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
    if (forward[a] !== NONE)
      sum +=
        forward[a] === b
          ? OPERANDS.samePosition
          : uses(after, fresh, forward[a])
            ? OPERANDS.otherPosition
            : OPERANDS.lost;
    else if (b !== NONE && backward[b] === NONE && before.fingerprints[0][a] === after.fingerprints[0][b])
      sum += OPERANDS.alike;
  }
  return count === 0 ? 0 : sum / count;
}

function neighbourLikeness({ before, after, forward, backward }: Pairing, old: number, fresh: number): number {
  let sum = 0;
  for (const direction of ['previous', 'next'] as const) {
    const a = nearestPaired(before[direction], forward, old);
    const b = nearestPaired(after[direction], backward, fresh);
    const [beside, newBeside] = [before[direction][old], after[direction][fresh]];
    if (a !== NONE && forward[a] === b)
      sum += a === beside && b === newBeside ? PLACE.sameNeighbour : PLACE.nearNeighbour;
    if (beside !== NONE && newBeside !== NONE && before.fingerprints[0][beside] === after.fingerprints[0][newBeside])
      sum += PLACE.alikeNeighbour;
  }
  return sum;
}

function blockLikeness(pairing: Pairing, old: Node, fresh: Node): number {
  const { after, forward } = pairing;
  const instructions = old.instructions as Node[];
  let [kept, paired, first] = [0, 0, 0];
  for (const { index } of instructions.slice(0, BLOCK.sampled)) {
    if (forward[index] === NONE) continue;
    const stays = after.nodes[forward[index]].block === fresh;
    if (paired++ === 0 && stays) first = BLOCK.firstInstruction;
    if (stays) kept++;
  }
  const alike = pairing.before.fingerprints[0][old.index] === after.fingerprints[0][fresh.index] ? BLOCK.sameHeader : 0;
  const size = Math.min(kept, BLOCK.sizeForVote) / BLOCK.sizeForVote;
  const contents = paired === 0 ? 0 : (BLOCK.contents * kept) / paired + first + size;
  return (
    alike + contents + userLikeness(pairing, old.index, fresh.index) + (old.name === fresh.name ? BLOCK.sameNumber : 0)
  );
}

function instructionLikeness(pairing: Pairing, old: Node, fresh: Node): number {
  const { before, after, forward } = pairing;
  const [a, b] = [old.index, fresh.index];
  const sameBlock = forward[(old.block as Node).index] === fresh.block?.index;
  const users = userLikeness(pairing, a, b);
  let text: number;
  if (before.fingerprints[0][a] === after.fingerprints[0][b])
    text = before.fingerprints[1][a] === after.fingerprints[1][b] ? TEXT.sameInContext : TEXT.same;
  else if (old.shape?.kind !== fresh.shape?.kind) return 0;
  else if (old.shape?.opcode === fresh.shape?.opcode) text = TEXT.sameOpcode;
  else if (old.shape?.kind === 'terminator' && sameBlock) text = TEXT.otherTerminator;
  else if (sameBlock && ((pairing.trustsUsers && users >= USERS.forOtherOpcode) || definesSame(pairing, old, fresh)))
    text = TEXT.otherOpcode;
  else return 0;
  // An id that is also a result's cannot pass to a line that lacks that result.
  if (sharesIdWithResult(old) !== sharesIdWithResult(fresh)) return 0;
  const ends = sameBlock && old.shape?.kind === 'terminator' ? PLACE.terminator : 0;
  return (
    text +
    ends +
    users +
    (sameBlock ? PLACE.sameBlock : 0) +
    operandLikeness(pairing, a, b) +
    neighbourLikeness(pairing, a, b)
  );
}

const firstResult = ({ shape, references }: Node): Node | undefined =>
  shape?.roles[0] === Role.Definition ? references[0] : undefined;

const sharesIdWithResult = (node: Node): boolean => firstResult(node) === node;

/** Whether the first results of two instructions are paired already, as registers are by their names. */
function definesSame({ forward }: Pairing, old: Node, fresh: Node): boolean {
  const [a, b] = [firstResult(old), firstResult(fresh)];
  return a !== undefined && b !== undefined && forward[a.index] === b.index;
}

/** How strongly what is already paired suggests that two free nodes are one. */
export function likeness(pairing: Pairing, old: number, fresh: number): number {
  const [a, b] = [pairing.before.nodes[old], pairing.after.nodes[fresh]];
  return a.kind === 'block' ? blockLikeness(pairing, a, b) : instructionLikeness(pairing, a, b);
}
