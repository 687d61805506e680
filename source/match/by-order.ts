/**
 * Pairs the lines of a lowering, which may rewrite every one at once: `arith.addi` to `llvm.add`, with casts put in
 * between. No text is left to go by, but a lowering keeps the order. So each stretch between two pairs is aligned with
 * its counterpart, as by Needleman and Wunsch, under the votes of `LOWERED`. Each round's pairs are evidence in the next.
 */
import { alignSequences, Step } from '../ir/alignment.js';
import { Role } from '../ir/body.js';
import { countShared, dice } from '../ir/collections.js';
import { holdsRegions } from '../ir/regions.js';
import { gapsOf, type Pairing } from './pairing.js';
import { type Lists, NONE, type Side } from './side.js';
import type { Node, Shape } from './snapshot.js';
import { FAN_OUT, LOWERED } from './weights.js';

/** A chain of operations is paired from both ends and by its opcodes, so few rounds find anything new. */
const ROUNDS = 4;
/** Casts and address arithmetic come between a value and its user, rarely more than this many deep. */
const LOOK_THROUGH = 3;
/** Each old line is set against this many new ones around its expected place, which keeps the time linear. */
const BAND = 256;

/** What the votes need to know of a line. */
interface Profile {
  readonly node: Node;
  readonly opcode: string;
  readonly dialect: string;
  readonly mnemonic: string;
  /** Whether it holds regions or has successors. Lowering turns the one into the other. */
  readonly steers: boolean;
  readonly hasResults: boolean;
  readonly namesSymbol: boolean;
  /** Whether it may be its block's terminator, which a region's is without having successors. */
  readonly ends: boolean;
  /** For a line with no operands. */
  readonly literals: string | undefined;
  /** The nearest paired nodes, and the block, by their numbers on the new side. */
  readonly operands: ReadonlySet<number>;
  readonly users: ReadonlySet<number>;
  readonly block: number;
}

/** The first number or symbol that a line spells out. Later ones are mostly of its type. */
function literalOf({ parts }: Shape): string | undefined {
  for (const part of parts) {
    if (typeof part === 'object' && part.kind === 'link') return part.target;
    const found = typeof part === 'string' ? /(?<![\w.])(?:-?\d[\w.+-]*|true|false)/.exec(part) : null;
    if (found) return found[0];
  }
  return undefined;
}

function profileOf(pairing: Pairing, side: Side, index: number): Profile {
  const node = side.nodes[index];
  const shape = node.shape as Shape;
  const partners = side === pairing.before ? pairing.forward : pairing.backward;
  const onNewSide = (each: number): number => (side === pairing.before ? partners[each] : each);
  const nearest = ({ starts, items }: Lists): Set<number> => {
    const found = new Set<number>();
    let ring = [index];
    for (let depth = 0; depth <= LOOK_THROUGH && ring.length > 0; depth++) {
      const linked = ring.flatMap((each) => [
        ...items.subarray(starts[each], Math.min(starts[each + 1], starts[each] + FAN_OUT)),
      ]);
      for (const each of linked) if (partners[each] !== NONE) found.add(onNewSide(each));
      ring = linked
        .filter((each) => partners[each] === NONE && side.nodes[each].kind === 'instruction')
        .slice(0, FAN_OUT);
    }
    return found;
  };
  const { opcode, roles } = shape;
  return {
    node,
    opcode,
    dialect: opcode.slice(0, Math.max(0, opcode.indexOf('.'))),
    mnemonic: opcode.slice(opcode.lastIndexOf('.') + 1),
    steers: holdsRegions(shape) || roles.includes(Role.Successor),
    hasResults: roles.includes(Role.Definition),
    namesSymbol: shape.parts.some((part) => typeof part === 'object' && part.kind === 'link'),
    ends: side.next[index] === NONE && !roles.includes(Role.Definition) && !holdsRegions(shape),
    literals: roles.includes(Role.Value) ? undefined : literalOf(shape),
    operands: nearest(side.operands),
    users: nearest(side.users),
    block: node.block ? onNewSide(node.block.index) : NONE,
  };
}

function kinship(a: Profile, b: Profile): number {
  if (a.opcode === b.opcode) return LOWERED.sameOpcode;
  if (a.dialect === b.dialect) return LOWERED.sameDialect;
  if (a.mnemonic === b.mnemonic) return LOWERED.sameMnemonic;
  return dice([...a.mnemonic], [...b.mnemonic]) >= LOWERED.alikeFrom ? LOWERED.alikeMnemonic : 0;
}

function linkage(old: ReadonlySet<number>, fresh: ReadonlySet<number>): number {
  const shared = countShared(old, fresh);
  if (shared > 0) return (LOWERED.linked * 2 * shared) / (old.size + fresh.size);
  return old.size > 0 && fresh.size > 0 ? LOWERED.unlinked : 0;
}

function build(a: Profile, b: Profile): number {
  if (a.ends && b.ends) return LOWERED.bothEnd;
  if (a.steers && b.steers) return LOWERED.bothSteer;
  return LOWERED.otherBuild * (Number(a.steers !== b.steers) + Number(a.hasResults !== b.hasResults));
}

class Votes {
  private readonly kinships = new Map<string, number>();

  of(a: Profile, b: Profile): number {
    if (a.node.kind !== b.node.kind) return 0;
    if (a.node.kind === 'block') return LOWERED.threshold + linkage(a.operands, b.operands) + linkage(a.users, b.users);
    // A lowered call still names its callee. Where it does not, the new line is of the inlined body.
    if (a.namesSymbol && !b.namesSymbol) return 0;
    const key = `${a.opcode} ${b.opcode}`;
    const kin = this.kinships.get(key) ?? kinship(a, b);
    this.kinships.set(key, kin);
    const hasLiterals = kin > 0 && a.literals !== undefined && b.literals !== undefined;
    return (
      kin +
      linkage(a.operands, b.operands) +
      linkage(a.users, b.users) +
      (hasLiterals ? LOWERED[a.literals === b.literals ? 'sameLiterals' : 'otherLiterals'] : 0) +
      build(a, b) +
      (a.block === b.block ? LOWERED.sameBlock : 0)
    );
  }
}

export function matchInOrder(pairing: Pairing): void {
  const votes = new Votes();
  for (let round = 0, hasFound = true; round < ROUNDS && hasFound; round++) {
    hasFound = false;
    for (const [olds, news] of gapsOf(pairing)) {
      const a = olds.map((node) => profileOf(pairing, pairing.before, node));
      const b = news.map((node) => profileOf(pairing, pairing.after, node));
      const bonus = a.length === 1 && b.length === 1 ? LOWERED.alone : 0;
      const pairs = alignSequences({
        lengths: [a.length, b.length],
        score(old, fresh) {
          const sum = votes.of(a[old], b[fresh]) + bonus;
          return sum >= LOWERED.threshold ? sum : 0;
        },
        prefer: Step.SkipB,
        band(old) {
          const middle = ((old + 0.5) * b.length) / a.length;
          const start = Math.max(0, Math.min(b.length - BAND, Math.round(middle - BAND / 2)));
          return [start, Math.min(b.length, start + BAND)];
        },
      });
      for (const [old, fresh] of pairs) {
        pairing.join(olds[old], news[fresh]);
        hasFound = true;
      }
    }
  }
}
