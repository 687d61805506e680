/** A code generator's pass as options spell it: `greedy` for `Greedy Register Allocator (greedy)`. */
export const optionName = (pass: string): string | undefined => / \(([\w-]+)\)$/.exec(pass)?.[1];

/** A run of a pass as `-stop-after` and `-start-after` take it. `earlier` counts the runs before it. */
export const stopPoint = (name: string, earlier: number): string => (earlier > 0 ? `${name},${earlier}` : name);

/** The passes that machine code is printed after, although `-stop-after` does not take them. */
const NO_STOP = /Assembly Printer|\((?:virtregmap|liveregmatrix|livestacks|livedebugvars|slotindexes|liveintervals)\)$/;

/** What llc needs to read this MIR. It refuses call sites, which `-g` records, unless it is told to keep them. */
export const optionsFor = (mir: string): string[] =>
  /^callSites:\s*(?:-|\[\s*\{)/m.test(mir) ? ['-emit-call-site-info'] : [];

export const canStopAt = (pass: string): boolean => !NO_STOP.test(pass);
