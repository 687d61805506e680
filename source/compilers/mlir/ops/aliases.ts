/**
 * The aliases of a dump: `#map = affine_map<...>`, `!t = ...`, `#loc3 = loc(...)`. A module has one for each location,
 * and each function uses only a few. So a dump is indexed once for all its functions (`AliasIndex`), and each function
 * reads just the definitions that it uses (`Aliases`).
 */

import { createHash } from 'node:crypto';
import { type Passage, piecesOf, type Range } from '../../../dumps/dump-list.js';
import type { Store } from '../../../input/store.js';
import type { AliasDefinition } from '../../../ir/body.js';
import { cached } from '../../../ir/collections.js';
import { markQualifier } from '../../../ir/qualifiers.js';
import { STRING } from './tokens.js';

const DEFINITION = /^[ \t]*([#!][A-Za-z_][\w$.]*)[ \t]*=\s*/gm;
const NUMBERED_LOCATION = /^#loc([1-9]\d*)$/;

class AliasIndex {
  /** Where the last definition ends. */
  readonly end: number;
  /** The start and the end of each `#locN`, at 2N. A map would take more memory than their text. */
  private readonly locations: Float64Array;
  private readonly others = new Map<string, Range>();

  /** Each piece's `text` is bytes as Latin-1, from the offset `start` in the input. */
  constructor(pieces: readonly { start: number; text: string }[]) {
    const all = pieces.map(({ start, text }) => ({ start, text, found: [...text.matchAll(DEFINITION)] }));
    this.end = pieces.reduce((_, { start, text }) => start + text.length, 0);
    this.locations = new Float64Array(2 * all.reduce((count, { found }) => count + found.length, 1));
    for (const { start: base, text, found } of all) {
      found.forEach(({ 0: head, 1: name, index }, at) => {
        const [start, end] = [base + index + head.length, base + (found[at + 1]?.index ?? text.length)];
        const slot = this.slotOf(name);
        if (slot === undefined) this.others.set(name, { start, end });
        else [this.locations[slot], this.locations[slot + 1]] = [start, end];
      });
    }
  }

  /** What follows the `=`, up to the next definition. */
  rangeOf(name: string): Range | undefined {
    const slot = this.slotOf(name);
    if (slot === undefined) return this.others.get(name);
    return this.locations[slot] > 0 ? { start: this.locations[slot], end: this.locations[slot + 1] } : undefined;
  }

  private slotOf(name: string): number | undefined {
    const slot = 2 * Number(NUMBERED_LOCATION.exec(name)?.[1]);
    return slot < this.locations.length ? slot : undefined;
  }
}

export const NO_ALIASES = new AliasIndex([]);

/** The indexes of one input. Dumps with the same definitions have the same index. */
export class AliasIndexes {
  private readonly byOffset = new Map<number, AliasIndex>();
  private readonly byDigest = new Map<string, AliasIndex>();

  constructor(readonly store: Store) {}

  of(definitions: Passage): AliasIndex {
    return cached(this.byOffset, definitions.start, () => {
      const { store } = this;
      const pieces = piecesOf(definitions).map(({ start, end }) => ({ start, text: store.text(start, end, 'latin1') }));
      const digest = pieces.reduce((hash, { text }) => hash.update(text, 'latin1'), createHash('sha1')).digest('hex');
      return cached(this.byDigest, digest, () => new AliasIndex(pieces));
    });
  }
}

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

/** The aliases of one dump, as one function uses them. */
export class Aliases {
  private readonly texts = new Map<string, string | undefined>();
  private readonly definitions = new Map<string, AliasDefinition | undefined>();
  private readonly pages = new Map<number, Buffer>();

  constructor(
    readonly index: AliasIndex,
    private readonly store: Store,
    private readonly pool: DefinitionPool,
  ) {}

  /** What follows the `=`. In a hand-written file, that may be several lines. */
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
    const page = cached(this.pages, base, () => this.store.read(base, Math.min(base + PAGE_BYTES, this.index.end)));
    return page.toString('utf8', start - base, end - base);
  }

  /** Aliases of locations are compared, but their definitions are never shown. */
  namesLocation(name: string): boolean {
    return isLocation(this.textOf(name) ?? '');
  }

  /** Undefined for a name that is not an alias. */
  definitionOf(name: string, depth = 0): AliasDefinition | undefined {
    if (this.definitions.has(name) || depth > DEEPEST) return this.definitions.get(name);
    // An alias that uses itself is left unexpanded there.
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

  /** What an attribute or a type is compared by: its text with aliases expanded, and optional `#dialect.name` prefixes marked. */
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
