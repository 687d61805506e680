import type { Id } from '../../ir/ids.js';
import { touchesOf } from '../../queries/find.js';
import { hitOf } from '../../queries/hit.js';
import { completions, holdersOf, meantName, type NameHolder } from '../../queries/names.js';
import type { Timeline } from '../../replay/timeline.js';
import { oneLine } from '../../text/describe.js';
import { dim, type Line, span } from '../../text/span.js';
import { cached } from '../state/cache.js';
import type { UiState } from '../state/ui-state.js';
import { stepViewOf } from './step-view.js';

export interface Suggestion {
  /** The name or position that it stands for, which Tab completes to. */
  readonly text: string;
  /** Which value is meant, as several may have had the name. Undefined for a mere completion. */
  readonly value?: Id;
  /** Called only when it is on screen. */
  line(): Line;
}

/** More than anyone scrolls through; a short prefix in a large function matches many thousands. */
const MAX_SUGGESTIONS = 500;

function describeHolder(timeline: Timeline, name: string, { id, current, step }: NameHolder): Line {
  const changes = timeline.touches.changesOf(id);
  const touch = changes.findLast((each) => each.step <= step) ?? changes[0] ?? touchesOf(timeline, id)[0];
  const text = touch ? oneLine(hitOf(timeline, touch, id, step).text) : '';
  return [span(name.padEnd(8), 'value'), dim(`  ${(current ? 'now' : `at step ${step}`).padEnd(14)}`), span(text)];
}

function nameSuggestions(state: UiState, typed: string): Suggestion[] {
  const { timeline } = state;
  const holders = (name: string): NameHolder[] => holdersOf(timeline, stepViewOf(state).listing.state, name);
  const name = meantName(timeline, typed);
  const longer = completions(timeline, typed)
    .filter((each) => each !== name)
    .slice(0, MAX_SUGGESTIONS);
  return [
    ...holders(name).map((holder) => ({
      text: name,
      value: holder.id,
      line: () => describeHolder(timeline, name, holder),
    })),
    ...longer.map((text) => ({ text, line: () => describeHolder(timeline, text, holders(text)[0]) })),
  ];
}

function positionSuggestions({ timeline }: UiState, typed: string): Suggestion[] {
  const positions = new Set(['start', 'end', ...timeline.passes.map(({ name }) => `pass:${name}`)]);
  const matching = [...positions].filter((each) => each.toLowerCase().startsWith(typed.toLowerCase()));
  return matching.map((text) => ({ text, line: () => [span(text)] }));
}

/** What the prompt offers: each value that ever had the name typed, the current one first; then longer names. */
export const suggestionsOf = cached(
  ({ overlay, timeline, step }: UiState) => [
    overlay?.kind === 'prompt' && overlay.sign + overlay.text,
    timeline,
    step,
    timeline.complete,
  ],
  (state): Suggestion[] => {
    const { overlay } = state;
    if (overlay?.kind !== 'prompt' || overlay.text === '') return [];
    return overlay.sign === '/' ? nameSuggestions(state, overlay.text) : positionSuggestions(state, overlay.text);
  },
);
