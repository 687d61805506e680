import { describeProblem, type Problem } from '../../ir/problems.js';
import type { FunctionSource } from '../../ir/source.js';
import { dim, span } from '../../text/span.js';
import type { Action, Choice } from '../state/ui-state.js';
import { wrap } from '../view/fit.js';
import { openFunction } from './functions.js';
import { showMessage } from './message.js';
import { openPicker } from './picker.js';
import { goTo } from './time.js';

/** An input up to this size is quick to parse whole for its warnings. A larger one lists those of functions visited. */
const PARSE_ALL_BYTES = 16 * 1024 * 1024;

/** The picker's borders and its cursor. */
const PICKER_MARGIN = 5;

export const showWarnings: Action = function* (state, session) {
  const { trace } = session;
  const isSmall =
    trace.scanned &&
    !trace.compiler?.activity &&
    trace.functions.reduce((sum, { bytes }) => sum + bytes, 0) <= PARSE_ALL_BYTES;
  for (const source of isSmall ? trace.functions : [])
    if (source !== state.timeline.source && source.bytes > 0) yield* session.read(trace.peek(source));
  const choiceOf = (problem: Problem, source: FunctionSource | undefined): Choice => ({
    names: [],
    lines: (width) => wrap([span(describeProblem(problem))], width, state.look),
    *choose(chosen) {
      const target = source ?? (problem.code === 'compiler-crash' ? trace.crashedIn : undefined);
      const there = target && target !== chosen.timeline.source ? yield* openFunction(chosen, target, session) : chosen;
      if (target) yield* session.read(there.timeline);
      const { length } = there.timeline;
      return showMessage(target ? goTo(there, Math.min(problem.place.step ?? length, length)) : there, [
        span(describeProblem(problem), 'changed'),
      ]);
    },
  });
  const choices = [undefined, ...trace.functions].flatMap((source) =>
    trace.problemsOf(source).map((problem) => choiceOf(problem, source)),
  );
  // Each choice has two rows. Lines that fit go in pairs, so that a caret stays under its source line.
  const pairs: string[][] = [];
  const fits = (text: string): boolean => text.length < state.size.columns - PICKER_MARGIN;
  for (const text of trace.messages.map((each) => each.replaceAll('\t', '  '))) {
    const last = pairs.at(-1);
    if (last?.length === 1 && fits(last[0]) && fits(text)) last.push(text);
    else pairs.push([text]);
  }
  const messages = pairs.map(
    (pair): Choice => ({
      names: [],
      lines: (width) => pair.flatMap((text) => wrap([dim(text)], width, state.look)),
      choose: (chosen) => showMessage(chosen, pair.join(' ')),
    }),
  );
  if (choices.length + messages.length === 0)
    return showMessage(state, isSmall ? 'no warnings' : 'no warnings in what has been read');
  return openPicker(
    state,
    messages.length > 0 ? "Warnings, and the compiler's messages" : 'Warnings',
    [...choices, ...messages],
    { rowsPerChoice: 2 },
  );
};
