import { historyOf } from '../../queries/history.js';
import type { Hit } from '../../queries/hit.js';
import { oneLine, passLabel, roleSpan } from '../../text/describe.js';
import { dim, span, strong } from '../../text/span.js';
import type { Action, Choice } from '../state/ui-state.js';
import { shortCode } from '../view/attributes.js';
import { valueLabel } from '../view/cursor.js';
import { pushBackStack } from './back-stack.js';
import { describeHit, showHit } from './hits.js';
import { showMessage } from './message.js';
import { originChoices } from './origins.js';
import { openPicker } from './picker.js';
import { subjectOfHistory } from './registers.js';

export const showHistory: Action = function* (state, session) {
  const { timeline } = state;
  const id = subjectOfHistory(state);
  if (typeof id === 'string') return showMessage(state, id);
  yield* session.read(timeline);
  const hits = historyOf(timeline, id);
  if (hits.length === 0) return showMessage(state, `${valueLabel(state, id)} has no history`);
  const digits = String(timeline.length).length;
  const { sigil } = timeline.stateAt(state.step).traits;
  const choiceOf = (hit: Hit): Choice => ({
    names: [],
    lines: (width) => [
      [
        dim(`step ${String(hit.step).padEnd(digits)}  `),
        roleSpan(hit),
        span(hit.pass ? ' by ' : ' '),
        strong(passLabel(hit.pass)),
        span(hit.note ? `; ${hit.note}` : ''),
      ],
      shortCode(`  ${oneLine(hit.text)}`, sigil, width, state.look),
    ],
    choose: (chosen) => showMessage(showHit(pushBackStack(chosen), hit, id), describeHit(hit)),
  });
  const choices: Choice[] = [];
  let selected = 0;
  for (const hit of hits) {
    if (hit.step <= state.step) selected = choices.length;
    choices.push(choiceOf(hit), ...(yield* originChoices(timeline, hit, session)));
  }
  return openPicker(state, `History of ${valueLabel(state, id)}`, choices, { selected, rowsPerChoice: 2 });
};
