import type { Crossing, Gap, Gaps } from '../../../dumps/gaps.js';
import type { Coverage } from './coverage.js';
import { isBeyondPass, isIterator, isSparsifier, mayBeSparsifiers, outerPassAfter, showsIteration } from './nesting.js';
import { symbolsIn } from './texts.js';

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
    const resuming = outerPassAfter(crossing);
    const isIterated = showsIteration(crossing);
    const isOthers = isBeyondPass(crossing);
    const stretch = this.stretches.findLast(({ from, to }) => from <= line && line <= to)?.stretch;
    // To inline a call is to remove a use of its symbol.
    const mayBeInlined = stretch !== undefined && symbolsIn(before.text) !== symbolsIn(after.text);
    const covers = (): string[] => {
      // Passes end from the inside out, so the first is the innermost, and the others wait for it.
      const around = this.interludes.has(line)
        ? pass
        : this.outer.find(({ from, to }) => from < line && line <= to)?.pass;
      const others = new Set([
        ...(around ? [around] : []),
        ...(mayBeInlined && stretch.inliner ? [stretch.inliner] : []),
      ]);
      const sparsifier = mayBeBufferized && this.coverage.find(isSparsifier);
      if (sparsifier) others.add(sparsifier);
      if (resuming) others.add(resuming);
      const iterator = isIterated && this.coverage.find(isIterator);
      if (iterator) others.add(iterator);
      return [...(this.partial.get(line) ?? []), ...[...others].filter((other) => other !== pass)];
    };
    return {
      covers,
      unprinted: () => {
        if (line <= this.mixedUntil || this.guesses.has(line)) return 'some';
        if (isOthers && covers().length === 0) return 'some';
        const isEnclosed = this.interludes.has(line) || this.outer.some(({ from, to }) => from < line && line <= to);
        return isEnclosed || this.coverage.hasNoGaps ? 'none' : 'unknown';
      },
    };
  }

  hasNoGaps(): boolean {
    return this.coverage.hasNoGaps;
  }

  isFilteredOut(): boolean {
    return false;
  }
}
