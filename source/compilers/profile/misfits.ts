/** Signs that a grammar does not fit a log. Without a warning, its mistakes would look like the compiler's. */

import type { Complain } from '../../dumps/parser.js';
import { Role } from '../../ir/body.js';
import { excerpt } from '../../ir/problems.js';
import type { Node, Snapshot } from '../../match/snapshot.js';
import type { Grammar } from './grammar.js';

/** One odd name may well be the compiler's fault, which `check` must report. */
const SEVERAL = 2;

function referencesIn(lines: readonly Pick<Node, 'shape' | 'references'>[], ...roles: Role[]): Node[] {
  return lines.flatMap(({ shape, references }) =>
    references.filter((_, at) => shape && roles.includes(shape.roles[at])),
  );
}

const quoted = ({ name = '' }: Node): string => `"${excerpt(name)}"`;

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
  if (unknown.length < SEVERAL) return true;
  if (results.size >= SEVERAL && !used.some((node) => results.has(node))) {
    const [result] = results;
    const message = `no name that the profile's "reference" finds, such as ${quoted(unknown[0])}, is one that its "definition" finds, such as ${quoted(result)}`;
    complain('profile-finds-no-uses', message);
    return false;
  }
  if (traits.ssa) {
    const names = unknown.slice(0, SEVERAL).map(quoted).join(' and ');
    complain(
      'profile-finds-unknown-names',
      `nothing in the first dump defines ${names}; check the profile's "definition" and "label", or, if they are keywords or globals, let "external" match them`,
    );
  }
  return true;
}
