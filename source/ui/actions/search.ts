import type { Id } from '../../ir/ids.js';
import { excerpt } from '../../ir/problems.js';
import { touchesOf } from '../../queries/find.js';
import { findText } from '../../queries/find-text.js';
import { hitOf } from '../../queries/hit.js';
import { holdersOf, meantName, nearNames, spansOf } from '../../queries/names.js';
import { count } from '../../text/describe.js';
import { dim, span, strong } from '../../text/span.js';
import type { Action, Job, Search, UiState } from '../state.js';
import { momentOf } from '../view/listing.js';
import { describeHit, showHit } from './hits.js';
import { say, sayMissing } from './place.js';

function show(state: UiState, search: Search, index: number, aside = ''): UiState {
  const hit = search.hit(index);
  const there = showHit({ ...state, search: { ...search, index } }, hit, search.subject);
  return say(there, [
    strong(search.label),
    dim(` ${index + 1}/${search.steps.length}: `),
    ...describeHit(hit),
    span(aside, 'changed'),
  ]);
}

/** Goes to the first event that touches a value under a name; `n` and `N` then follow it under any. */
export function searchValue(state: UiState, id: Id, name: string, aside = ''): UiState {
  const { timeline } = state;
  const touches = touchesOf(timeline, id);
  const label = momentOf(state).listing.state.traits.sigil + name;
  if (touches.length === 0) return say(state, `no event touches ${label}`);
  const { from } = spansOf(timeline, id, name)[0];
  const renaming = touches.findIndex(({ step, edit }) => step === from && edit.type === 'rename');
  const search = {
    timeline,
    label,
    steps: touches.map(({ step }) => step),
    index: 0,
    hit: (index: number) => hitOf(timeline, touches[index], id),
    subject: id,
  };
  return show(state, search, Math.max(0, renaming), aside);
}

function* searchText(state: UiState, pattern: string, aside: string): Job<UiState | undefined> {
  const hits = yield* findText(state.timeline, pattern);
  const search = {
    timeline: state.timeline,
    label: `text "${excerpt(pattern, 30)}"`,
    steps: hits.map(({ step }) => step),
    index: 0,
    hit: (index: number) => hits[index],
    subject: undefined,
  };
  return hits.length > 0 ? show(state, search, 0, aside) : undefined;
}

/** What is typed after `/`: a name; else text, unless it has a name's sigil. A further `/` makes it text in any case. */
export const searchFor = (typed: string): Action =>
  function* (state, session) {
    const { timeline } = state;
    yield* session.read(timeline);
    if (typed.startsWith('/') && typed.length > 1) {
      const pattern = typed.slice(1).replace(/(?<=.)\/$/, '');
      return (
        (yield* searchText(state, pattern, '')) ??
        sayMissing(state, `no instruction ever matches "${excerpt(pattern)}"`)
      );
    }
    const name = meantName(timeline, typed);
    const [holder, ...others] = holdersOf(timeline, momentOf(state).listing.state, name);
    if (holder)
      return searchValue(
        state,
        holder.id,
        name,
        others.length > 0 ? `; / offers ${count(others.length, 'other')} that had the name` : '',
      );
    const near = nearNames(timeline, typed);
    const miss = `no such name: ${excerpt(typed)}${near.length > 0 ? `; near names: ${near.join(', ')}` : ''}`;
    const found =
      timeline.syntax.bare(typed) !== typed && !/\s/.test(typed)
        ? undefined
        : yield* searchText(state, typed, near.length > 0 ? `; ${miss}` : '');
    return found ?? sayMissing(state, miss);
  };

export const searchAgain =
  (direction: 1 | -1): Action =>
  (state, _session, times) => {
    const { search, step } = state;
    if (search?.timeline !== state.timeline)
      return say(state, 'nothing has been searched for in this function; / searches');
    const { steps } = search;
    const nearest = direction > 0 ? steps.findIndex((each) => each > step) : steps.findLastIndex((each) => each < step);
    const next = steps[search.index] === step ? search.index + direction : nearest;
    if (next < 0 || next >= steps.length)
      return say(state, `no ${direction > 0 ? 'later' : 'earlier'} event for ${search.label}`);
    return show(state, search, Math.max(0, Math.min(steps.length - 1, next + direction * (times - 1))));
  };
