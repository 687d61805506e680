/** Remembers the result for the latest arguments, as `keyOf` lists them. The reducer and the frame ask the same things. */
export function remember<Argument, Result>(
  keyOf: (argument: Argument) => readonly unknown[],
  compute: (argument: Argument) => Result,
): (argument: Argument) => Result {
  let last: { key: readonly unknown[]; result: Result } | undefined;
  return (argument) => {
    const key = keyOf(argument);
    if (!last || key.some((each, index) => each !== last?.key[index])) last = { key, result: compute(argument) };
    return last.result;
  };
}
