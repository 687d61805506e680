import {
  type Body,
  differingDetails,
  type Id,
  identityOf,
  idOf,
  isAlias,
  isPrinted,
  type Marked,
  spelledOut,
} from './body.js';
import { sayTheSame, withoutMarks, withoutQualifiers } from './qualifiers.js';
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

/** A line with each alias that has a definition replaced by what it stands for. */
export function printSpelledOut(body: Body, naming: Naming): string {
  const parts = body.parts.map((part) =>
    typeof part === 'object' && part.kind === 'alias' && part.definition
      ? withoutMarks(part.definition.identity)
      : part,
  );
  return printBody({ ...body, parts }, naming);
}

const aliasesOf = ({ parts }: Body): Marked[] => parts.filter(isAlias) as Marked[];

/**
 * The aliases of `body` whose names hide a difference: `other` has the same name in that place for something else, or
 * is the same operation and lacks what the name stands for.
 */
function differingAliases(body: Body, other: Body): Marked[] {
  const own = aliasesOf(body);
  if (own.length === 0) return own;
  const [others, said] = [aliasesOf(other), withoutQualifiers(spelledOut(other.parts))];
  return own.filter((part, at) =>
    others[at]?.text === part.text
      ? !sayTheSame(identityOf(others[at]), identityOf(part))
      : body.opcode === other.opcode && !said.includes(withoutQualifiers(identityOf(part))),
  );
}

/**
 * The details and aliases in which `body` differs from `other`, in words. Empty if its text says all that is known.
 * `areListed` leaves out the aliases that have a definition, for where those are shown beside the line.
 */
export function printDetails(body: Body, other: Body, areListed = false): string {
  const details = differingDetails(body, other)
    .filter(({ content, visible }) => content || !visible)
    .map(({ label, content }) => `${label} = ${content ?? '(a group that this dump does not list)'}`);
  const aliases = new Set(
    differingAliases(body, other)
      .filter((part) => !(areListed && part.kind === 'alias' && part.definition))
      .map((part) => `${part.text} = ${withoutMarks(identityOf(part))}`),
  );
  return [...details, ...aliases].join(', ');
}

/** One side of a change: `body`, with the details in which it differs from the other side as a trailing comment. */
export function withDetails(body: Body, other: Body | undefined, areListed = false): Body {
  const details = other && printDetails(body, other, areListed);
  return details ? { ...body, parts: [...body.parts, ` ; ${details}`] } : body;
}

/** A name as it is written in an operand, such as `%x` or `v11`. */
export const spell = (state: State, id: Id): string => state.traits.sigil + (nameOf(state, id) ?? '?');
