/** Where a profile's patterns match in a line. */

import { cached } from '../../ir/collections.js';
import type { Range } from '../../ir/syntax.js';

const searchers = new WeakMap<RegExp, RegExp>();

/** Every match of a pattern, with the offsets of its groups, whatever flags it was made with. */
export function matchesOf(pattern: RegExp | undefined, line: string): RegExpExecArray[] {
  if (!pattern) return [];
  const searcher = cached(searchers, pattern, () => new RegExp(pattern, `${pattern.flags.replace(/[dgy]/g, '')}dg`));
  const matches: RegExpExecArray[] = [];
  searcher.lastIndex = 0;
  for (let match = searcher.exec(line); match; match = searcher.exec(line)) {
    matches.push(match);
    // With the flag `u`, a search from the middle of a character would start at that character again.
    if (match[0] === '') searcher.lastIndex += (line.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
  }
  return matches;
}

/** What a match finds: its first group that took part, or else all of it. */
export function foundBy({ indices = [] }: RegExpExecArray): Range {
  const [start, end] = indices.find((group, at) => at > 0 && group) ?? indices[0] ?? [0, 0];
  return { start, end };
}

export const isIn = (pattern: RegExp | undefined, text: string): boolean =>
  pattern !== undefined && text.search(pattern) >= 0;

/** A set of the characters of one line. */
export class Mask {
  /** Not a typed array, which is slow to allocate. */
  private marks: boolean[] | undefined;

  constructor(private readonly length: number) {}

  add({ start, end }: Range): void {
    this.marks ??= new Array(this.length).fill(false);
    for (let at = start; at < end; at++) this.marks[at] = true;
  }

  has(at: number): boolean {
    return this.marks?.[at] === true;
  }

  overlaps({ start, end }: Range): boolean {
    for (let at = start; this.marks && at < end; at++) if (this.marks[at]) return true;
    return false;
  }

  /** Each run of characters in the set. */
  ranges(): Range[] {
    const { marks, length } = this;
    const ranges: Range[] = [];
    for (let start = marks?.indexOf(true) ?? -1; marks && start >= 0; ) {
      const gap = marks.indexOf(false, start);
      const end = gap < 0 ? length : gap;
      ranges.push({ start, end });
      start = marks.indexOf(true, end);
    }
    return ranges;
  }
}
