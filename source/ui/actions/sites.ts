import type { Id } from '../../ir/ids.js';
import { namingOf } from '../../ir/print.js';
import { type Site, usersOf } from '../../queries/uses.js';
import { codeRows } from '../../text/code.js';
import { span } from '../../text/span.js';
import type { Action, Choice, UiState } from '../state/ui-state.js';
import { valueLabel, valueUnderCursor } from '../view/cursor.js';
import { pickerColumn } from '../view/picker.js';
import { stepViewOf } from '../view/step-view.js';
import { pushBackStack } from './back-stack.js';
import { showMessage } from './message.js';
import { focusMain } from './panes.js';
import { openPicker } from './picker.js';
import { pinToId } from './pin.js';

/** The block's label leaves most of the row to the instruction. */
const LABEL_SHARE = 0.3;

/** Opens a picker of lines of the function. */
export function pickSite(state: UiState, title: string, sites: readonly Site[], trackedValue?: Id): UiState {
  const naming = namingOf(stepViewOf(state).listing.state);
  const blockOf = ({ block }: Site): string => (block === undefined ? '' : `${naming(block)}:`);
  const column = pickerColumn(state, sites.map(blockOf), LABEL_SHARE);
  const choiceOf = (site: Site): Choice => ({
    names: [],
    lines: () => [
      [
        ...column([span(blockOf(site), 'label')]),
        ...codeRows(site.body, stepViewOf(state).listing.state, { highlight: true }).flat(),
      ],
    ],
    choose: (chosen) => pinToId(focusMain(pushBackStack(chosen)), site.id, trackedValue),
  });
  return openPicker(state, title, sites.map(choiceOf));
}

export const showUsers: Action = (state) => {
  const id = valueUnderCursor(state);
  const users = usersOf(stepViewOf(state).listing.state, id);
  return users.length > 0
    ? pickSite(state, `Users of ${valueLabel(state, id)}`, users)
    : showMessage(state, `${valueLabel(state, id)} has no users at this step`);
};
