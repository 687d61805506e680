/** Decides what to do with text in which no format has been detected, or which comes before one. */
import {
  describeUnknownBanner,
  type Guess,
  GuessedScanner,
  guessBanner,
  looksLikeIr,
  OneDumpScanner,
} from '../compilers/index.js';
import type { Format, ScanContext, Scanner } from '../dumps/format.js';
import { detectFormat } from './detect.js';

const MB = 1024 * 1024;
/** A file is first judged by this much, which holds several dumps of all but the largest programs. */
const FIRST_SAMPLE = MB;
/** Two banners must lie within this many bytes of the start. */
const LARGEST_SAMPLE = 16 * MB;
/** A pipe that never falls silent is judged this often. */
const PATIENCE_MILLISECONDS = 1000;
/** More than `looksLikeIr` reads. */
const HEAD = 64 * 1024;

/** The chunks that have been held back, from the start of the input. */
type Held = readonly Buffer[];

const lengthOf = (held: Held): number => held.reduce((sum, { length }) => sum + length, 0);
const textOf = (held: Held, length: number): string => Buffer.concat(held, Math.min(length, lengthOf(held))).toString();

export class UnknownText {
  /** How many bytes the last guess saw, and when. */
  private judged = 0;
  private judgedAt = Date.now();

  /** `isLive` is for a pipe or a growing file. */
  constructor(
    private readonly context: ScanContext,
    private readonly formats: readonly Format[],
    private readonly isLive: boolean,
  ) {}

  /** Whether to guess again. A large sample must have grown by a share of its size, which keeps the work linear. */
  isDue(length: number, isStalled: boolean): boolean {
    const { judged } = this;
    const hasWaited = this.isLive && (isStalled || Date.now() - this.judgedAt > PATIENCE_MILLISECONDS);
    if (hasWaited) return length > (judged < FIRST_SAMPLE ? judged : judged * 1.25);
    return length >= Math.max(FIRST_SAMPLE, judged * 4);
  }

  /** A scanner for a log whose banner can be guessed. */
  asLog(held: Held): Scanner | undefined {
    if (this.judged >= LARGEST_SAMPLE) return undefined;
    const guess = guessBanner(textOf(held, LARGEST_SAMPLE));
    [this.judged, this.judgedAt] = [lengthOf(held), Date.now()];
    return guess && this.scannerFor(guess);
  }

  /** A scanner for a whole input with no banner, if it looks like a compiler's code. */
  asOneDump(held: Held): Scanner | undefined {
    return looksLikeIr(textOf(held, HEAD)) ? new OneDumpScanner(this.context) : undefined;
  }

  /**
   * For a format that begins at the offset `begins`. If unknown dumps before or after passes come first, and the format is only a
   * module in it, this gives a scanner for that log. Otherwise the format is read, with a note on any unknown banner.
   */
  around(held: Held, format: Format, begins: number): Scanner | undefined {
    if (begins === 0 || begins > LARGEST_SAMPLE) return undefined;
    const preamble = textOf(held, begins).replace(/(?<=^|\n)[^\n]*$/, '');
    const earlier = guessBanner(preamble);
    if (!earlier && !/\b(?:after|before)\b/i.test(preamble)) return undefined;
    const text = textOf(held, begins + FIRST_SAMPLE);
    if (earlier?.saysWhen && !format.anchors.banner?.test(text.slice(preamble.length))) return this.scannerFor(earlier);
    const guess = earlier ?? guessBanner(text);
    if (guess && guess.start < preamble.length) {
      const line = preamble.slice(0, guess.start).split('\n').length;
      this.context.catalog.problems.add('unknown-banner', describeUnknownBanner(guess), { line });
    }
    return undefined;
  }

  private scannerFor(guess: Guess): Scanner {
    return new GuessedScanner(this.context, guess, (text) => detectFormat(text, this.formats)?.at);
  }
}
