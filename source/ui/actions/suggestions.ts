import { touchesOf } from '../../queries/find.js';
import { hitOf } from '../../queries/hit.js';
import { completions, holdersOf, meantName, type NameHolder } from '../../queries/names.js';
import type { Timeline } from '../../replay/timeline.js';
import { oneLine } from '../../text/describe.js';
import { dim, type Line, span } from '../../text/span.js';
import type { Entry, UiState } from '../state.js';
import { momentOf } from '../view/listing.js';
import { remember } from '../view/remember.js';
import { searchFor, searchValue } from './search.js';
import { goToPosition } from './time.js';

const MOST_SUGGESTED = 500;

function describeHolder(timeline: Timeline, name: string, { id, current, step }: NameHolder): Line {
  const changes = timeline.touches.changesOf(id);
  const touch = changes.findLast((each) => each.step <= step) ?? changes[0] ?? touchesOf(timeline, id)[0];
  const text = touch ? oneLine(hitOf(timeline, touch, id, step).text) : '';
  return [span(name.padEnd(8), 'value'), dim(`  ${(current ? 'now' : `at step ${step}`).padEnd(14)}`), span(text)];
}

function forName(state: UiState, typed: string): Entry[] {
  const { timeline } = state;
  const name = meantName(timeline, typed);
  const holders = holdersOf(timeline, momentOf(state).listing.state, name).map(
    (holder): Entry => ({
      names: [name],
      lines: () => [describeHolder(timeline, name, holder)],
      choose: function* (chosen, session) {
        yield* session.read(timeline);
        return searchValue(chosen, holder.id, name);
      },
    }),
  );
  const longer = completions(timeline, typed)
    .filter((each) => each !== name)
    .slice(0, MOST_SUGGESTED);
  const describe = (each: string): Line =>
    describeHolder(timeline, each, holdersOf(timeline, momentOf(state).listing.state, each)[0]);
  return [
    ...holders,
    ...longer.map((each) => ({ names: [each], lines: () => [describe(each)], choose: searchFor(`%${each}`) })),
  ];
}

function forPosition({ timeline }: UiState, typed: string): Entry[] {
  const positions = new Set(['start', 'end', ...timeline.passes.map(({ name }) => `pass:${name}`)]);
  const fitting = [...positions].filter((each) => each.toLowerCase().startsWith(typed.toLowerCase()));
  return fitting.map((each) => ({ names: [each], lines: () => [[span(each)]], choose: goToPosition(each) }));
}

/** What the prompt offers: each value that ever had the name typed, the present one first; then longer names. */
export const suggestionsOf = remember(
  ({ overlay, timeline, step }: UiState) => [
    overlay?.kind === 'prompt' && overlay.sign + overlay.text,
    timeline,
    step,
    timeline.complete,
  ],
  (state): Entry[] => {
    const { overlay } = state;
    if (overlay?.kind !== 'prompt' || overlay.text === '') return [];
    return overlay.sign === '/' ? forName(state, overlay.text) : forPosition(state, overlay.text);
  },
);
