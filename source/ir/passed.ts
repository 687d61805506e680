/** What branches and loops hand to the parameters of blocks. */
import { type Body, idOf, isPassed, Role, roleOf } from './body.js';
import type { Id } from './ids.js';

export interface Handover {
  /** A successor, whose parameters take the values in order; or one parameter that the instruction names. */
  readonly to: Id;
  readonly isEdge: boolean;
  readonly values: Id[];
}

/** One for each edge, in order, and for each parameter that is given a value. Another notation does not tell them. */
export function handoversOf({ parts, notation }: Body): Handover[] {
  const found: Handover[] = [];
  for (const part of notation === undefined ? parts : []) {
    if (typeof part !== 'number') continue;
    const role = roleOf(part);
    if (role === Role.Successor || role === Role.Mention)
      found.push({ to: idOf(part), isEdge: role === Role.Successor, values: [] });
    else if (isPassed(part)) found.at(-1)?.values.push(idOf(part));
  }
  return found.filter(({ isEdge, values }) => isEdge || values.length > 0);
}
