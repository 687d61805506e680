import type { Passage } from '../../dumps/dump-list.js';
import type { Store } from '../../input/store.js';

/** Characters kept: every version of the constants of a large shader. */
const BUDGET = 32 * 1024 * 1024;

/** The text above the first function of each dump, which all functions of the dump refer to. It is read once for all. */
export class Preambles {
  private readonly byOffset = new Map<number, string>();
  private last = '';
  private size = 0;

  constructor(private readonly store: Store) {}

  /** Equal texts in a row are one string, so that comparing them takes no time. */
  textOf({ start, end }: Passage): string {
    const known = this.byOffset.get(start);
    if (known !== undefined) return known;
    const text = this.store.text(start, end);
    if (text !== this.last) {
      if (this.size > BUDGET) {
        this.byOffset.clear();
        this.size = 0;
      }
      this.size += text.length;
      this.last = text;
    }
    this.byOffset.set(start, this.last);
    return this.last;
  }
}
