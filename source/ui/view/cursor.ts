import { idOf, type Part } from '../../ir/body.js';
import { type Id, SIGNATURE_ID } from '../../ir/ids.js';
import { spell } from '../../ir/print.js';
import { nameOf } from '../../ir/state.js';
import { isFollowable } from '../../text/code.js';
import type { Viewpoint } from '../state/viewpoint.js';
import { type ListingItem, valueOfItem } from './listing.js';
import { stepViewOf } from './step-view.js';

const cursorItem = (state: Viewpoint): ListingItem => stepViewOf(state).listing.at(state.cursor.item);

/** The operands and links of the cursor's line. */
export const operandsAtCursor = (state: Viewpoint): Part[] => cursorItem(state).body.parts.filter(isFollowable);

/** The selected operand; else the value that is being tracked; else that of the cursor's line. */
export function valueUnderCursor(state: Viewpoint): Id {
  const selected = state.operand === undefined ? undefined : operandsAtCursor(state)[state.operand];
  return typeof selected === 'number' ? idOf(selected) : (state.trackedValue ?? valueOfItem(cursorItem(state)));
}

/** What to call a value at this step. */
export function valueLabel(state: Viewpoint, id: Id): string {
  const shown = stepViewOf(state).listing.state;
  if (id === SIGNATURE_ID) return 'the signature';
  if (shown.blocks.has(id)) return `block ${nameOf(shown, id)}`;
  return nameOf(shown, id) === undefined ? 'this instruction' : spell(shown, id);
}
