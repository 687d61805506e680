/**
 * Pairs the lines that a pass rewrote. The evidence that two nodes are the same is summed up as votes, weighted as in
 * `weights.ts`, and a best-first search takes the candidates with the most votes.
 */
import { Role } from '../ir/body.js';
import { append } from '../ir/collections.js';
import type { Pairing } from './pairing.js';
import { type Lists, NONE, type Side } from './side.js';
import type { Node } from './snapshot.js';
import { BLOCK, FAN_OUT, OPERANDS, PLACE, TEXT, THRESHOLD, USERS } from './weights.js';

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

/** How many of a node's paired users have `candidate` as an operand in the other snapshot, and how many do not. */
function countAgreeingUsers(
  side: Side,
  other: Side,
  partners: Int32Array,
  node: number,
  candidate: number,
): [number, number] {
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

function userVotes({ before, after, forward, backward }: Pairing, old: number, fresh: number): number {
  const [kept, lost] = countAgreeingUsers(before, after, forward, old, fresh);
  const [, gained] = countAgreeingUsers(after, before, backward, fresh, old);
  const sum = USERS.kept * kept + USERS.lost * lost + USERS.gained * gained;
  return sum / Math.max(1, kept + lost + USERS.gainedShare * gained);
}

function operandVotes({ before, after, forward, backward }: Pairing, old: number, fresh: number): number {
  const start = before.operands.starts[old];
  const count = Math.min(FAN_OUT, before.operands.starts[old + 1] - start);
  const newStart = after.operands.starts[fresh];
  const newCount = after.operands.starts[fresh + 1] - newStart;
  let sum = 0;
  for (let at = 0; at < count; at++) {
    const a = before.operands.items[start + at];
    const b = at < newCount ? after.operands.items[newStart + at] : NONE;
    if (forward[a] !== NONE) {
      if (forward[a] === b) sum += OPERANDS.samePosition;
      else sum += uses(after, fresh, forward[a]) ? OPERANDS.otherPosition : OPERANDS.lost;
    } else if (b !== NONE && backward[b] === NONE && before.fingerprints[0][a] === after.fingerprints[0][b])
      sum += OPERANDS.alike;
  }
  return count === 0 ? 0 : sum / count;
}

function neighbourVotes({ before, after, forward, backward }: Pairing, old: number, fresh: number): number {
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

function blockVotes(pairing: Pairing, old: Node, fresh: Node): number {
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
    alike + contents + userVotes(pairing, old.index, fresh.index) + (old.name === fresh.name ? BLOCK.sameNumber : 0)
  );
}

function instructionVotes(pairing: Pairing, old: Node, fresh: Node): number {
  const { before, after, forward } = pairing;
  const [a, b] = [old.index, fresh.index];
  const sameBlock = forward[(old.block as Node).index] === fresh.block?.index;
  const users = userVotes(pairing, a, b);
  let text: number;
  if (before.fingerprints[0][a] === after.fingerprints[0][b])
    text = before.fingerprints[1][a] === after.fingerprints[1][b] ? TEXT.sameInContext : TEXT.same;
  else if (old.shape?.kind !== fresh.shape?.kind) return 0;
  else if (old.shape?.opcode === fresh.shape?.opcode) text = TEXT.sameOpcode;
  else if (old.shape?.kind === 'terminator' && sameBlock) text = TEXT.otherTerminator;
  else if (sameBlock && ((pairing.trustsUsers && users >= USERS.forOtherOpcode) || definesSame(pairing, old, fresh)))
    text = TEXT.otherOpcode;
  else return 0;
  // Where an instruction shares its id with its result, the id cannot pass to a line without that result.
  if (sharesIdWithResult(old) !== sharesIdWithResult(fresh)) return 0;
  const ends = sameBlock && old.shape?.kind === 'terminator' ? PLACE.terminator : 0;
  return (
    text +
    ends +
    users +
    (sameBlock ? PLACE.sameBlock : 0) +
    operandVotes(pairing, a, b) +
    neighbourVotes(pairing, a, b)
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

/** How strongly the existing pairs suggest that two free nodes are the same. */
function votesFor(pairing: Pairing, old: number, fresh: number): number {
  const [a, b] = [pairing.before.nodes[old], pairing.after.nodes[fresh]];
  return a.kind === 'block' ? blockVotes(pairing, a, b) : instructionVotes(pairing, a, b);
}

/** Candidates are bucketed by half votes, the smallest weight for an instruction. */
const RESOLUTION = 2;
/** All the votes together come to about this. */
const HIGHEST = 24 * RESOLUTION;
/** How far past a pair to look, in each direction, for candidates. A rewrite rarely inserts more lines in one place. */
const REACH = 4;

/**
 * Each pair suggests candidates around it: its operands, users, neighbours and block. The candidate with the most votes
 * is paired and suggests more, until none reaches the threshold.
 */
export class BestFirst {
  /** A bucket queue of candidates, each stored as an old and then a new node. A bucket is first in, first out. */
  private readonly queues: number[][] = Array.from({ length: HIGHEST + 1 }, () => []);
  private readonly heads = new Int32Array(HIGHEST + 1);
  private top = 0;

  constructor(private readonly pairing: Pairing) {}

  /** Searches outward from the pairs that have an unpaired neighbour, operand or user. */
  searchFromFrontier(): void {
    for (const old of frontier(this.pairing)) this.suggestAround(old);
    this.run();
  }

  /** Tries the unpaired nodes that have one text, wherever they are; then those with one opcode and block. */
  searchLeftovers(): void {
    const { before, forward } = this.pairing;
    this.searchGroups((side, node) => side.fingerprints[1][node]);
    this.searchGroups((side, node) => side.fingerprints[0][node]);
    this.searchGroups((side, node) => {
      const block = side.nodes[node].block?.index ?? NONE;
      const newBlock = side === before && block !== NONE ? forward[block] : block;
      return `${newBlock} ${side.nodes[node].shape?.opcode}`;
    });
  }

  /** Within each group of equal keys, tries a node with those of about its rank, counted from either end. */
  private searchGroups(keyOf: (side: Side, node: number) => unknown): void {
    const { pairing } = this;
    const [olds, news] = [new Map<unknown, number[]>(), new Map<unknown, number[]>()];
    for (const node of pairing.freeBefore()) append(olds, keyOf(pairing.before, node), node);
    for (const node of pairing.freeAfter()) append(news, keyOf(pairing.after, node), node);
    for (const [key, group] of olds) {
      const others = news.get(key) ?? [];
      group.forEach((old, rank) => {
        const fromBack = rank + others.length - group.length;
        for (const at of new Set([rank, fromBack, rank - 1, rank + 1])) this.suggest(old, others[at] ?? NONE);
      });
    }
    this.run();
  }

  private suggest(old: number, fresh: number): void {
    if (!this.pairing.canPair(old, fresh)) return;
    const level = this.level(old, fresh);
    if (level < THRESHOLD * RESOLUTION) return;
    this.queues[level].push(old, fresh);
    this.top = Math.max(this.top, level);
  }

  suggestAround(old: number): void {
    const { before, after, forward, backward } = this.pairing;
    const fresh = forward[old];
    for (const kind of ['operands', 'users'] as const) {
      const olds = this.freeLinked(before[kind], forward, old);
      const news = olds.length > 0 ? this.freeLinked(after[kind], backward, fresh) : olds;
      for (const a of olds) for (const b of news) this.suggest(a, b);
    }
    for (const direction of ['previous', 'next'] as const) {
      const olds = this.freeNeighbours(before[direction], forward, old);
      const news = olds.length > 0 ? this.freeNeighbours(after[direction], backward, fresh) : olds;
      for (const a of olds) for (const b of news) this.suggest(a, b);
    }
    const [a, b] = [before.nodes[old], after.nodes[fresh]];
    if (a.block && b.block) this.suggest(a.block.index, b.block.index);
    else this.suggest(a.instructions?.at(-1)?.index ?? NONE, b.instructions?.at(-1)?.index ?? NONE);
  }

  private run(): void {
    const { pairing, queues, heads } = this;
    while (this.top > 0) {
      const level = this.top;
      if (heads[level] === queues[level].length) {
        this.top--;
        continue;
      }
      const old = queues[level][heads[level]++];
      const fresh = queues[level][heads[level]++];
      if (!pairing.canPair(old, fresh)) continue;
      // Pairs made since it was queued may have lowered its votes.
      if (this.level(old, fresh) < level) {
        this.suggest(old, fresh);
      } else {
        pairing.join(old, fresh);
        this.suggestAround(old);
      }
    }
  }

  private level(old: number, fresh: number): number {
    return Math.min(HIGHEST, Math.floor(votesFor(this.pairing, old, fresh) * RESOLUTION));
  }

  private freeLinked({ starts, items }: Lists, partners: Int32Array, node: number): number[] {
    const found: number[] = [];
    for (let at = starts[node]; at < starts[node + 1] && found.length < FAN_OUT / 2; at++) {
      if (partners[items[at]] === NONE) found.push(items[at]);
    }
    return found;
  }

  private freeNeighbours(links: Int32Array, partners: Int32Array, node: number): number[] {
    const found: number[] = [];
    for (let at = links[node]; at !== NONE && partners[at] === NONE && found.length < REACH; at = links[at])
      found.push(at);
    return found;
  }
}

/** The paired old nodes that have an unpaired neighbour, operand, user or instruction. */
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
