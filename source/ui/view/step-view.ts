import type { Id } from '../../ir/ids.js';
import type { Block } from '../../ir/state.js';
import { type Change, type Diff, diffSteps } from '../../queries/diff.js';
import { isFirstDump } from '../../queries/passes.js';
import { cached } from '../state/cache.js';
import type { Viewpoint } from '../state/viewpoint.js';
import { Listing } from './listing.js';

/** The step that the diff starts from: the mark, the start of the pass, or the step before, if there is one. */
export function diffBase({ timeline, mark, pass, justOpened, step }: Viewpoint): number {
  return mark ?? pass?.from ?? (justOpened || step === 0 || isFirstDump(timeline, step) ? step : step - 1);
}

export interface StepView {
  readonly diff: Diff;
  readonly listing: Listing;
  readonly changeOf: ReadonlyMap<Id, Change>;
}

/** The lines of the function and the diff at a viewpoint, which all panes draw from. */
export const stepViewOf = cached(
  (viewpoint: Viewpoint) => [viewpoint.timeline, viewpoint.step, diffBase(viewpoint)],
  (viewpoint): StepView => {
    const diff = diffSteps(viewpoint.timeline, diffBase(viewpoint), viewpoint.step);
    return {
      diff,
      listing: new Listing(viewpoint.timeline, diff.to),
      changeOf: new Map(diff.changes.map((change) => [change.id, change])),
    };
  },
);

/** The listing's item for a change; for something removed, the nearest one that remains. */
export function lineOfChange(state: Viewpoint, { id, kind, entity, block }: Change): number {
  const { listing, diff } = stepViewOf(state);
  if (kind !== 'removed' || block === undefined) return listing.find(id) ?? 0;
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
