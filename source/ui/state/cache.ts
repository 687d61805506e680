/** The latest result of each `cached` function, for one viewpoint. Keys and drawing need the same results. */
export class Cache {
  private readonly slots = new Map<object, { readonly key: readonly unknown[]; readonly result: unknown }>();

  get<Result>(slot: object, key: readonly unknown[], compute: () => Result): Result {
    const last = this.slots.get(slot);
    if (last && key.every((each, index) => each === last.key[index])) return last.result as Result;
    const result = compute();
    this.slots.set(slot, { key, result });
    return result;
  }
}

/** Memoizes `compute` in the cache of its first argument. It runs again when any element of `keyOf`'s list changes. */
export function cached<Arguments extends [{ readonly cache: Cache }, ...unknown[]], Result>(
  keyOf: (...all: Arguments) => readonly unknown[],
  compute: (...all: NoInfer<Arguments>) => Result,
): (...all: Arguments) => Result {
  return (...all) => all[0].cache.get(compute, keyOf(...all), () => compute(...all));
}
