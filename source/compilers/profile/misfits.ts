/** Signs that a grammar does not fit a log. Without a warning, its mistakes would look like the compiler's. */

import type { Complain } from '../../dumps/parser.js';
import { Role } from '../../ir/body.js';
import { excerpt } from '../../ir/problems.js';
import type { Node, Snapshot } from '../../match/snapshot.js';
import type { Grammar } from './grammar.js';
import { isName, type Line } from './line.js';
import { labelOf, type Outline } from './outline.js';

/** One odd name may well be the compiler's fault, which `check` must report. */
const SEVERAL = 2;

function referencesIn(lines: readonly Pick<Node, 'shape' | 'references'>[], ...roles: Role[]): Node[] {
  return lines.flatMap(({ shape, references }) =>
    references.filter((_, at) => shape && roles.includes(shape.roles[at])),
  );
}

const quoted = ({ name = '' }: Node): string => `"${excerpt(name)}"`;

const textOf = ({ indent, pieces }: Line): string =>
  indent + pieces.map((piece) => (isName(piece) ? piece.sigil + piece.text : piece)).join('');

const missed = (field: 'label' | 'phi', grammar: Grammar, line: Line): string =>
  `"${excerpt(textOf(line))}" looks like a ${field}, but the profile${grammar[field] ? `'s "${field}" does not match it` : ` has no "${field}"`}`;

/** False if there is no label, but a line that is only a reference and a colon. */
export function checkLabels(grammar: Grammar, { blocks }: Outline, complain: Complain): boolean {
  if (!grammar.ssa || blocks.some(({ label }) => label)) return true;
  const line = blocks
    .flatMap(({ instructions }) => instructions.flat())
    .find((each) => each.pieces.some(isName) && /^\s*[^\s:]+:$/.test(textOf(each)));
  if (line) complain('profile-finds-no-label', missed('label', grammar, line));
  return !line;
}

const PHI = /(?:^|[\s=])(?:phi|φ|ϕ)(?!\w)/i;

/**
 * False if there is no phi, but a block begins with a definition that is called one, or that names several blocks
 * without being a branch. Any dump may be the first with a phi.
 */
export function checkPhis(grammar: Grammar, { blocks }: Outline, complain: Complain): boolean {
  if (blocks.some(({ instructions }) => instructions.some(([{ isPhi }]) => isPhi))) return true;
  const labels = new Set(blocks.flatMap(({ label }) => (label ? labelOf(label) : [])));
  for (const { instructions } of blocks.slice(1)) {
    const line = instructions.length > 1 ? instructions[0].find(({ isComment }) => !isComment) : undefined;
    const names = line?.pieces.filter(isName) ?? [];
    if (!line || !names.some(({ kind }) => kind === 'definition')) continue;
    const joined = names.filter(({ kind, text }) => kind !== 'definition' && labels.has(text) && /\D/.test(text));
    if (joined.length < SEVERAL && !line.pieces.some((piece) => typeof piece === 'string' && PHI.test(piece))) continue;
    complain('profile-finds-no-phi', missed('phi', grammar, line));
    return false;
  }
  return true;
}

/** Whether two names differ only in what surrounds one of them, as `r1` does from `1` and from `r1 =`. */
function isSpelledUnlike({ name: one = '' }: Node, { name: other = '' }: Node): boolean {
  const [short, long] = one.length < other.length ? [one, other] : [other, one];
  const rest = long.replace(short, '');
  return long.includes(short) && (/^\d+$/.test(short) ? /^\D+$/ : /^\W+$/).test(rest);
}

/** Judges by a function's first dump, since what goes wrong later is a pass's doing. False if no value can be trusted. */
export function checkFit(
  grammar: Grammar,
  { blocks, nodes, signature, traits }: Snapshot,
  complain: Complain,
): boolean {
  const hasEdge = referencesIn(nodes, Role.Successor, Role.ImpliedSuccessor).length > 0;
  if (blocks.length >= SEVERAL && !hasEdge && (grammar.reference || grammar.blockReference)) {
    const finder = grammar.blockReference ? '"blockReference"' : '"reference"';
    const where = grammar.jump ? ' on a line that "jump" matches' : '';
    complain(
      'profile-finds-no-edges',
      `the profile finds no edge: ${finder} finds no label's name, such as ${quoted(blocks[1])}${where && `,${where}`}`,
    );
  }

  const results = new Set(
    referencesIn(
      nodes.filter(({ kind }) => kind === 'instruction'),
      Role.Definition,
    ),
  );
  const defined = new Set(referencesIn([signature.body, ...nodes], Role.Definition));
  const used = [...new Set(referencesIn(nodes, Role.Value))];
  const unknown = used.filter((node) => !defined.has(node));
  if (unknown.length === 0) return true;
  const areSeveral = unknown.length >= SEVERAL && results.size >= SEVERAL;
  const isUnused = !used.some((node) => results.has(node));
  if (isUnused && (areSeveral || [...results].some((result) => isSpelledUnlike(result, unknown[0])))) {
    const [result] = results;
    const message = `no name that the profile's "reference" finds, such as ${quoted(unknown[0])}, is one that its "definition" finds, such as ${quoted(result)}`;
    complain('profile-finds-no-uses', message);
    return false;
  }
  if (traits.ssa && unknown.length >= SEVERAL) {
    const names = unknown.slice(0, SEVERAL).map(quoted).join(' and ');
    complain(
      'profile-finds-unknown-names',
      `nothing in the first dump defines ${names}; check the profile's "definition" and "label", or, if they are keywords or globals, let "external" match them`,
    );
  }
  return true;
}
