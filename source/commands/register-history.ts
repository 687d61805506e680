import type { State } from '../ir/state.js';
import { historyOf } from '../queries/history.js';
import { OVERLAP_CAVEAT, RegisterFlow } from '../queries/registers.js';
import type { Timeline } from '../replay/timeline.js';
import { count } from '../text/describe.js';
import type { Context } from './context.js';
import { writeHits } from './hits.js';
import { foundWithOrigins } from './origins.js';

/** A physical register is no one value, so this prints the history of each line that defines it. */
export function registerHistory(context: Context, timeline: Timeline, state: State, name: string): number {
  const lines = new RegisterFlow(state, name).definitions();
  const found = lines.flatMap(({ id }) =>
    foundWithOrigins(context, timeline, historyOf(timeline, id)).map((hit) => ({ ...hit, id })),
  );
  const where = `at step ${state.step} of ${timeline.name}`;
  if (found.length > 0)
    context.output.note(
      `${name} has ${count(lines.length, 'definition')} ${where}, each with its history; ${OVERLAP_CAVEAT}`,
    );
  return writeHits(context, found, () => `nothing defines ${name} ${where}; ${OVERLAP_CAVEAT}`);
}
