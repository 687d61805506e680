import type { Location } from '../ir/location.js';
import type { Pairing } from './pairing.js';
import { NONE, type Side } from './side.js';

/** By location and then by text: the one instruction that has both, or `NONE` if several do. */
function placesOf({ nodes }: Side): Map<Location, Map<number, number>> {
  const places = new Map<Location, Map<number, number>>();
  for (const { index, location, shape } of nodes) {
    if (!location || !shape || location.line === 0) continue;
    const texts = places.get(location) ?? new Map<number, number>();
    places.set(location, texts.set(shape.key, texts.has(shape.key) ? NONE : index));
  }
  return places;
}

/**
 * Pairs instructions that alone have their text and their place in the source. Of two equal computations, one of which
 * takes over the other's users, structure cannot tell which is left.
 */
export function matchLocations(pairing: Pairing): void {
  const olds = placesOf(pairing.before);
  for (const [location, texts] of olds.size > 0 ? placesOf(pairing.after) : []) {
    for (const [key, fresh] of texts) {
      const old = olds.get(location)?.get(key) ?? NONE;
      if (pairing.open(old, fresh)) pairing.join(old, fresh);
    }
  }
}
