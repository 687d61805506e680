import {
  type Body,
  differingDetails,
  identityOf,
  idOf,
  isAlias,
  isPrinted,
  type Marked,
  type Part,
  spelledOut,
} from './body.js';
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
    else if (isPrinted(part)) text += naming(idOf(part));
  }
  return text;
}

/** The details in which `body` differs from `other`, in words. Empty if its text says all that is known. */
export function printDetails(body: Body, other: Body): string {
  return differingDetails(body, other)
    .filter(({ content, visible }) => content || !visible)
    .map(({ label, content }) => `${label} = ${content ?? '(a group that this dump does not list)'}`)
    .join(', ');
}

/** `body` with the aliases spelled out that stand for something which `other` lacks: their names would not show it. */
function withOwnAliases(body: Body, other: Body): Body {
  if (!body.parts.some(isAlias)) return body;
  const said = spelledOut(other.parts);
  const spelled = (part: Part): Part =>
    isAlias(part) && !said.includes(identityOf(part as Marked)) ? identityOf(part as Marked) : part;
  return { ...body, parts: body.parts.map(spelled) };
}

/** One side of a change: `body`, with the details in which it differs from the other side as a trailing comment. */
export function withDetails(body: Body, other: Body | undefined): Body {
  if (!other) return body;
  const [own, details] = [withOwnAliases(body, other), printDetails(body, other)];
  return details ? { ...own, parts: [...own.parts, ` ; ${details}`] } : own;
}

/** A name as it is written in an operand, such as `%x` or `v11`. */
export const spell = (state: State, id: Id): string => state.traits.sigil + (nameOf(state, id) ?? '?');
