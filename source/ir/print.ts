import { type Body, idOf, Role, roleOf } from './body.js';
import type { Id } from './ids.js';
import { nameOf, type State } from './state.js';

export type Naming = (id: Id) => string;

export const namingAt =
  (names: State['names'], step: number): Naming =>
  (id) =>
    names.at(id, step) ?? '?';

export const namingOf = (state: State): Naming => namingAt(state.names, state.step);

export function printBody(body: Body, naming: Naming): string {
  let text = '';
  for (const part of body.parts) {
    if (typeof part === 'string') text += part;
    else if (typeof part === 'object') text += part.text;
    else if (roleOf(part) !== Role.ImpliedIncoming) text += naming(idOf(part));
  }
  return text;
}

/** A name as it is written in an operand, such as `%x` or `v11`. */
export const spell = (state: State, id: Id): string => state.traits.sigil + (nameOf(state, id) ?? '?');
