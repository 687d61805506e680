import type { Pairing } from './pairing.js';
import { NONE, type Side } from './side.js';
import type { Node } from './snapshot.js';

/** The text of a line with no operands, up to its first attribute or alias: `constant dense<0.0> : tensor<16xf32,`. */
function literalOf({ kind, shape }: Node, operandCount: number): string | undefined {
  if (kind !== 'instruction' || !shape || operandCount > 0) return undefined;
  const end = shape.parts.findIndex((part) => typeof part === 'object');
  const plain = shape.parts.slice(0, end < 0 ? undefined : end).filter((part) => typeof part === 'string');
  return plain.join('').split('#', 1)[0];
}

/** For each literal, the one of the `free` nodes that has it, or `NONE` if several do. */
function byLiteral({ nodes, operands: { starts } }: Side, free: Iterable<number>): Map<string, number> {
  const found = new Map<string, number>();
  for (const node of free) {
    const literal = literalOf(nodes[node], starts[node + 1] - starts[node]);
    if (literal !== undefined && /\d/.test(literal)) found.set(literal, found.has(literal) ? NONE : node);
  }
  return found;
}

/**
 * Pairs constants that alone have their value and shape. A pass that gives them another layout also reorders them and
 * rewrites their users, which leaves nothing else to go by.
 */
export function matchLiterals(pairing: Pairing): void {
  const olds = byLiteral(pairing.before, pairing.freeBefore());
  for (const [literal, fresh] of olds.size > 0 ? byLiteral(pairing.after, pairing.freeAfter()) : []) {
    const old = olds.get(literal) ?? NONE;
    if (pairing.open(old, fresh)) pairing.join(old, fresh);
  }
}
