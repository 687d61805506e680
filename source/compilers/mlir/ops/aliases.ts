import { createHash } from 'node:crypto';
import type { Range } from '../../../dumps/dump-list.js';
import type { Store } from '../../../input/store.js';
import type { AliasDefinition } from '../../../ir/body.js';
import { markQualifier } from '../../../ir/qualifiers.js';
import type { AliasIndex } from './alias-index.js';
import { STRING } from './tokens.js';

const COMMENT = new RegExp(`(${STRING})|[ \\t]*//.*`, 'g');
const NAME = new RegExp(String.raw`${STRING}|([#!][A-Za-z_][\w$.]*)(<)?`, 'g');
/** Aliases of debug information use each other so often that, spelled out, they can fill the memory. */
const LONGEST_EXPANSION = 50_000;
/** Far more than real aliases nest, and far less than the stack holds. */
const DEEPEST = 200;
/** A function's locations are defined near each other, so about a hundred are read at a time. */
const PAGE_BYTES = 4096;

const isLocation = (text: string): boolean => text.startsWith('loc(');

/** The definitions that the dumps of one function have had. Equal ones are one object. */
export type DefinitionPool = Map<string, AliasDefinition>;

/** The aliases of one dump: `#map = affine_map<...>`, `!t = ...`, `#loc3 = loc(...)`. */
export class Aliases {
  private readonly texts = new Map<string, string | undefined>();
  private readonly definitions = new Map<string, AliasDefinition | undefined>();
  private readonly pages = new Map<number, Buffer>();

  constructor(
    readonly index: AliasIndex,
    private readonly store: Store,
    private readonly pool: DefinitionPool,
  ) {}

  /** What follows the `=`. In a file that someone wrote, that may be several lines. */
  textOf(name: string): string | undefined {
    if (this.texts.has(name)) return this.texts.get(name);
    const range = this.index.rangeOf(name);
    // Parsers use NUL as a marker of their own.
    const whole = range && this.read(range).replaceAll('\0', '\\00');
    const text = (whole?.includes('//') ? whole.replace(COMMENT, '$1') : whole)?.trimEnd();
    this.texts.set(name, text);
    return text;
  }

  private read({ start, end }: Range): string {
    const base = start - (start % PAGE_BYTES);
    if (end > base + PAGE_BYTES) return this.store.text(start, end);
    const page = this.pages.get(base) ?? this.store.read(base, Math.min(base + PAGE_BYTES, this.index.end));
    this.pages.set(base, page);
    return page.toString('utf8', start - base, end - base);
  }

  /** Such aliases are compared, and never listed. */
  namesLocation(name: string): boolean {
    return isLocation(this.textOf(name) ?? '');
  }

  /** Undefined for a name that is no alias. */
  definitionOf(name: string, depth = 0): AliasDefinition | undefined {
    if (this.definitions.has(name) || depth > DEEPEST) return this.definitions.get(name);
    // One that uses itself stays as it is there.
    this.definitions.set(name, undefined);
    const text = this.textOf(name);
    if (text === undefined) return undefined;
    const parts: (string | AliasDefinition)[] = [];
    let [key, end] = [`${name} ${text}`, 0];
    for (const { 1: word, 2: angle, index } of text.matchAll(NAME)) {
      const used = word && !angle ? this.definitionOf(word, depth + 1) : undefined;
      key += used ? `\0${used.serial}` : '';
      if (!used || this.namesLocation(word)) continue;
      parts.push(text.slice(end, index), used);
      end = index + word.length;
    }
    parts.push(text.slice(end));
    const definition = this.pool.get(key) ?? {
      name,
      parts,
      identity: shortened(this.identityOf(text, depth + 1)),
      serial: this.pool.size,
    };
    this.pool.set(key, definition);
    this.definitions.set(name, definition);
    return definition;
  }

  /** What an attribute or a type is compared by: its text with no alias in it, and with its qualifiers marked. */
  identityOf(text: string, depth = 0): string {
    return text.replace(/\n +/g, '\n').replace(NAME, (whole, name?: string, angle?: string) => {
      if (!name) return whole;
      if (angle) return markQualifier(name) + angle;
      const identity = this.definitionOf(name, depth)?.identity ?? name;
      // A location inside another has no `loc(...)` of its own.
      return isLocation(text) && isLocation(identity) ? identity.slice('loc('.length, -1) : identity;
    });
  }
}

const shortened = (identity: string): string =>
  identity.length > LONGEST_EXPANSION ? `<${createHash('sha1').update(identity).digest('hex')}>` : identity;
