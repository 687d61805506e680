/** Small algorithms on lists, maps and sets that every layer uses. */

/** Adds `item` to the list that `map` keeps for `key`. */
export function append<Key, Item>(map: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = map.get(key);
  if (list) list.push(item);
  else map.set(key, [item]);
}

/** The value that a `Map` or `WeakMap` has for `key`, which `make` computes the first time. */
export function cached<Key, Value>(map: Cache<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  const known = map.get(key);
  if (known !== undefined) return known;
  const value = make();
  map.set(key, value);
  return value;
}
type Cache<Key, Value> = { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown };

/** Binary search: how many of the first `length` positions satisfy `holds`, which must be true for a prefix of them. */
export function countWhile(length: number, holds: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The positions of a longest strictly increasing subsequence (patience sorting, O(n log n)). */
export function longestIncreasing(values: readonly number[]): number[] {
  const tails: number[] = [];
  const previous = new Int32Array(values.length);
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const extendsLongest = tails.length === 0 || values[tails[tails.length - 1]] < value;
    const length = extendsLongest ? tails.length : countWhile(tails.length, (at) => values[tails[at]] < value);
    previous[index] = length > 0 ? tails[length - 1] : -1;
    tails[length] = index;
  }
  for (let length = tails.length - 1; length > 0; length--) tails[length - 1] = previous[tails[length]];
  return tails;
}

export function countShared<Item>(a: ReadonlySet<Item>, b: ReadonlySet<Item>): number {
  let shared = 0;
  for (const item of a) if (b.has(item)) shared++;
  return shared;
}

/** The Jaccard index of two sets: the size of their intersection over that of their union, from 0 to 1. */
export function jaccard<Item>(a: ReadonlySet<Item>, b: ReadonlySet<Item>): number {
  const shared = countShared(a, b);
  return shared && shared / (a.size + b.size - shared);
}

/** The Sørensen-Dice coefficient of two lists, from 0 to 1. Repeats count and order does not. */
export function dice<Item>(a: readonly Item[], b: readonly Item[]): number {
  const unpaired = new Map<Item, number>();
  for (const item of a) unpaired.set(item, (unpaired.get(item) ?? 0) + 1);
  let shared = 0;
  for (const item of b) {
    const count = unpaired.get(item) ?? 0;
    if (count > 0) shared++;
    unpaired.set(item, count - 1);
  }
  return shared && (2 * shared) / (a.length + b.length);
}

export const sum = (numbers: readonly number[]): number => numbers.reduce((total, each) => total + each, 0);
