/**
 * Divides a rectangle among panes by their needs. A view offers a few arrangements, and the one that shows most of what
 * the panes need is taken. That choice and the widths depend only on `Pane.need`, so they stay as they are from step to
 * step. Only the heights follow the step.
 */

import { sum } from '../../ir/collections.js';
import type { Area, Arrangement, Cell, Need, Pane, UiState } from './view.js';

/** An area, and the screen cell at its top left. */
export type Box = Area & Cell;

export interface PlacedPane<S> {
  readonly pane: Pane<S>;
  readonly area: Box;
}

/** Panes above each other, inside one border. */
export type Stack<S> = PlacedPane<S>[];

type Needs<S> = ReadonlyMap<Pane<S>, Need>;

/** Two boxes that touch each have a border. The panes of a stack share one. */
export const BETWEEN_BOXES = 2;
const BETWEEN_PANES = 1;

/** Enough to recognise an instruction. */
const LEAST_WIDTH = 44;

/** A line with some context. A stack that cannot give each pane this many rows leaves out its least important one. */
const LEAST_ROWS = 4;

/** Heights are rounded up to these multiples, so that borders seldom move. Nearly every single step's diff fits in six rows. */
const GRAIN = { changes: 6, other: 2 };

interface Claim {
  readonly least: number;
  readonly wanted: number;
  /** What it can fill beyond `wanted`, once all others have theirs. */
  readonly usable?: number;
  readonly weight: number;
}

const withGaps = (sizes: readonly number[], gap: number): number => sum(sizes) + gap * (sizes.length - 1);

/**
 * Weighted max-min fair shares of `total` cells. Each next cell goes to the claim that has least for its weight, among
 * those that still want more. What nobody wants goes to `heir`, or else to all in the same way.
 */
function divide(total: number, claims: readonly Claim[], heir?: number): number[] {
  const sizes = claims.map(() => 1);
  const giveWhile = (wants: (claim: Claim, at: number) => boolean): void => {
    for (let left = total - sum(sizes); left > 0; left--) {
      let poorest = -1;
      for (const [at, claim] of claims.entries())
        if (wants(claim, at) && (poorest < 0 || sizes[at] / claim.weight < sizes[poorest] / claims[poorest].weight))
          poorest = at;
      if (poorest < 0) return;
      sizes[poorest]++;
    }
  };
  giveWhile(({ least }, at) => sizes[at] < least);
  giveWhile(({ wanted }, at) => sizes[at] < wanted);
  giveWhile(({ usable = 0 }, at) => sizes[at] < usable);
  giveWhile((_, at) => heir === undefined || at === heir);
  return sizes;
}

const isStack = <S>(arrangement: Arrangement<S>): arrangement is readonly Pane<S>[] => Array.isArray(arrangement);

const partsOf = <S>(split: Exclude<Arrangement<S>, readonly Pane<S>[]>): readonly Arrangement<S>[] =>
  'beside' in split ? split.beside : split.above;

const panesOf = <S>(arrangement: Arrangement<S>): readonly Pane<S>[] =>
  isStack(arrangement) ? arrangement : partsOf(arrangement).flatMap(panesOf);

/** The arrangement with only the panes that have a need. */
function pruned<S>(arrangement: Arrangement<S>, needs: Needs<S>): Arrangement<S> {
  if (isStack(arrangement)) return arrangement.filter((pane) => needs.has(pane));
  const parts = partsOf(arrangement)
    .map((part) => pruned(part, needs))
    .filter((part) => panesOf(part).length > 0);
  if (parts.length <= 1) return parts[0] ?? [];
  if ('beside' in arrangement) return { beside: parts };
  return parts.every(isStack) ? parts.flat() : { above: parts };
}

/** The claim of parts that follow each other along the direction that is being divided. */
const inSeries = (claims: readonly Claim[], gap: number): Claim => ({
  least: withGaps(
    claims.map(({ least }) => least),
    gap,
  ),
  wanted: withGaps(
    claims.map(({ wanted }) => wanted),
    gap,
  ),
  weight: sum(claims.map(({ weight }) => weight)),
});

const inParallel = (claims: readonly Claim[]): Claim => ({
  least: Math.max(...claims.map(({ least }) => least)),
  wanted: Math.max(...claims.map(({ wanted }) => wanted)),
  weight: Math.max(...claims.map(({ weight }) => weight)),
});

function widthClaim<S>(arrangement: Arrangement<S>, needs: Needs<S>): Claim {
  if (isStack(arrangement))
    return inParallel(
      arrangement.map((pane) => {
        const { width, leastWidth = LEAST_WIDTH, weight } = needs.get(pane) as Need;
        return { least: leastWidth, wanted: Math.max(width, leastWidth), weight };
      }),
    );
  const claims = partsOf(arrangement).map((part) => widthClaim(part, needs));
  return 'beside' in arrangement ? inSeries(claims, BETWEEN_BOXES) : inParallel(claims);
}

/** Places the panes of an arrangement. Without a `state`, it goes by their needs alone, and not by the step or the focus. */
class Placer<S extends UiState> {
  constructor(
    private readonly needs: Needs<S>,
    private readonly state?: S,
  ) {}

  place(arrangement: Arrangement<S>, box: Box): Stack<S>[] {
    if (isStack(arrangement)) return [this.stack(arrangement, box)];
    if ('beside' in arrangement) {
      let { column } = box;
      return this.widthsOf(arrangement.beside, box.width).flatMap((width, at) => {
        const part = { ...box, column, width };
        column += width + BETWEEN_BOXES;
        return this.place(arrangement.beside[at], part);
      });
    }
    const boxes = this.rowsOf(arrangement.above, box, BETWEEN_BOXES);
    return arrangement.above.flatMap((part, at) => this.place(part, boxes[at]));
  }

  private need(pane: Pane<S>): Need {
    return this.needs.get(pane) as Need;
  }

  private widthsOf(parts: readonly Arrangement<S>[], width: number): number[] {
    const claims = parts.map((part) => widthClaim(part, this.needs));
    return divide(width - BETWEEN_BOXES * (parts.length - 1), claims);
  }

  private stack(all: readonly Pane<S>[], box: Box): Stack<S> {
    const panes = [...all];
    const importance = (pane: Pane<S>): number => (pane === this.state?.focus ? Infinity : this.need(pane).weight);
    // The first pane of a stack has one row more, to stay usable among many.
    while (panes.length > 1 && this.heightClaim(panes, box.width).least >= box.height) {
      const least = Math.min(...panes.map(importance));
      panes.splice(
        panes.findLastIndex((pane) => importance(pane) === least),
        1,
      );
    }
    const parts = panes.map((pane) => [pane]);
    return this.rowsOf(parts, box, BETWEEN_PANES).map((area, at) => ({ pane: panes[at], area }));
  }

  /** Combines a measure of each pane's height into that of an arrangement. */
  private height(arrangement: Arrangement<S>, width: number, of: (pane: Pane<S>, width: number) => Claim): Claim {
    if (isStack(arrangement))
      return inSeries(
        arrangement.map((pane) => of(pane, width)),
        BETWEEN_PANES,
      );
    if ('above' in arrangement)
      return inSeries(
        arrangement.above.map((part) => this.height(part, width, of)),
        BETWEEN_BOXES,
      );
    const widths = this.widthsOf(arrangement.beside, width);
    const claims = arrangement.beside.map((part, at) => this.height(part, widths[at], of));
    const all = inParallel(claims);
    // A long list of edges must not claim its rows with the weight of the changes beside it.
    const wanted = Math.max(...claims.map(({ wanted, weight }) => Math.ceil((wanted * weight) / all.weight)));
    return { ...all, wanted, usable: all.wanted };
  }

  private heightClaim(arrangement: Arrangement<S>, allWidth: number): Claim {
    const { state } = this;
    return this.height(arrangement, allWidth, (pane, width) => {
      const { weight, focusedWeight = weight } = this.need(pane);
      const wanted = Math.max(1, this.wantedRows(pane, width));
      return { least: Math.min(wanted, LEAST_ROWS), wanted, weight: pane === state?.focus ? focusedWeight : weight };
    });
  }

  /** The main pane keeps the rows of its need. The others get what they fill, with some slack for the next step. */
  private wantedRows(pane: Pane<S>, width: number): number {
    const { rows, isIdle, showsChanges } = this.need(pane);
    if (!this.state || !pane.rowsAt || pane === this.state.view.panes[0]) return rows;
    const filled = this.rowsNow(pane, width, Math.min(rows, this.state.size.rows));
    const grain = isIdle ? 1 : showsChanges ? GRAIN.changes : GRAIN.other;
    return Math.min(rows, Math.ceil(filled / grain) * grain);
  }

  private rowsNow(pane: Pane<S>, width: number, most: number): number {
    const { state } = this;
    return Math.max(1, Math.min(most, (state && pane.rowsAt?.(state, width, most)) ?? this.need(pane).rows));
  }

  /** Divides a box's rows. A part that shows changes then takes the blank rows of the others, if it needs them. */
  private rowsOf(parts: readonly Arrangement<S>[], box: Box, gap: number): Box[] {
    const showsChanges = (part: Arrangement<S>): boolean =>
      panesOf(part).some((pane) => this.need(pane).showsChanges && !this.need(pane).isIdle);
    const claims = parts.map((part) => this.heightClaim(part, box.width));
    const heir = Math.max(0, parts.findLastIndex(showsChanges));
    const heights = divide(box.height - gap * (parts.length - 1), claims, heir);
    const filled = (part: Arrangement<S>): number =>
      this.height(part, box.width, (pane, width) => ({
        least: 1,
        wanted: this.rowsNow(pane, width, box.height),
        weight: 1,
      })).wanted;
    for (let at = parts.length - 1; at >= 0 && this.state && parts.length > 1; at--) {
      let missing = showsChanges(parts[at]) ? filled(parts[at]) - heights[at] : 0;
      for (let other = 0; other < parts.length && missing > 0; other++) {
        const taken = other === at ? 0 : Math.max(0, Math.min(missing, heights[other] - filled(parts[other])));
        heights[other] -= taken;
        heights[at] += taken;
        missing -= taken;
      }
    }
    let { row } = box;
    return heights.map((height) => {
      const part = { ...box, row, height };
      row += height + gap;
      return part;
    });
  }
}

/** How much of what the panes need is on screen. A pane's first rows count most, as the others can be scrolled to. */
function scoreOf<S>(stacks: readonly Stack<S>[], needs: Needs<S>, box: Box): number {
  return sum(
    stacks.flat().map(({ pane, area }) => {
      const { width, rows, weight } = needs.get(pane) as Need;
      const across = Math.min(1, area.width / Math.max(1, Math.min(width, box.width)));
      const down = Math.min(1, area.height / Math.max(1, Math.min(rows, box.height)));
      return weight * across * Math.sqrt(down);
    }),
  );
}

/** A later arrangement must be this much better than an earlier one, so that the usual one is kept if it will do. */
const CLEARLY_BETTER = 1.03;

/** Panes that change places are hard to follow, so the arrangement on screen is left only for one this much better. */
const WORTH_A_CHANGE = 1.25;

/** The best of the arrangements that are narrow enough, or else the last. */
export function bestArrangement<S extends UiState>(
  offered: readonly Arrangement<S>[],
  needs: Needs<S>,
  box: Box,
  onScreen?: Arrangement<S>,
): Arrangement<S> {
  const scored = (arrangement: Arrangement<S>): number => {
    const shown = pruned(arrangement, needs);
    return widthClaim(shown, needs).least > box.width ? 0 : scoreOf(new Placer(needs).place(shown, box), needs, box);
  };
  let best = { arrangement: offered[offered.length - 1], score: 0 };
  for (const arrangement of offered) {
    const score = scored(arrangement);
    if (score > best.score * CLEARLY_BETTER) best = { arrangement, score };
  }
  return onScreen && scored(onScreen) * WORTH_A_CHANGE > best.score ? onScreen : best.arrangement;
}

export const placePanes = <S extends UiState>(
  state: S,
  arrangement: Arrangement<S>,
  needs: Needs<S>,
  box: Box,
): Stack<S>[] => new Placer(needs, state).place(pruned(arrangement, needs), box);
