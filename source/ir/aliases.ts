/** MLIR's aliases, such as `#map`. They are defined outside a function, but are part of its meaning. */

import type { AliasDefinition, Body, Part } from './body.js';
import { cached } from './collections.js';
import { blocksOf, type State } from './state.js';

/** The text after the `=`. `nameOf` names the aliases inside it, by default as printed. */
export const valueOfAlias = (
  { parts }: AliasDefinition,
  nameOf = ({ name }: AliasDefinition): string => name,
): string => parts.map((part) => (typeof part === 'string' ? part : nameOf(part))).join('');

export const printAlias = (definition: AliasDefinition): string => `${definition.name} = ${valueOfAlias(definition)}`;

export const aliasesInValue = ({ parts }: AliasDefinition): AliasDefinition[] =>
  parts.filter((part) => typeof part !== 'string');

/** The aliases that a line names directly, in order and with repeats. */
export function aliasesInLine({ parts }: Body): AliasDefinition[] {
  const found: AliasDefinition[] = [];
  for (const part of parts)
    if (typeof part === 'object' && part.kind === 'alias' && part.definition) found.push(part.definition);
  return found;
}

/** Replaces each alias that has a definition by the part that `map` gives, if it gives one. */
export function mapAliases(body: Body, map: (definition: AliasDefinition, identity: string) => Part | undefined): Body {
  const parts = body.parts.map((part) =>
    typeof part === 'object' && part.kind === 'alias' && part.definition
      ? map(part.definition, part.identity) || part
      : part,
  );
  return { ...body, parts };
}

/** The aliases that lines use, directly (these come first) or through other aliases. */
export function aliasesUsedBy(bodies: Iterable<Body>): Set<AliasDefinition> {
  const found = new Set<AliasDefinition>();
  for (const body of bodies) for (const definition of aliasesInLine(body)) found.add(definition);
  for (const definition of found) for (const used of aliasesInValue(definition)) found.add(used);
  return found;
}

/** Orders names such as `#map2` and `#map10` by their numbers, whatever the locale. */
const sortKey = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(10, '0'));

/** Sorts as MLIR prints them: each after the aliases that it uses, and otherwise by name. */
export function inPrintedOrder(definitions: Iterable<AliasDefinition>): AliasDefinition[] {
  const depths = new Map<AliasDefinition, number>();
  const depthOf = (definition: AliasDefinition): number =>
    cached(depths, definition, () =>
      aliasesInValue(definition).reduce((most, used) => Math.max(most, depthOf(used) + 1), 0),
    );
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
  return state.traits.aliases ? cached(byState, state, () => inPrintedOrder(aliasesUsedBy(bodiesOf(state)))) : [];
}
