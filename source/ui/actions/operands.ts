import { idOf } from '../../ir/body.js';
import type { Id } from '../../ir/ids.js';
import { spell } from '../../ir/print.js';
import { isRegister } from '../../ir/syntax.js';
import { linkedFunction } from '../../queries/origins/inlined.js';
import { definitionsOf } from '../../queries/uses.js';
import type { Job } from '../state/job.js';
import type { Session } from '../state/session.js';
import type { Action, UiState } from '../state/ui-state.js';
import { codeList } from '../view/code-list.js';
import { operandsAtCursor } from '../view/cursor.js';
import { stepViewOf } from '../view/step-view.js';
import { pushBackStack } from './back-stack.js';
import { openFunction } from './functions.js';
import { showMessage } from './message.js';
import { focusMain, refit } from './panes.js';
import { pinToId, pinToItem } from './pin.js';
import { toRegisterDefinition } from './registers.js';
import { pickSite } from './sites.js';

/** Cycles through the operands of the cursor's line, with no selection between the last and the first. */
export const selectOperand =
  (direction: 1 | -1): Action =>
  (state) => {
    const { length } = operandsAtCursor(state);
    if (length === 0) return showMessage(state, 'this line has no operand to select');
    const operand = ((state.operand ?? length) + direction + length + 1) % (length + 1);
    const there = pinToItem(focusMain(state), state.cursor.item);
    const row = codeList(state)
      .rows(state.cursor.item)
      .findIndex((line) => line.some((each) => each.operand === operand));
    return refit({
      ...there,
      cursor: { item: state.cursor.item, row: Math.max(0, row) },
      operand: operand === length ? undefined : operand,
    });
  };

function toDefinition(state: UiState, id: Id): UiState {
  const shown = stepViewOf(state).listing.state;
  const sites = definitionsOf(state.timeline, shown, id);
  if (sites.length === 0)
    return showMessage(state, `${spell(shown, id)} is not defined at this step; H shows its history`);
  return sites.length === 1
    ? pinToId(pushBackStack(state), sites[0].id, id)
    : pickSite(state, `Definitions of ${spell(shown, id)}`, sites, id);
}

function* toFunction(state: UiState, name: string, session: Session): Job<UiState> {
  const { timeline } = state;
  const source = linkedFunction(session.trace.functions, name, timeline.source);
  if (!source)
    return showMessage(state, `${name} is not a function of this trace${session.trace.scanned ? '' : ', so far'}`);
  if (source === timeline.source) return pinToItem(pushBackStack(state), 0);
  const sequence = session.trace.compiler?.logsApart ? undefined : timeline.passAt(state.step)?.sequence;
  return yield* openFunction(pushBackStack(state), source, session, sequence);
}

/** Goes to the selected operand. With none selected: to the callee, if the trace has it, else to the first operand. */
export function followOperand(state: UiState, session: Session): UiState | Job<UiState> {
  const parts = operandsAtCursor(state);
  const isKnown = (name: string): boolean => session.trace.functions.some((source) => source.name === name);
  const callee = parts.find((part) => typeof part === 'object' && part.kind === 'link' && isKnown(part.target));
  const part =
    state.operand === undefined
      ? (callee ??
        parts.find((each) => typeof each === 'number') ??
        parts.find((each) => isRegister(each) && each.access === 'read') ??
        parts[0])
      : parts[state.operand];
  if (typeof part === 'number') return toDefinition(state, idOf(part));
  if (isRegister(part)) return toRegisterDefinition(state, part);
  if (typeof part === 'object' && part.kind === 'link') return toFunction(state, part.target, session);
  return showMessage(state, 'this line has no operand to follow');
}
