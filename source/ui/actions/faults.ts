import type { Checker } from '../../queries/check.js';
import { blame } from '../../queries/passes.js';
import { dim, span } from '../../text/span.js';
import { describeUnchecked } from '../../text/unchecked.js';
import type { Session } from '../state/session.js';
import type { Action, UiState } from '../state/ui-state.js';
import { showMessage, showNotFound } from './message.js';
import { focusMain } from './panes.js';
import { pinToId } from './pin.js';
import { goTo } from './time.js';

const remarkOn = ({ unchecked }: Checker): string =>
  unchecked.size > 0 ? `; ${describeUnchecked([...unchecked.values()])}` : '';

export const nextFault: Action = function* (state, session) {
  const { timeline } = state;
  yield* session.checkAll(timeline);
  const checker = session.checker(timeline);
  const { faults } = checker;
  if (faults.length === 0) return showNotFound(state, `check finds no fault in this function${remarkOn(checker)}`);
  const index =
    state.fault === undefined
      ? Math.max(
          0,
          faults.findIndex(({ step }) => step > state.step),
        )
      : (state.fault + 1) % faults.length;
  return goToFault(state, session, index);
};

export function goToFault(state: UiState, session: Session, index: number): UiState {
  const checker = session.checker(state.timeline);
  const { faults } = checker;
  const { step, pass, message, line, resolvedAt } = faults[index];
  const outcome = resolvedAt === null ? 'never mended' : `mended at step ${resolvedAt}`;
  const report = [
    span(`fault ${index + 1}/${faults.length}`, 'fault'),
    span(` ${pass ? 'by ' : ''}${blame(pass)}: ${message}`),
    dim(` (${outcome})${remarkOn(checker)}`),
  ];
  return showMessage({ ...focusMain(pinToId(goTo(state, step), line)), fault: index }, report);
}
