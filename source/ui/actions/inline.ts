import type { Action } from '../state/ui-state.js';
import { stepViewOf } from '../view/step-view.js';
import { showMessage } from './message.js';
import { refit } from './panes.js';
import { withInline } from './relist.js';

export const toggleInline: Action = (state) => {
  const next = refit(withInline(state, !state.inline));
  if (!next.inline) return showMessage(next, 'showing the function alone');
  const hasChanges = stepViewOf(next).diff.changes.length > 0;
  return showMessage(
    next,
    hasChanges
      ? 'showing old lines in place; Enter opens a fold'
      : 'old lines will be shown in place; there are no changes here',
  );
};

/** Guards an action on the value under the cursor: a fold has none. */
export const onValue =
  (action: Action): Action =>
  (state, session, count) =>
    state.trackedValue === undefined && stepViewOf(state).listing.at(state.cursor.item).fold
      ? showMessage(state, 'the cursor is on folded lines; Enter opens them')
      : action(state, session, count);
