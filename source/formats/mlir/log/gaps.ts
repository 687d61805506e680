import type { Crossing, Gap, Gaps } from '../../dumps/gaps.js';
import { type Banner, PRINT_IR } from './banner.js';
import { isSparsifier, mayBeSparsifiers } from './nesting.js';
import { symbolsIn } from './texts.js';

/** Each pass that is asked for by name takes a flag of its own, and nobody writes this many. */
const MANY_PASSES = 8;

/** The last line of a log of `irstep run`, if the tool succeeded. Banners alone cannot say this of the last pass. */
export const CLOSING_LINE = '// irstep: all passes ended, and each that changed the IR has a dump after it';

/** What the banners so far say of the flags that made a log. */
export class Coverage {
  private readonly passes = new Set<string>();
  /** The passes that have had a dump after them, failures aside. */
  readonly printedAfter = new Set<string>();
  /** Whether a pass has had a dump before it and none after it. */
  dropsResults = false;
  /** Whether a pass that changed nothing has had a dump after it. */
  printsUnchanged = false;
  /** Whether the log says itself that its passes all ended, and that those with no dump after them changed nothing. */
  isClosed = false;
  /** Whether the output of `print-ir` only repeats the dump before that pass. */
  announcesPrinting = false;

  read({ pass, side, failed, isOutput }: Banner): void {
    if (isOutput) return;
    this.announcesPrinting ||= side === 'before' && pass === PRINT_IR;
    this.isClosed = false;
    this.passes.add(pass);
    if (side === 'after' && !failed) this.printedAfter.add(pass);
  }

  get sparsifier(): string | undefined {
    return [...this.passes].find(isSparsifier);
  }

  /** Whether it is likely that a pass has a dump after it just if it changes something. */
  get printsChanges(): boolean {
    return this.isClosed || (this.printedAfter.size > 0 && (this.dropsResults || !this.printsUnchanged));
  }

  get hasEveryPass(): boolean {
    return this.passes.size >= MANY_PASSES;
  }
}

/** The dumps between two of a whole module. */
export interface Stretch {
  /** The inliner, if its dump begins or ends the stretch: the passes in it may then have run inside the inliner. */
  inliner?: string;
}

/** What else may have changed a function between two of its dumps. */
export class MlirGaps implements Gaps {
  /** MLIR never says that a pass changed something. */
  readonly leftOut = '';
  /** The stretches that led up to its dumps, each with the lines of the first and the last of those. */
  private readonly stretches: { readonly stretch: Stretch; readonly from: number; to: number }[] = [];
  /** By the line of the later dump, the passes that printed only a part. */
  readonly partial = new Map<number, readonly string[]>();
  /** The passes that had dumps of others between their own two, by the lines of those two. */
  readonly outer: { readonly pass: string; readonly from: number; readonly to: number }[] = [];
  /** The lines of the dumps that show what a pass did between two that it ran. */
  readonly interludes = new Set<number>();
  /** The dumps up to this line may be of another function of the same name. */
  mixedUntil = 0;
  /** The lines of the dumps that may be of such a function, or follow one that may. */
  readonly guesses = new Set<number>();

  constructor(readonly coverage: Coverage) {}

  noteStretch(line: number, stretch: Stretch): void {
    const last = this.stretches.at(-1);
    if (last?.stretch === stretch) last.to = line;
    else this.stretches.push({ stretch, from: line, to: line });
  }

  at(crossing: Crossing): Gap {
    const { before, after, pass, line } = crossing;
    const mayBeBufferized = mayBeSparsifiers(crossing);
    const stretch = this.stretches.findLast(({ from, to }) => from <= line && line <= to)?.stretch;
    // To inline a call is to remove a use of its symbol.
    const mayBeInlined = stretch !== undefined && symbolsIn(before.text) !== symbolsIn(after.text);
    return {
      covers: () => {
        const around = this.outer.filter(({ from, to }) => from < line && line < to).map((each) => each.pass);
        const others = new Set([...around, ...(mayBeInlined && stretch.inliner ? [stretch.inliner] : [])]);
        const sparsifier = mayBeBufferized && this.coverage.sparsifier;
        if (sparsifier) others.add(sparsifier);
        return [...(this.partial.get(line) ?? []), ...[...others].filter((other) => other !== pass)];
      },
      unprinted: () => {
        if (line <= this.mixedUntil || this.guesses.has(line)) return 'some';
        const isEnclosed = this.interludes.has(line) || this.outer.some(({ to }) => to === line);
        return isEnclosed || this.coverage.hasEveryPass ? 'none' : 'unknown';
      },
    };
  }

  isFilteredOut(): boolean {
    return false;
  }
}
