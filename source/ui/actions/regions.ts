import { regionKey } from '../../ir/regions.js';
import { graphOf } from '../../queries/graph.js';
import { regionsAround } from '../../queries/nesting.js';
import type { Action, UiState } from '../state/ui-state.js';
import { cursorItem } from '../view/cursor.js';
import { regionAt } from '../view/nested-listing.js';
import { stepViewOf } from '../view/step-view.js';
import { showMessage } from './message.js';
import { pinToId } from './pin.js';
import { relist } from './relist.js';

const NO_REGIONS = 'no line of this function holds a region';

/** The keys of the regions that instructions hold at this step. */
const keysOfRegions = (state: UiState): string[] =>
  graphOf(stepViewOf(state).diff.to).regions.flatMap((region) =>
    region.parent === undefined ? [] : regionKey(region),
  );

/** Folds or unfolds the region at the cursor, which goes to the line that opens it if its own is folded away. */
export const toggleRegion: Action = (state) => {
  const { diff, plain } = stepViewOf(state);
  const item = cursorItem(state);
  const region = regionAt(diff.to, item);
  if (region?.parent === undefined || plain.find(region.parent) === undefined)
    return showMessage(state, keysOfRegions(state).length > 0 ? 'the cursor is in no region; O folds all' : NO_REGIONS);
  const folded = new Set(state.folded);
  if (folded.delete(regionKey(region))) return relist(state, { folded });
  const there = item.id === region.parent ? state : pinToId(state, region.parent, undefined, region.index);
  return relist(there, { folded: folded.add(regionKey(region)) });
};

/** Unfolds all regions if any is folded, and else folds all, so that `o` then opens one level at a time. */
export const toggleAllRegions: Action = (state) => {
  const keys = keysOfRegions(state);
  if (keys.length === 0) return showMessage(state, NO_REGIONS);
  if (keys.some((key) => state.folded.has(key))) return relist(state, { folded: new Set() });
  const { block } = cursorItem(state);
  const outermost = block === undefined ? undefined : regionsAround(stepViewOf(state).diff.to, block).at(-1);
  const there = outermost?.parent === undefined ? state : pinToId(state, outermost.parent, undefined, outermost.index);
  return relist(there, { folded: new Set(keys) });
};
