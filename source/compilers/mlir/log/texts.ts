import type { Range } from '../../../dumps/dump-list.js';
import type { Store } from '../../../input/store.js';
import { SYMBOL, symbolName } from '../outline/outline.js';

/** What differs from one printing to the next: the names of values and blocks, aliases, and locations. */
const PASSING = /[%^#][\w$.-]+| loc\(.*/g;
const LOCATION = / loc\(#\w+\)/g;
const ALIAS = /[#!][A-Za-z_]\w*/g;
const SYMBOLS = new RegExp(SYMBOL, 'g');

/** Unrelated functions share a few lines, such as constants and the return, but not most. */
export const ALIKE = 0.5;

/** The symbols that a text names, in a form that can be compared. */
export const symbolsIn = (text: string): string => (text.match(SYMBOLS) ?? []).sort().join();

/** What tells one function from another, apart from its name. */
interface Summary {
  /** Its lines between the first and the last, without the names of values and symbols. */
  readonly lines: readonly string[];
  readonly body: string;
  /** Those that the body names, and the same as one text. */
  readonly symbols: ReadonlySet<string>;
  readonly symbolList: string;
}

function sharedLines(left: readonly string[], right: readonly string[]): number {
  const counts = new Map<string, number>();
  for (const line of left) counts.set(line, (counts.get(line) ?? 0) + 1);
  const shared = right.filter((line) => {
    const count = counts.get(line) ?? 0;
    counts.set(line, count - 1);
    return count > 0;
  });
  return (2 * shared.length) / (left.length + right.length);
}

/** Looks at the text of dumps, for the few questions that their outlines do not answer. */
export class Texts {
  /** Each lasts while its dump is the latest of a function. */
  private readonly summaries = new WeakMap<Range, Summary>();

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
    return sharedLines(this.lines(a), this.lines(b));
  }

  areAlike(a: Range, b: Range): boolean {
    return this.likeness(a, b) >= ALIKE;
  }

  /** The share for the bodies of two functions, whatever symbols they name. */
  bodyLikeness(a: Range, b: Range): number {
    return sharedLines(this.summary(a).lines, this.summary(b).lines);
  }

  /** The share of their symbols that the bodies of two functions have in common, from 0 to 1. */
  sharedSymbols(a: Range, b: Range): number {
    const [left, right] = [this.summary(a).symbols, this.summary(b).symbols];
    let shared = 0;
    for (const symbol of left) if (right.has(symbol)) shared++;
    return shared && shared / (left.size + right.size - shared);
  }

  summary(range: Range): Summary {
    let summary = this.summaries.get(range);
    if (!summary) {
      const inside = this.lines(range).slice(1, -1).join('\n');
      const symbols = new Set(inside.match(SYMBOLS)?.map(symbolName));
      const body = inside.replace(SYMBOLS, '@');
      summary = { body, lines: body.split('\n'), symbols, symbolList: [...symbols].sort().join() };
      this.summaries.set(range, summary);
    }
    return summary;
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
