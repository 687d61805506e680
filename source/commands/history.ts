import type { Id } from '../ir/ids.js';
import { historyOf } from '../queries/history.js';
import { holdersOf, meantName, namesakesOf, nearNames } from '../queries/names.js';
import { count } from '../text/describe.js';
import type { Command } from './context.js';
import { describeNamesakes, type Found, nearNamesHint, writeHits } from './hits.js';
import { lineMeant, writeLineHistory } from './line-history.js';
import { foundWithOrigins } from './origins.js';
import { registerHistory } from './register-history.js';

export const history: Command = (context, typed) => {
  const line = lineMeant(context, typed);
  if (line) return writeLineHistory(context, line, Infinity);
  const timeline = context.function();
  const state = timeline.stateAt(context.position(timeline).step);
  const [holder, ...others] = holdersOf(timeline, state, meantName(timeline, typed));
  if (!holder && timeline.syntax.registers?.isName(typed)) return registerHistory(context, timeline, state, typed);
  const namesakes = namesakesOf(timeline, state, meantName(timeline, typed));
  if (namesakes.length > 0)
    context.output.note(`${describeNamesakes(typed, state.step, namesakes)}; each has its history here`);
  if (holder && !holder.current && others.length > 0 && namesakes.length === 0) {
    context.output.note(
      `nothing is called ${typed} at step ${state.step}; this is what was at step ${holder.step} (--at picks among ${count(others.length + 1, 'value')})`,
    );
  }
  const entriesOf = (id: Id): Found[] => foundWithOrigins(context, timeline, historyOf(timeline, id));
  const shared = namesakes.flatMap(({ id, place }) =>
    entriesOf(id).map((hit, at) => ({ ...hit, id, place: at === 0 ? place : undefined })),
  );
  const hits = holder && namesakes.length === 0 ? entriesOf(holder.id) : shared;
  return writeHits(
    context,
    hits,
    () => `nothing is ever called ${typed} in ${timeline.name}${nearNamesHint(typed, nearNames(timeline, typed))}`,
  );
};
