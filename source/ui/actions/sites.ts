import type { Id } from '../../ir/ids.js';
import { isRegister, type Register } from '../../ir/syntax.js';
import { resultsOf } from '../../ir/values.js';
import { describeBlock } from '../../queries/nesting.js';
import { OVERLAP_CAVEAT, RegisterFlow, type RegisterSite } from '../../queries/registers.js';
import { usersOf } from '../../queries/uses.js';
import { codeRows } from '../../text/code.js';
import { dim, span } from '../../text/span.js';
import type { Action, Choice, UiState } from '../state/ui-state.js';
import { cursorItem, operandsAtCursor, registerUnderCursor, valueLabel, valueUnderCursor } from '../view/cursor.js';
import { pickerColumn } from '../view/picker.js';
import { stepViewOf } from '../view/step-view.js';
import { pushBackStack } from './back-stack.js';
import { showMessage } from './message.js';
import { focusMain } from './panes.js';
import { openPicker } from './picker.js';
import { pinToId } from './pin.js';

/** The block's label leaves most of the row to the instruction. */
const LABEL_SHARE = 0.3;

/** Selects a physical register where the cursor's line defines it, so that `u` goes on with it. */
export function selectRegister(state: UiState, name: string): UiState {
  const at = operandsAtCursor(state).findIndex(
    (part) => isRegister(part) && part.text === name && (part.access === 'write' || part.access === 'live-in'),
  );
  return at < 0 ? state : { ...state, operand: at };
}

/** Opens a picker of lines of the function. They may be the definitions of a `subject`: a value or a physical register. */
export function pickSite(
  state: UiState,
  title: string,
  sites: readonly RegisterSite[],
  subject?: Id | string,
): UiState {
  const shown = stepViewOf(state).listing.state;
  const blockOf = ({ block }: RegisterSite): string => (block === undefined ? '' : `${describeBlock(shown, block)}:`);
  const column = pickerColumn(state, sites.map(blockOf), LABEL_SHARE);
  const choiceOf = (site: RegisterSite): Choice => ({
    names: [],
    lines: () => [
      [
        ...column([span(blockOf(site), 'label')]),
        ...(site.note ? [dim(`(${site.note}) `)] : []),
        ...codeRows(site.body, stepViewOf(state).listing.state, { highlight: true }).flat(),
      ],
    ],
    choose: (chosen) => {
      const there = focusMain(pushBackStack(chosen));
      return typeof subject === 'string'
        ? selectRegister(pinToId(there, site.id), subject)
        : pinToId(there, site.id, subject, site.piece);
    },
  });
  return openPicker(state, title, sites.map(choiceOf));
}

/** The users of what a line writes to a register; or, where it reads it, of the definitions that reach it. */
function showRegisterUsers(state: UiState, { text, access }: Register): UiState {
  const flow = new RegisterFlow(stepViewOf(state).listing.state, text);
  const line = cursorItem(state);
  const users = access === 'write' || access === 'live-in' ? flow.reached([line]) : flow.sharing(line);
  return users.length > 0
    ? pickSite(state, `Users of ${text} (${OVERLAP_CAVEAT})`, users)
    : showMessage(state, `nothing reads this ${text}; ${OVERLAP_CAVEAT}`);
}

export const showUsers: Action = (state) => {
  const register = registerUnderCursor(state);
  if (register) return showRegisterUsers(state, register);
  const id = valueUnderCursor(state);
  const { state: shown } = stepViewOf(state).listing;
  const { instruction } = cursorItem(state);
  const results = instruction && state.operand === undefined && shown.traits.ssa ? resultsOf(instruction) : [];
  // With none of them selected, a line stands for all of its results.
  const values =
    results.length > 1 && (id === results[0] || usersOf(shown, id).length === 0) && results.includes(id)
      ? results
      : [id];
  const users = [...new Map(values.flatMap((value) => usersOf(shown, value)).map((site) => [site.id, site])).values()];
  const label = values.length > 1 ? "this line's results" : valueLabel(state, id);
  return users.length > 0
    ? pickSite(state, `Users of ${label}`, users)
    : showMessage(state, `${label} ${values.length > 1 ? 'have' : 'has'} no users at this step`);
};
