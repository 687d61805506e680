import {
  type Body,
  comparableText,
  differingDetails,
  identityOf,
  idOf,
  isAlias,
  isPrinted,
  type Marked,
  withoutCommentRows,
} from './body.js';
import type { Id } from './names.js';
import { sameText, withoutMarks, withoutQualifiers } from './qualifiers.js';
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

const aliasesOf = ({ parts }: Body): Marked[] => parts.filter(isAlias) as Marked[];

/**
 * The aliases of `body` that hide a difference: `other` uses the same name there for something else, or is the same
 * operation and does not contain the alias's expansion.
 */
function differingAliases(body: Body, other: Body): Marked[] {
  const own = aliasesOf(body);
  if (own.length === 0) return own;
  const [others, otherText] = [aliasesOf(other), withoutQualifiers(comparableText(other.parts))];
  return own.filter((part, at) =>
    others[at]?.text === part.text
      ? !sameText(identityOf(others[at]), identityOf(part))
      : body.opcode === other.opcode && !otherText.includes(withoutQualifiers(identityOf(part))),
  );
}

/**
 * The details and aliases in which `body` differs from `other`, as `#0 = …`; empty if the text shows every difference.
 * `areListed` omits aliases that have a definition, for callers that show those beside the line.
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
  const code = withoutCommentRows(body);
  return details ? { ...code, parts: [...code.parts, ` ; ${details}`] } : code;
}

/** A name as it is written in an operand, such as `%x` or `v11`. */
export const spell = (state: State, id: Id): string => state.traits.sigil + (nameOf(state, id) ?? '?');
