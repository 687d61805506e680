import type { Location } from '../ir/location.js';
import { NONE } from './side.js';
import { type Node, UNSTATED } from './snapshot.js';

/** The location of each node of a snapshot, by its index. It is empty if none has one. */
export type NodeLocations = readonly (Location | undefined)[];

const carriedOnes = new WeakMap<Location, Location>();

function carried(location: Location): Location {
  if (location.carried) return location;
  const result = carriedOnes.get(location) ?? { ...location, carried: true };
  carriedOnes.set(location, result);
  return result;
}

function samePlaces(a: Location | undefined, b: Location | undefined): boolean {
  for (; a && b; a = a.inlinedAt, b = b.inlinedAt) {
    if (a.line !== b.line || a.column !== b.column || a.file !== b.file) return false;
  }
  return a === b;
}

/** What a dump says of an instruction, completed by what was known of it. */
function completed(stated: Location, known: Location | undefined): Location | undefined {
  if (stated === UNSTATED) return known && carried(known);
  const saysLess = stated.function === undefined && known?.function !== undefined && !known.carried;
  return saysLess && samePlaces(stated, known) ? known : stated;
}

/** `partners` gives each node its index in the snapshot that `before` is of. */
export function locate(nodes: readonly Node[], partners: Int32Array, before: NodeLocations): NodeLocations {
  if (!nodes.some(({ location }) => location)) return [];
  return nodes.map(
    ({ index, location }) =>
      location && completed(location, partners[index] === NONE ? undefined : before[partners[index]]),
  );
}
