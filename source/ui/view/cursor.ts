import { hasRole, idOf, type Part, Role } from '../../ir/body.js';
import { type Id, SIGNATURE_ID } from '../../ir/ids.js';
import { spell } from '../../ir/print.js';
import { nameOf } from '../../ir/state.js';
import { isRegister, type Register } from '../../ir/syntax.js';
import { partsWithRegisters } from '../../queries/registers.js';
import { isFollowable } from '../../text/code.js';
import type { Viewpoint } from '../state/viewpoint.js';
import { type ListingItem, valueOfItem } from './listing.js';
import { stepViewOf } from './step-view.js';

export const cursorItem = (state: Viewpoint): ListingItem => stepViewOf(state).listing.at(state.cursor.item);

/** The operands, links and physical registers of the cursor's line. */
export const operandsAtCursor = (state: Viewpoint): (Part | Register)[] =>
  partsWithRegisters(cursorItem(state).body, stepViewOf(state).listing.state).filter(isFollowable);

/** A removed line has no place in the function, so no register flows to or from it. */
export const isOnRemovedLine = (state: Viewpoint): boolean => cursorItem(state).before?.kind === 'removed';

/** The selected physical register; with nothing selected, the first that the line writes, if it defines no value. */
export function registerUnderCursor(state: Viewpoint): Register | undefined {
  if (isOnRemovedLine(state)) return undefined;
  const operands = operandsAtCursor(state);
  if (state.operand !== undefined) return [operands[state.operand]].find(isRegister);
  const item = cursorItem(state);
  if (hasRole(item.body, Role.Definition) || valueUnderCursor(state) !== item.id) return undefined;
  return operands.filter(isRegister).find(({ access }) => access === 'write');
}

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
