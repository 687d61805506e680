import type { Id } from '../../ir/ids.js';
import type { Register } from '../../ir/syntax.js';
import { OVERLAP_CAVEAT, RegisterFlow, type RegisterSite } from '../../queries/registers.js';
import type { UiState } from '../state/ui-state.js';
import { cursorItem, isOnRemovedLine, registerUnderCursor, valueUnderCursor } from '../view/cursor.js';
import { stepViewOf } from '../view/step-view.js';
import { pushBackStack } from './back-stack.js';
import { showMessage } from './message.js';
import { pinToId } from './pin.js';
import { pickSite, selectRegister } from './sites.js';

const reachingCursor = (state: UiState, { text }: Register): RegisterSite[] =>
  new RegisterFlow(stepViewOf(state).listing.state, text).reaching(cursorItem(state));

/** Goes to the definition that reaches a register on the cursor's line, or lists them if there are several. */
export function toRegisterDefinition(state: UiState, register: Register): UiState {
  const { text, access } = register;
  if (isOnRemovedLine(state)) return showMessage(state, `this line is removed; go back in time to follow ${text}`);
  if (access === 'mention') return showMessage(state, `this line names ${text}, but reads no earlier value of it`);
  const sites = access === 'write' ? [cursorItem(state)] : reachingCursor(state, register);
  if (sites.length === 0) return showMessage(state, `no definition of ${text} reaches this line; ${OVERLAP_CAVEAT}`);
  if (sites.length > 1) return pickSite(state, `Definitions of ${text} (${OVERLAP_CAVEAT})`, sites, text);
  const [{ id, note }]: RegisterSite[] = sites;
  if (access !== 'read' && id === cursorItem(state).id)
    return showMessage(state, `${text} is defined here; u lists its users`);
  const what =
    note === undefined ? `${text} is defined here` : `${text}: ${note === 'live-in' ? 'live-in' : `this ${note}`}`;
  return showMessage(selectRegister(pinToId(pushBackStack(state), id), text), `${what}; ${OVERLAP_CAVEAT}`);
}

/** What `H` is about: a value, or the one line that defines the selected register. Otherwise, why there is none. */
export function subjectOfHistory(state: UiState): Id | string {
  const register = registerUnderCursor(state);
  if (!register) return valueUnderCursor(state);
  if (register.access === 'write' || register.access === 'mention') return cursorItem(state).id;
  const sites = reachingCursor(state, register).filter(({ note }) => note !== 'may clobber it');
  if (sites.length === 1) return sites[0].id;
  return sites.length === 0
    ? `no definition of ${register.text} reaches this line; ${OVERLAP_CAVEAT}`
    : `${sites.length} definitions of ${register.text} reach this line; Enter lists them`;
}
