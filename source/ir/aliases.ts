/** The definitions of the aliases that a function uses. They stand outside it, and are part of what it says. */
import type { AliasDefinition, Body } from './body.js';
import { blocksOf, type State } from './state.js';

/** What follows the `=`. By default it is as printed. */
export const valueOfAlias = (
  { parts }: AliasDefinition,
  nameOf = ({ name }: AliasDefinition): string => name,
): string => parts.map((part) => (typeof part === 'string' ? part : nameOf(part))).join('');

export const printAlias = (definition: AliasDefinition): string => `${definition.name} = ${valueOfAlias(definition)}`;

export const aliasesInValue = ({ parts }: AliasDefinition): AliasDefinition[] =>
  parts.filter((part) => typeof part !== 'string');

/** The aliases that a line names itself, in order and with repeats. */
export function aliasesInLine({ parts }: Body): AliasDefinition[] {
  const found: AliasDefinition[] = [];
  for (const part of parts)
    if (typeof part === 'object' && part.kind === 'alias' && part.definition) found.push(part.definition);
  return found;
}

/** The aliases that lines use, also through others. Those that the lines name come first. */
export function aliasesUsedBy(bodies: Iterable<Body>): Set<AliasDefinition> {
  const found = new Set<AliasDefinition>();
  for (const body of bodies) for (const definition of aliasesInLine(body)) found.add(definition);
  for (const definition of found) for (const used of aliasesInValue(definition)) found.add(used);
  return found;
}

/** Orders names such as `#map2` and `#map10` by their numbers, whatever the locale. */
const sortKey = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(10, '0'));

/** Each after those that it uses, and otherwise by name, as MLIR prints them. */
export function inPrintedOrder(definitions: Iterable<AliasDefinition>): AliasDefinition[] {
  const depths = new Map<AliasDefinition, number>();
  const depthOf = (definition: AliasDefinition): number => {
    const depth =
      depths.get(definition) ?? aliasesInValue(definition).reduce((most, used) => Math.max(most, depthOf(used) + 1), 0);
    depths.set(definition, depth);
    return depth;
  };
  return [...definitions]
    .map((definition) => ({ definition, depth: depthOf(definition), key: sortKey(definition.name) }))
    .sort((a, b) => a.depth - b.depth || Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ definition }) => definition);
}

function* bodiesOf(state: State): Generator<Body> {
  yield state.signature.body;
  for (const { header, instructions } of blocksOf(state)) {
    yield header;
    for (const { body } of instructions) yield body;
  }
}

const byState = new WeakMap<State, readonly AliasDefinition[]>();

/** In the middle of a pass, lines of two dumps are mixed, so one name may have two definitions. */
export function aliasesOf(state: State): readonly AliasDefinition[] {
  if (!state.traits.aliases) return [];
  const found = byState.get(state) ?? inPrintedOrder(aliasesUsedBy(bodiesOf(state)));
  byState.set(state, found);
  return found;
}
