/** Compares the text of dumps during the scan, for the few questions that their outlines do not answer. */
import type { Range } from '../../../dumps/dump-list.js';
import type { Store } from '../../../input/store.js';
import { cached, dice, jaccard } from '../../../ir/collections.js';
import { SYMBOL, symbolName } from '../outline/outline.js';

/** What differs from one printing to the next: the names of values and blocks, aliases, and locations. */
const VOLATILE = /[%^#][\w$.-]+| loc\(.*/g;
const LOCATION = / loc\(#\w+\)/g;
const ALIAS = /[#!][A-Za-z_]\w*/g;
const SYMBOLS = new RegExp(SYMBOL, 'g');

/** Unrelated functions share a few lines, such as constants and the return, but not most. */
export const SIMILAR = 0.5;

/** How two printings differ, locations aside: not at all, only in the names of aliases, or in the code. */
export const Difference = { None: 0, Aliases: 1, Code: 2 } as const;
type Difference = (typeof Difference)[keyof typeof Difference];

/** The symbols that a text names, in a form that can be compared. */
export const symbolsIn = (text: string): string => (text.match(SYMBOLS) ?? []).sort().join();

/** What tells one function from another, apart from its name. */
interface Summary {
  /** Its lines between the first and the last, without the names of values and symbols. */
  readonly lines: readonly string[];
  readonly body: string;
  /** The symbols that the body names, as a set and as one string. */
  readonly symbols: ReadonlySet<string>;
  readonly symbolList: string;
}

export class DumpTexts {
  /** A summary is kept for as long as its dump is the first or the latest of a function. */
  private readonly summaries = new WeakMap<Range, Summary>();

  constructor(readonly store: Store) {}

  /** The bytes of a range, as Latin-1. */
  of({ start, end }: Range): string {
    return this.store.text(start, end, 'latin1');
  }

  areSame(a: Range, b: Range): boolean {
    return a.end - a.start === b.end - b.start && this.of(a) === this.of(b);
  }

  difference(a: Range, b: Range): Difference {
    const [left, right] = [a, b].map((range) => this.of(range).replace(LOCATION, ''));
    if (left === right) return Difference.None;
    return left.replace(ALIAS, '') === right.replace(ALIAS, '') ? Difference.Aliases : Difference.Code;
  }

  /** The share of lines that two texts have in common, from 0 to 1. */
  similarity(a: Range, b: Range): number {
    return dice(this.lines(a), this.lines(b));
  }

  areSimilar(a: Range, b: Range): boolean {
    return this.similarity(a, b) >= SIMILAR;
  }

  /** The same for the bodies of two functions, ignoring which symbols they name. */
  bodySimilarity(a: Range, b: Range): number {
    return dice(this.summary(a).lines, this.summary(b).lines);
  }

  /** The share of their symbols that the bodies of two functions have in common, from 0 to 1. */
  symbolSimilarity(a: Range, b: Range): number {
    return jaccard(this.summary(a).symbols, this.summary(b).symbols);
  }

  summary(range: Range): Summary {
    return cached(this.summaries, range, () => {
      const inside = this.lines(range).slice(1, -1).join('\n');
      const symbols = new Set(inside.match(SYMBOLS)?.map(symbolName));
      const body = inside.replace(SYMBOLS, '@');
      return { body, lines: body.split('\n'), symbols, symbolList: [...symbols].sort().join() };
    });
  }

  dialects(range: Range): Set<string> {
    return new Set(this.of(range).match(/(?<=[ "])[a-z_]+(?=\.[a-z])/g));
  }

  private lines(range: Range): string[] {
    return this.of(range)
      .replace(VOLATILE, '')
      .trim()
      .split('\n')
      .map((line) => line.trim());
  }
}
