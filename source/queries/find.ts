import type { Id } from '../ir/ids.js';
import type { Timeline } from '../replay/timeline.js';
import type { Touch } from '../replay/touch-index.js';
import { type Hit, hitOf } from './hit.js';
import { meantName, spansOf } from './names.js';

/** A quiet reordering, or a new source position, says nothing about the value in a log that is read from snapshots. */
const isNoise = ({ source }: Timeline, { edit }: Touch): boolean => source.inferred && edit.quiet;

/** The events that touch an entity. */
export const touchesOf = (timeline: Timeline, id: Id): Touch[] =>
  timeline.touches.of(id, (touch) => !isNoise(timeline, touch));

/** The events that touch whatever has the name at the time, in order; at most `limit` of them. */
export function findName(timeline: Timeline, typed: string, limit: number = Infinity): Hit[] {
  const name = meantName(timeline, typed);
  const holders = timeline.nameIndex.holders(name);
  const found = holders.flatMap((id) => {
    const spans = spansOf(timeline, id, name);
    const during = ({ step, edit }: Touch): boolean =>
      spans.some(({ from, until }) => from <= step && (step < until || (step === until && edit.type === 'rename')));
    return touchesOf(timeline, id)
      .filter(during)
      .slice(0, limit)
      .map((touch) => ({ id, touch }));
  });
  if (found.length === 0) {
    // Only a renumbering ever gave the name, and nothing happened to its holder afterwards.
    for (const id of holders) {
      const step = spansOf(timeline, id, name)[0].from;
      if (step > 0)
        found.push({
          id,
          touch: { step, edit: { type: 'rename', quiet: true, id }, instruction: undefined, isUse: false },
        });
    }
  }
  found.sort((a, b) => a.touch.step - b.touch.step);
  return found.slice(0, limit).map(({ id, touch }) => hitOf(timeline, touch, id));
}
