import type { Store } from '../../../input/store.js';
import type { Range } from '../../dumps/dump-list.js';
import { SYMBOL } from '../outline/outline.js';

/** What differs from one printing to the next: the names of values and blocks, aliases, and locations. */
const PASSING = /[%^#][\w$.-]+| loc\(.*/g;
const LOCATION = / loc\(#\w+\)/g;
const ALIAS = /[#!][A-Za-z_]\w*/g;
const SYMBOLS = new RegExp(SYMBOL, 'g');

/** The symbols that a text names, in a form that can be compared. */
export const symbolsIn = (text: string): string => (text.match(SYMBOLS) ?? []).sort().join();

/** Looks at the text of dumps, for the few questions that their outlines do not answer. */
export class Texts {
  constructor(private readonly store: Store) {}

  /** As Latin-1. */
  of({ start, end }: Range): string {
    return this.store.text(start, end, 'latin1');
  }

  placeOf(line: number): { line: number; file?: string } {
    return this.store.files.placeOf(line);
  }

  areSame(a: Range, b: Range): boolean {
    return a.end - a.start === b.end - b.start && this.of(a) === this.of(b);
  }

  /** 2 if two printings differ in more than aliases and locations, 1 if perhaps in what an alias stands for, else 0. */
  difference(a: Range, b: Range): number {
    const [left, right] = [a, b].map((range) => this.of(range).replace(LOCATION, ''));
    return left === right ? 0 : left.replace(ALIAS, '') === right.replace(ALIAS, '') ? 1 : 2;
  }

  /** The share of lines that two texts have in common, from 0 to 1. */
  likeness(a: Range, b: Range): number {
    const [left, right] = [a, b].map((range) => this.lines(range));
    const counts = new Map<string, number>();
    for (const line of left) counts.set(line, (counts.get(line) ?? 0) + 1);
    const shared = right.filter((line) => {
      const count = counts.get(line) ?? 0;
      counts.set(line, count - 1);
      return count > 0;
    });
    return (2 * shared.length) / (left.length + right.length);
  }

  /** The lines of a function after its first, without the symbols that they name. */
  body(range: Range): string {
    return this.lines(range).slice(1).join('\n').replace(SYMBOLS, '@');
  }

  dialects(range: Range): Set<string> {
    return new Set(this.of(range).match(/(?<=[ "])[a-z_]+(?=\.[a-z])/g));
  }

  private lines(range: Range): string[] {
    return this.of(range)
      .replace(PASSING, '')
      .trim()
      .split('\n')
      .map((line) => line.trim());
  }
}
