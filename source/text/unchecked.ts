import type { Unchecked } from '../queries/check.js';
import { count } from './describe.js';

/** With more, the sentence would not fit two rows of a terminal. */
const MOST_NAMED = 3;

/** How much `check` passed over, and for which kinds of operations. */
export function describeUnchecked(places: readonly Unchecked[]): string {
  const opcodes = [...new Set(places.map(({ opcode }) => opcode))];
  const rest = opcodes.length > MOST_NAMED ? ` and ${opcodes.length - MOST_NAMED} more` : '';
  const named = opcodes.slice(0, MOST_NAMED).join(', ') + rest;
  return `not checked: ${count(places.length, 'place')} where a rule may not hold for ${named}`;
}
