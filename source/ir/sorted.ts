/** How many of the first `length` positions satisfy `holds`, which must be true for a prefix of them. */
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
