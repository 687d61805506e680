import type { Store } from '../input/store.js';
import type { Range } from '../snapshots/dump-list.js';
import { globalName } from './lexical.js';

/** Quick looks at the text of dumps, for the few questions that a scan cannot answer from banners. */
export class DumpText {
  constructor(private readonly store: Store) {}

  /** Whether two dumps differ in more than the numbers of metadata and attribute groups. */
  differs(a: Range, b: Range): boolean {
    const [first, second] = [this.store.read(a.start, a.end), this.store.read(b.start, b.end)];
    const plain = (bytes: Buffer): string => bytes.toString('latin1').replace(/[!#]\d+/g, '');
    return !first.equals(second) && plain(first) !== plain(second);
  }

  callees({ start, end }: Range): Set<string> {
    return new Set(
      Array.from(this.store.text(start, end).matchAll(/@("[^"]*"|[-\w$.]+)\(/g), ([, name]) => globalName(name)),
    );
  }

  /** How many of a fragment's lines, numbers aside, a dump has too. */
  overlap(fragment: Range, whole: Range): number {
    const lines = ({ start, end }: Range): string[] =>
      this.store
        .text(start, end)
        .replace(/[%!#]\d+/g, '')
        .split('\n');
    const known = new Set(lines(whole));
    return lines(fragment).filter((line) => known.has(line)).length;
  }
}
