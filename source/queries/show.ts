import type { Id } from '../ir/ids.js';
import { type LocationFields, locationFields } from '../ir/location.js';
import { namingOf, printBody } from '../ir/print.js';
import { regionOf } from '../ir/regions.js';
import { blocksOf, definedValue, nameOf, type State } from '../ir/state.js';

export interface PrintedFunction {
  readonly function: string;
  readonly step: number;
  readonly signature: string;
  readonly blocks: {
    id: Id;
    parent: Id | null;
    name: string;
    label: string;
    instructions: { id: Id; name: string | null; text: string; location: LocationFields | null }[];
  }[];
}

/** A state as plain data. */
export function printFunction(name: string, state: State): PrintedFunction {
  const naming = namingOf(state);
  return {
    function: name,
    step: state.step,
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
