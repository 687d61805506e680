/** What all panes draw from at a viewpoint: the function's listing, the diff, and the function's size. */

import { aliasesOf, printAlias } from '../../ir/aliases.js';
import { LINE_BREAK } from '../../ir/body.js';
import { chainOf } from '../../ir/location.js';
import type { Id } from '../../ir/names.js';
import { namingOf } from '../../ir/print.js';
import { type Region, regionKey } from '../../ir/regions.js';
import type { Block, State } from '../../ir/state.js';
import { type Change, type Diff, diffSteps } from '../../queries/diff.js';
import { graphOf } from '../../queries/graph.js';
import { withMerges } from '../../queries/merges.js';
import { hasRegions, regionsAround } from '../../queries/nesting.js';
import { isFirstDump } from '../../queries/passes.js';
import { ChangePrinter } from '../../text/changes.js';
import { outlineHeight } from '../../text/edges.js';
import type { SourceFiles } from '../../trace/source-files.js';
import { widthWithoutNoise } from '../shared/noise.js';
import { cached } from '../shared/view.js';
import { InlineListing, placeChanges, placeNestedChanges } from './inline-listing.js';
import { type Listing, type ListingItem, levelOf, NestedListing, PlainListing } from './listing.js';
import { sideBySideListing } from './side-by-side-listing.js';
import type { Extent, SingleState, Viewpoint } from './state.js';

/** The step that the diff starts from: the mark, the start of the pass, or the step before, if there is one. */
export function diffBase({ timeline, mark, pass, justOpened, step }: Viewpoint): number {
  return mark ?? pass?.from ?? (justOpened || step === 0 || isFirstDump(timeline, step) ? step : step - 1);
}

interface DiffContents {
  readonly diff: Diff;
  readonly changeOf: ReadonlyMap<Id, Change>;
  readonly printer: ChangePrinter;
  /** Every line of the function, and no other. */
  readonly plain: Listing;
}

export interface Contents extends DiffContents {
  /** What the main pane lists, and its cursor counts. */
  readonly listing: Listing;
  /** How many changes are in each folded region, by its key. */
  readonly foldedChanges: ReadonlyMap<string, number>;
}

const diffContentsOf = cached(
  (viewpoint: Viewpoint) => [viewpoint.timeline, viewpoint.step, diffBase(viewpoint)],
  (viewpoint): DiffContents => {
    const diff = withMerges(diffSteps(viewpoint.timeline, diffBase(viewpoint), viewpoint.step));
    return {
      diff,
      changeOf: new Map(diff.changes.map((change) => [change.id, change])),
      printer: new ChangePrinter(diff, true),
      plain: hasRegions(diff.to) ? new NestedListing(diff.to) : new PlainListing(viewpoint.timeline, diff.to),
    };
  },
);

/** The regions around the line of a change; for one that went with its block, those that were around it. */
export const regionsOfChange = ({ from, to }: Diff, { block }: Change): Region[] =>
  block === undefined ? [] : regionsAround(to.blocks.has(block) ? to : from, block);

function countFoldedChanges(diff: Diff, folded: ReadonlySet<string>): Map<string, number> {
  const counts = new Map<string, number>();
  for (const change of folded.size > 0 ? diff.changes : [])
    for (const key of regionsOfChange(diff, change).map(regionKey))
      if (folded.has(key)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** How many changes an item hides. Only a folded region hides any. */
export const changesIn = (foldedChanges: Contents['foldedChanges'], { fold }: ListingItem): number =>
  (fold?.region && foldedChanges.get(regionKey(fold.region))) ?? 0;

/** The listing and the diff at a viewpoint. If the diff is empty, no unchanged lines are folded. */
export const contentsOf = cached(
  (viewpoint: Viewpoint) => [
    diffContentsOf(viewpoint),
    viewpoint.inline && viewpoint.unfolded,
    viewpoint.folded,
    viewpoint.sideBySide,
  ],
  (viewpoint): Contents => {
    const contents = diffContentsOf(viewpoint);
    const { diff, changeOf, plain } = contents;
    const { folded, inline, unfolded } = viewpoint;
    const isNested = plain instanceof NestedListing;
    const lines = isNested && folded.size > 0 ? new NestedListing(diff.to, folded) : plain;
    const foldedChanges = countFoldedChanges(diff, folded);
    if (viewpoint.sideBySide)
      return { ...contents, foldedChanges, listing: sideBySideListing(viewpoint, diff, changeOf, lines) };
    if (!inline || diff.changes.length === 0) return { ...contents, foldedChanges, listing: lines };
    const hidesChanges = (item: number): boolean => changesIn(foldedChanges, lines.at(item)) > 0;
    const earlier = (): Listing => {
      const remaining = graphOf(diff.to).regions.map(regionKey);
      return new NestedListing(diff.from, new Set(remaining.filter((key) => folded.has(key))));
    };
    const places = isNested
      ? placeNestedChanges(changeOf, hidesChanges, earlier(), lines)
      : placeChanges(diff, changeOf, lines);
    return { ...contents, foldedChanges, listing: new InlineListing(lines, places, unfolded) };
  },
);

/** The function at the viewpoint's step. */
export const shownState = (viewpoint: Viewpoint): State => contentsOf(viewpoint).listing.state;

/** The listing's item for a change; for something removed that it does not list, the nearest one that remains. */
export function lineOfChange(state: Viewpoint, { id, kind, entity, block }: Change): number {
  const { listing, diff, changeOf } = contentsOf(state);
  const listed = listing.find(id);
  if (listed !== undefined || kind !== 'removed' || block === undefined) return listed ?? 0;
  if (!diff.to.blocks.has(block)) {
    for (const { parent } of regionsAround(diff.from, block)) {
      const holder = changeOf.get(parent as Id);
      if (!holder) return listing.find(parent as Id) ?? 0;
      if (diff.to.blocks.has(holder.block as Id)) return lineOfChange(state, holder);
    }
    const before = diff.from.order
      .slice(0, diff.from.order.indexOf(block))
      .findLast((each) => diff.to.blocks.has(each));
    return before === undefined ? 0 : listing.lastOf(diff.to.order.indexOf(before));
  }
  const [old, current] = [diff.from, diff.to].map(({ blocks }) => (blocks.get(block) as Block).instructions);
  const index = entity === 'instruction' ? old.findIndex((each) => each.id === id) : 0;
  return listing.find(current[Math.min(index, current.length - 1)]?.id ?? block) ?? 0;
}

/** Lines measured at each step: about a screenful, so that it costs less than drawing, whatever the function's size. */
const SAMPLED_LINES = 60;
/** A few very long lines, such as calls, should not take the room of the other column. */
const SHARE_THAT_FITS = 0.95;
/** Sizes are rounded up to these multiples, so that a function that grows slowly seldom moves a border. */
const GRAIN: Extent = { width: 12, lines: 8, blocks: 4, aliases: 2, sourceLines: 1, sourceWidth: 8 };
const INDENT_WIDTH = 2;
/** What a wrapped row holds in the narrowest column. */
const WRAPPED_WIDTH = 32;

/** The signature is left out: it is often far longer than the rest, and the header has it too. */
function sampleOf(listing: Listing): ListingItem[] {
  const count = Math.min(SAMPLED_LINES, listing.length - 1);
  return Array.from({ length: count }, (_, index) =>
    listing.at(1 + Math.floor((index * (listing.length - 1)) / count)),
  );
}

const widthOfMost = (widths: number[]): number =>
  widths.sort((a, b) => a - b)[Math.floor(widths.length * SHARE_THAT_FITS)] ?? 0;

function typicalWidth(listing: Listing, sample: readonly ListingItem[]): number {
  const naming = namingOf(listing.state);
  return widthOfMost(
    sample.map(
      (item) => INDENT_WIDTH * Math.max(1, levelOf(item)) + widthWithoutNoise(item.body, listing.state, naming),
    ),
  );
}

/** The rows of a listing, of which an instruction of RTL takes several. */
function typicalHeight(listing: Listing, sample: readonly ListingItem[]): number {
  const breaks = sample.flatMap(({ body }) => body.parts.filter((part) => part === LINE_BREAK)).length;
  return listing.length * (1 + breaks / Math.max(1, sample.length));
}

/** The function's first line and its closing brace, with a line beyond each. */
const SOURCE_CONTEXT = 4;

/** The size of the source that these lines come from, in the function's own file. */
function sourceExtent(items: readonly ListingItem[], files: SourceFiles): { lines: number; width: number } {
  const places = items.flatMap(({ body }) => chainOf(body.location).slice(-1)).filter(({ line }) => line > 0);
  const lines = places.length > 0 ? files.of(places[0]).lines : [];
  const numbers = places.filter(({ file }) => file === places[0].file).map(({ line }) => line);
  if (lines.length === 0) return { lines: 0, width: 0 };
  return {
    lines: Math.min(lines.length, Math.max(...numbers) - Math.min(...numbers) + 1 + SOURCE_CONTEXT),
    width: String(lines.length).length + widthOfMost(numbers.map((line) => lines[line - 1]?.length ?? 0)),
  };
}

const aliasRowCount = (state: State): number =>
  aliasesOf(state).reduce((sum, definition) => sum + Math.ceil(printAlias(definition).length / WRAPPED_WIDTH), 0);

/** The viewpoint's extent, widened to hold the function at its step. */
export function grownExtent(viewpoint: SingleState): Extent {
  const { plain, diff } = contentsOf(viewpoint);
  const grown = (what: keyof Extent, size: number): number =>
    Math.max(viewpoint.extent[what], Math.ceil(size / GRAIN[what]) * GRAIN[what]);
  const isOneBlock = [diff.from, diff.to].every((state) => outlineHeight(state) <= 1);
  const sample = sampleOf(plain);
  const source = sourceExtent(sample, viewpoint.sources);
  return {
    sourceLines: grown('sourceLines', source.lines),
    sourceWidth: grown('sourceWidth', source.width),
    width: grown('width', typicalWidth(plain, sample)),
    lines: grown('lines', typicalHeight(plain, sample)),
    blocks: grown('blocks', isOneBlock ? 0 : outlineHeight(plain.state)),
    aliases: grown('aliases', aliasRowCount(plain.state)),
  };
}
