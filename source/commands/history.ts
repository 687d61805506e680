import { historyOf } from '../queries/history.js';
import { bearersOf, meantName, nearNames } from '../queries/names.js';
import { count } from '../text/describe.js';
import type { Command } from './context.js';
import { suggesting, writeHits } from './hits.js';

export const history: Command = (context, typed) => {
  const timeline = context.function();
  const state = timeline.stateAt(context.position(timeline).step);
  const [bearer, ...others] = bearersOf(timeline, state, meantName(timeline, typed));
  if (bearer && !bearer.current && others.length > 0) {
    context.output.remark(
      `nothing is called ${typed} at step ${state.step}; this is what was at step ${bearer.step} (--at picks among ${count(others.length + 1, 'value')})`,
    );
  }
  const hits = bearer ? historyOf(timeline, bearer.id).map((hit) => ({ ...hit, function: timeline.name })) : [];
  return writeHits(
    context,
    hits,
    () => `nothing is ever called ${typed} in ${timeline.name}${suggesting(nearNames(timeline, typed))}`,
  );
};
