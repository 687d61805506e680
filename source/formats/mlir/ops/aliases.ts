import { createHash } from 'node:crypto';
import { comparable } from './attributes.js';
import { STRING } from './tokens.js';

const DEFINITION = /^[ \t]*([#!][A-Za-z_][\w$.]*)[ \t]*=[ \t]*(.*)/gm;
const USE = new RegExp(String.raw`${STRING}|[#!][A-Za-z_][\w$.]*(?![\w$.<])`, 'g');
/** Aliases of debug information use each other so often that, spelled out, they can fill the memory. */
const LONGEST_EXPANSION = 50_000;
/** Far more than real aliases nest, and far less than the stack holds. */
const DEEPEST = 200;

/** The aliases of one dump: `#map = affine_map<...>`, `!t = ...`, `#loc3 = loc(...)`. */
export class Aliases {
  private readonly definitions = new Map<string, string>();
  private readonly expansions = new Map<string, string>();
  private readonly identities = new Map<string, string>();

  constructor(readonly text: string) {
    for (const [, name, definition] of text.matchAll(DEFINITION)) this.definitions.set(name, definition.trimEnd());
  }

  definitionOf(name: string): string | undefined {
    return this.definitions.get(name);
  }

  /** What a use of an alias is compared by, inside another attribute or not. Undefined for any other name. */
  identityOf(name: string, isInside: boolean): string | undefined {
    const key = isInside ? `<${name}` : name;
    const expansion = this.identities.has(key) ? undefined : this.expansionOf(name);
    if (expansion !== undefined) this.identities.set(key, comparable(expansion, isInside));
    return this.identities.get(key);
  }

  /** What an alias stands for, with no alias in it. Undefined for any other name. */
  expansionOf(name: string, depth = 0): string | undefined {
    const definition = this.definitions.get(name);
    const known = this.expansions.get(name);
    if (definition === undefined || known !== undefined || depth > DEEPEST) return known;
    // One that uses itself stays as it is there.
    this.expansions.set(name, name);
    const whole = definition.replace(USE, (word) => this.expansionOf(word, depth + 1) ?? word);
    const expansion = whole.length > LONGEST_EXPANSION ? `<${createHash('sha1').update(whole).digest('hex')}>` : whole;
    this.expansions.set(name, expansion);
    return expansion;
  }
}
