import { withoutUids } from '../log/pass-file.js';
import type { Listing } from './listing.js';

const DECLARED = /([\w.$]+)(?:\[[^\]]*\])*;$/;

const declaredName = (declaration: string): string | undefined =>
  DECLARED.exec(declaration.replace(/(?: = | \[value-expr).*/s, ';'))?.[1];

/** Tells the names of SSA from variables that only look so, as a global `crc_32` does. */
export class SsaNames {
  private readonly declared: ReadonlySet<string>;
  private readonly isInSsa: boolean;
  private readonly known = new Map<string, boolean>();
  private results: Map<string, number> | undefined;
  private inMemory: Set<string> | undefined;

  constructor(
    private readonly listing: Listing,
    private readonly parameters: ReadonlySet<string>,
    private readonly text: string,
  ) {
    this.declared = new Set(listing.declarations.flatMap((each) => declaredName(withoutUids(each)) ?? []));
    this.isInSsa = /\d\(D\)| = PHI </.test(text) || [...this.declared].some((name) => /^_\d+$/.test(name));
  }

  /** `name` ends in `_` and a number. */
  has(name: string): boolean {
    let found = this.known.get(name);
    if (found === undefined) {
      found = this.decide(withoutUids(name));
      this.known.set(name, found);
    }
    return found;
  }

  /** A version of a variable is not declared itself. A temporary is, like a variable, and may have any name. */
  private decide(name: string): boolean {
    const base = name.slice(0, name.lastIndexOf('_'));
    if (base === '' || base === '.MEM' || /\.\d/.test(base)) return true;
    if (this.declared.has(name)) return this.isInSsa && this.isDefinedAsTemporary(name);
    return this.declared.has(base) || this.parameters.has(base);
  }

  /** Once, and with its address never taken. A variable in memory also has an end to its life, which assigns to it. */
  private isDefinedAsTemporary(name: string): boolean {
    if (!this.results) {
      this.results = new Map();
      for (const { text } of this.listing.blocks.flatMap(({ statements }) => statements)) {
        const [, result] = /^(?:# )?([\w.$]+)(?:\(ab\))? =/.exec(text) ?? [];
        if (result !== undefined) this.results.set(result, (this.results.get(result) ?? 0) + 1);
      }
    }
    this.inMemory ??= new Set(
      Array.from(this.text.matchAll(/&([\w$]+_\d+)\b(?!->)|([\w$]+_\d+) =\{v\} \{CLOBBER/g), ([, a, b]) => a ?? b),
    );
    return this.results.get(name) === 1 && !this.inMemory.has(name);
  }
}
