import type { Id } from '../../ir/ids.js';
import type { Block } from '../../ir/state.js';
import { type Change, type Diff, diffSteps } from '../../queries/diff.js';
import { isFirstDump } from '../../queries/passes.js';
import { ChangePrinter } from '../../text/changes.js';
import { cached } from '../state/cache.js';
import type { Viewpoint } from '../state/viewpoint.js';
import { placeChanges } from './change-places.js';
import { InlineListing } from './inline-listing.js';
import { type Listing, PlainListing } from './listing.js';

/** The step that the diff starts from: the mark, the start of the pass, or the step before, if there is one. */
export function diffBase({ timeline, mark, pass, justOpened, step }: Viewpoint): number {
  return mark ?? pass?.from ?? (justOpened || step === 0 || isFirstDump(timeline, step) ? step : step - 1);
}

interface DiffView {
  readonly diff: Diff;
  readonly changeOf: ReadonlyMap<Id, Change>;
  readonly printer: ChangePrinter;
  /** Every line of the function, and no other. */
  readonly plain: PlainListing;
}

export interface StepView extends DiffView {
  /** What the main pane lists, and its cursor counts. */
  readonly listing: Listing;
}

const diffViewOf = cached(
  (viewpoint: Viewpoint) => [viewpoint.timeline, viewpoint.step, diffBase(viewpoint)],
  (viewpoint): DiffView => {
    const diff = diffSteps(viewpoint.timeline, diffBase(viewpoint), viewpoint.step);
    return {
      diff,
      changeOf: new Map(diff.changes.map((change) => [change.id, change])),
      printer: new ChangePrinter(diff, true),
      plain: new PlainListing(viewpoint.timeline, diff.to),
    };
  },
);

/** The lines of the function and the diff at a viewpoint, which all panes draw from. With no changes, nothing is folded. */
export const stepViewOf = cached(
  (viewpoint: Viewpoint) => [diffViewOf(viewpoint), viewpoint.inline && viewpoint.unfolded],
  (viewpoint): StepView => {
    const view = diffViewOf(viewpoint);
    const { diff, changeOf, plain } = view;
    if (!viewpoint.inline || diff.changes.length === 0) return { ...view, listing: plain };
    return { ...view, listing: new InlineListing(plain, placeChanges(diff, changeOf, plain), viewpoint.unfolded) };
  },
);

/** The listing's item for a change; for something removed that it does not list, the nearest one that remains. */
export function lineOfChange(state: Viewpoint, { id, kind, entity, block }: Change): number {
  const { listing, diff } = stepViewOf(state);
  if (kind !== 'removed' || state.inline || block === undefined) return listing.find(id) ?? 0;
  if (!diff.to.blocks.has(block)) {
    const before = diff.from.order
      .slice(0, diff.from.order.indexOf(block))
      .findLast((each) => diff.to.blocks.has(each));
    return before === undefined ? 0 : listing.lastOf(diff.to.order.indexOf(before));
  }
  const [old, current] = [diff.from, diff.to].map(({ blocks }) => (blocks.get(block) as Block).instructions);
  const index = entity === 'instruction' ? old.findIndex((each) => each.id === id) : 0;
  return (listing.find(block) as number) + Math.min(index + 1, current.length);
}
