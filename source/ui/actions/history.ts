import { historyOf } from '../../queries/history.js';
import type { Hit } from '../../queries/hit.js';
import { oneLine, passLabel, roleSpan } from '../../text/describe.js';
import { dim, span, strong } from '../../text/span.js';
import type { Action, Choice } from '../state/ui-state.js';
import { valueLabel, valueUnderCursor } from '../view/cursor.js';
import { pushBackStack } from './back-stack.js';
import { describeHit, showHit } from './hits.js';
import { showMessage } from './message.js';
import { openPicker } from './picker.js';

export const showHistory: Action = function* (state, session) {
  const { timeline } = state;
  const id = valueUnderCursor(state);
  yield* session.read(timeline);
  const hits = historyOf(timeline, id);
  if (hits.length === 0) return showMessage(state, `${valueLabel(state, id)} has no history`);
  const digits = String(timeline.length).length;
  const choiceOf = (hit: Hit): Choice => ({
    names: [],
    lines: () => [
      [
        dim(`step ${String(hit.step).padEnd(digits)}  `),
        roleSpan(hit),
        span(hit.pass ? ' by ' : ' '),
        strong(passLabel(hit.pass)),
        span(hit.note ? `; ${hit.note}` : ''),
      ],
      [span(`  ${oneLine(hit.text)}`, 'value')],
    ],
    choose: (chosen) => showMessage(showHit(pushBackStack(chosen), hit, id), describeHit(hit)),
  });
  const selected = hits.findLastIndex(({ step }) => step <= state.step);
  return openPicker(state, `History of ${valueLabel(state, id)}`, hits.map(choiceOf), { selected, rowsPerChoice: 2 });
};
