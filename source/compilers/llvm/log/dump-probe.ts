import type { Range } from '../../../dumps/dump-list.js';
import type { Store } from '../../../input/store.js';
import { globalName } from '../lexical.js';

/** Quick looks at the text of dumps, for the few questions that a scan cannot answer from banners. */
export class DumpProbe {
  constructor(private readonly store: Store) {}

  /**
   * The shortcut for equal bytes: whether a dump repeats another, but for the numbers that depend on how much of the
   * module is printed. It only picks the dumps that are worth parsing. Whether one is a change is decided then.
   */
  isReprint(a: Range, b: Range): boolean {
    return this.store.read(a.start, a.end).equals(this.store.read(b.start, b.end)) || this.body(a) === this.body(b);
  }

  callees({ start, end }: Range): Set<string> {
    return new Set(
      Array.from(this.store.text(start, end).matchAll(/@("[^"]*"|[-\w$.]+)\(/g), ([, name]) => globalName(name)),
    );
  }

  /** Whether a dump of machine code has any block: the one before instruction selection has none. */
  hasBlocks({ start, end }: Range): boolean {
    return /^(?:\d+B\t)?(?:bb\.|BB#)\d/m.test(this.store.text(start, end, 'latin1'));
  }

  /** The share of the first dump's lines that the second has too, numbers aside. */
  overlap(part: Range, whole: Range): number {
    const lines = ({ start, end }: Range): string[] => this.store.text(start, end).replace(/\d+/g, '').split('\n');
    const known = new Set(lines(whole));
    const own = lines(part);
    return own.filter((line) => known.has(line)).length / own.length;
  }

  /** A function's lines, without the numbers that may shift. */
  body({ start, end }: Range): string {
    return this.store.text(start, end, 'latin1').replace(/[!#@]\d+/g, '');
  }
}
