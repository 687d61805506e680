import { aliasesOf, aliasesUsedBy, inPrintedOrder, valueOfAlias } from '../ir/aliases.js';
import type { AliasDefinition } from '../ir/body.js';
import { type LocationFields, locationFields } from '../ir/location.js';
import type { Id } from '../ir/names.js';
import { namingOf, printBody } from '../ir/print.js';
import { regionOf } from '../ir/regions.js';
import { blocksOf, definedValue, nameOf, type State } from '../ir/state.js';
import type { Diff } from './diff.js';

export interface PrintedAlias {
  readonly name: string;
  readonly value: string;
}

export interface PrintedFunction {
  readonly function: string;
  readonly step: number;
  /** The definitions of the aliases that it uses. Left out if there are none. */
  readonly aliases?: PrintedAlias[];
  readonly signature: string;
  readonly blocks: {
    id: Id;
    parent: Id | null;
    name: string;
    label: string;
    instructions: { id: Id; name: string | null; text: string; location: LocationFields | null }[];
  }[];
}

const printAliases = (definitions: readonly AliasDefinition[]): PrintedAlias[] =>
  definitions.map((definition) => ({ name: definition.name, value: valueOfAlias(definition) }));

/** The aliases in the old and in the new lines of a diff, under the names of each end. Undefined if there are none. */
export function printDiffAliases({ changes }: Diff): Record<'before' | 'after', PrintedAlias[]> | undefined {
  const [before, after] = (['before', 'after'] as const).map((side) =>
    printAliases(inPrintedOrder(aliasesUsedBy(changes.flatMap((change) => change[side] ?? [])))),
  );
  return before.length + after.length > 0 ? { before, after } : undefined;
}

/** A state as plain data. */
export function printFunction(name: string, state: State): PrintedFunction {
  const naming = namingOf(state);
  const aliases = printAliases(aliasesOf(state));
  return {
    function: name,
    step: state.step,
    ...(aliases.length > 0 && { aliases }),
    signature: printBody(state.signature.body, naming),
    blocks: blocksOf(state).map(({ id, header, instructions }) => ({
      id,
      parent: regionOf(header).parent ?? null,
      name: naming(id),
      label: printBody(header, naming),
      instructions: instructions.map((each) => ({
        id: each.id,
        name: nameOf(state, definedValue(each)) ?? null,
        text: printBody(each.body, naming),
        location: each.body.location ? locationFields(each.body.location) : null,
      })),
    })),
  };
}
