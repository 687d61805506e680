/** The name that options know a pass of the code generator by: `greedy` for `Greedy Register Allocator (greedy)`. */
export const optionName = (pass: string): string | undefined => / \(([\w-]+)\)$/.exec(pass)?.[1];

/** A run of a pass as `-stop-after` and `-start-after` take it. `earlier` counts the runs before it. */
export const stopPoint = (name: string, earlier: number): string => (earlier > 0 ? `${name},${earlier}` : name);
