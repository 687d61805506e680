import { historyOf } from '../queries/history.js';
import { holdersOf, meantName, nearNames } from '../queries/names.js';
import { count } from '../text/describe.js';
import type { Command } from './context.js';
import { nearNamesHint, writeHits } from './hits.js';
import { lineMeant, writeLineHistory } from './line-history.js';

export const history: Command = (context, typed) => {
  const line = lineMeant(context, typed);
  if (line) return writeLineHistory(context, line, Infinity);
  const timeline = context.function();
  const state = timeline.stateAt(context.position(timeline).step);
  const [holder, ...others] = holdersOf(timeline, state, meantName(timeline, typed));
  if (holder && !holder.current && others.length > 0) {
    context.output.note(
      `nothing is called ${typed} at step ${state.step}; this is what was at step ${holder.step} (--at picks among ${count(others.length + 1, 'value')})`,
    );
  }
  const hits = holder ? historyOf(timeline, holder.id).map((hit) => ({ ...hit, function: timeline.name })) : [];
  return writeHits(
    context,
    hits,
    () => `nothing is ever called ${typed} in ${timeline.name}${nearNamesHint(nearNames(timeline, typed))}`,
  );
};
