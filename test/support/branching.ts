/** The lines of a function of LLVM IR whose block `bN` goes to the blocks `targets[N]`. An undefined one is left out. */
export const branching = (targets: readonly (readonly number[] | undefined)[]) =>
  targets.flatMap((each, block) => {
    if (!each) return [];
    const [first, ...others] = each.map((target) => `label %b${target}`);
    const cases = others.map((label, at) => `i32 ${at}, ${label}`);
    const branches = ['ret i32 0', `br ${first}`, `br i1 poison, ${first}, ${others[0]}`];
    return [`b${block}:`, branches[each.length] ?? `switch i32 %0, ${first} [\n    ${cases.join('\n    ')}\n  ]`];
  });

/** Each block goes to the next, and every third one also back or ahead. */
export const ladder = (length: number) =>
  Array.from({ length }, (_, block) => {
    if (block >= length - 2) return block === length - 1 ? [] : [block + 1];
    return block % 3 === 0 && block > 0
      ? [block + 1, block % 2 ? block - 2 : Math.min(length - 1, block + 5)]
      : [block + 1];
  });
