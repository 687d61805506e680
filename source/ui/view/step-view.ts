import type { Id } from '../../ir/ids.js';
import { type Region, regionKey } from '../../ir/regions.js';
import type { Block } from '../../ir/state.js';
import { type Change, type Diff, diffSteps } from '../../queries/diff.js';
import { graphOf } from '../../queries/graph.js';
import { hasRegions, regionsAround } from '../../queries/nesting.js';
import { isFirstDump } from '../../queries/passes.js';
import { ChangePrinter } from '../../text/changes.js';
import { cached } from '../state/cache.js';
import type { Viewpoint } from '../state/viewpoint.js';
import { placeChanges } from './change-places.js';
import { InlineListing } from './inline-listing.js';
import { type Listing, type ListingItem, PlainListing } from './listing.js';
import { NestedListing } from './nested-listing.js';
import { placeNestedChanges } from './nested-places.js';

/** The step that the diff starts from: the mark, the start of the pass, or the step before, if there is one. */
export function diffBase({ timeline, mark, pass, justOpened, step }: Viewpoint): number {
  return mark ?? pass?.from ?? (justOpened || step === 0 || isFirstDump(timeline, step) ? step : step - 1);
}

interface DiffView {
  readonly diff: Diff;
  readonly changeOf: ReadonlyMap<Id, Change>;
  readonly printer: ChangePrinter;
  /** Every line of the function, and no other. */
  readonly plain: Listing;
}

export interface StepView extends DiffView {
  /** What the main pane lists, and its cursor counts. */
  readonly listing: Listing;
  /** How many changes are in each folded region, by its key. */
  readonly foldedChanges: ReadonlyMap<string, number>;
}

const diffViewOf = cached(
  (viewpoint: Viewpoint) => [viewpoint.timeline, viewpoint.step, diffBase(viewpoint)],
  (viewpoint): DiffView => {
    const diff = diffSteps(viewpoint.timeline, diffBase(viewpoint), viewpoint.step);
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
export const changesIn = (foldedChanges: StepView['foldedChanges'], { fold }: ListingItem): number =>
  (fold?.region && foldedChanges.get(regionKey(fold.region))) ?? 0;

/** The lines of the function and the diff at a viewpoint, which all panes draw from. With no changes, nothing is folded. */
export const stepViewOf = cached(
  (viewpoint: Viewpoint) => [diffViewOf(viewpoint), viewpoint.inline && viewpoint.unfolded, viewpoint.folded],
  (viewpoint): StepView => {
    const view = diffViewOf(viewpoint);
    const { diff, changeOf, plain } = view;
    const { folded, inline, unfolded } = viewpoint;
    const isNested = plain instanceof NestedListing;
    const lines = isNested && folded.size > 0 ? new NestedListing(diff.to, folded) : plain;
    const foldedChanges = countFoldedChanges(diff, folded);
    if (!inline || diff.changes.length === 0) return { ...view, foldedChanges, listing: lines };
    const hidesChanges = (item: number): boolean => changesIn(foldedChanges, lines.at(item)) > 0;
    const earlier = (): Listing => {
      const remaining = graphOf(diff.to).regions.map(regionKey);
      return new NestedListing(diff.from, new Set(remaining.filter((key) => folded.has(key))));
    };
    const places = isNested
      ? placeNestedChanges(changeOf, hidesChanges, earlier(), lines)
      : placeChanges(diff, changeOf, lines);
    return { ...view, foldedChanges, listing: new InlineListing(lines, places, unfolded) };
  },
);

/** The listing's item for a change; for something removed that it does not list, the nearest one that remains. */
export function lineOfChange(state: Viewpoint, { id, kind, entity, block }: Change): number {
  const { listing, diff, changeOf } = stepViewOf(state);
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
