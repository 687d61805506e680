import type { Id } from '../../ir/ids.js';

const FREE = 0;
/** Unknown to the input, which therefore cannot pick names that collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

function hashOf(name: string): number {
  let hash = SEED;
  for (let at = 0; at < name.length; at++) {
    hash = Math.imul(hash ^ name.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/**
 * Ids by name. A long trace has more names than the processor's cache holds, and a `Map` reads every key that it
 * passes on the way to the right one. This keeps the hashes in one flat array, and reads only the name that matches.
 */
export class NameTable {
  /** A hash and an entry's number in turn. A name has the first free slot from its hash on; half of them stay free. */
  private slots = new Int32Array(32);
  /** The entries. The first is that of a free slot. */
  private readonly names: string[] = [''];
  private readonly ids: (Id | undefined)[] = [undefined];

  get(name: string): Id | undefined {
    return this.ids[this.slots[this.slotOf(name, hashOf(name)) + 1]];
  }

  set(name: string, id: Id | undefined): void {
    const { slots, names } = this;
    const hash = hashOf(name);
    const at = this.slotOf(name, hash);
    if (slots[at + 1] === FREE) {
      slots[at] = hash;
      slots[at + 1] = names.push(name) - 1;
    }
    this.ids[slots[at + 1]] = id;
    if (names.length * 4 > slots.length) this.grow();
  }

  private slotOf(name: string, hash: number): number {
    const { slots, names } = this;
    const mask = slots.length - 2;
    let at = hash & mask;
    while (slots[at + 1] !== FREE && (slots[at] !== hash || names[slots[at + 1]] !== name)) at = (at + 2) & mask;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === FREE) continue;
      let at = old[from] & mask;
      while (slots[at + 1] !== FREE) at = (at + 2) & mask;
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
