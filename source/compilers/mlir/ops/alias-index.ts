/**
 * Where the aliases of a dump are defined. A module has one for each location, and each function uses only a few. So a
 * dump is indexed once for all its functions, and each reads just the definitions that it uses.
 */
import { createHash } from 'node:crypto';
import { type Passage, piecesOf, type Range } from '../../../dumps/dump-list.js';
import type { Store } from '../../../input/store.js';

const DEFINITION = /^[ \t]*([#!][A-Za-z_][\w$.]*)[ \t]*=\s*/gm;
const NUMBERED_LOCATION = /^#loc([1-9]\d*)$/;

export class AliasIndex {
  /** Where the last definition ends. */
  readonly end: number;
  /** The start and the end of each `#locN`, at 2N. A map would take more memory than their text. */
  private readonly locations: Float64Array;
  private readonly others = new Map<string, Range>();

  /** Each text is Latin-1, and begins at `start` in the input. */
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
    const known = this.byOffset.get(definitions.start);
    if (known) return known;
    const pieces = piecesOf(definitions).map(({ start, end }) => ({
      start,
      text: this.store.text(start, end, 'latin1'),
    }));
    const digest = pieces.reduce((hash, { text }) => hash.update(text, 'latin1'), createHash('sha1')).digest('hex');
    const index = this.byDigest.get(digest) ?? new AliasIndex(pieces);
    this.byDigest.set(digest, index);
    this.byOffset.set(definitions.start, index);
    return index;
  }
}
