import type { Id } from '../../ir/ids.js';
import { excerpt } from '../../ir/problems.js';
import { touchesOf } from '../../queries/find.js';
import { findText } from '../../queries/find-text.js';
import { hitOf } from '../../queries/hit.js';
import { holdersOf, meantName, nearNames, spansOf } from '../../queries/names.js';
import { parseSourceLine } from '../../queries/source-line.js';
import { count } from '../../text/describe.js';
import { dim, span, strong } from '../../text/span.js';
import type { Job } from '../state/job.js';
import type { Search } from '../state/search.js';
import type { Action, UiState } from '../state/ui-state.js';
import { stepViewOf } from '../view/step-view.js';
import { describeHit, showHit } from './hits.js';
import { showLineHistory } from './line-history.js';
import { showMessage, showNotFound } from './message.js';

/** The label starts a one-row message, most of which is for the match. */
const MAX_LABEL_LENGTH = 30;

function goToMatch(state: UiState, search: Search, index: number, note = ''): UiState {
  const hit = search.hit(index);
  const there = showHit({ ...state, search: { ...search, index } }, hit, search.trackedValue);
  return showMessage(there, [
    strong(search.label),
    dim(` ${index + 1}/${search.steps.length}: `),
    ...describeHit(hit),
    span(note, 'changed'),
  ]);
}

/** Goes to the event that gave a value this name. `n` and `N` then go through its events, under any name. */
export function searchValue(state: UiState, id: Id, name: string, note = ''): UiState {
  const { timeline } = state;
  const touches = touchesOf(timeline, id);
  const label = stepViewOf(state).listing.state.traits.sigil + name;
  if (touches.length === 0) return showMessage(state, `no event touches ${label}`);
  const { from } = spansOf(timeline, id, name)[0];
  const renaming = touches.findIndex(({ step, edit }) => step === from && edit.type === 'rename');
  const search = {
    timeline,
    label,
    steps: touches.map(({ step }) => step),
    index: 0,
    hit: (index: number) => hitOf(timeline, touches[index], id),
    trackedValue: id,
  };
  return goToMatch(state, search, Math.max(0, renaming), note);
}

function* searchText(state: UiState, pattern: string, note: string): Job<UiState | undefined> {
  const hits = yield* findText(state.timeline, pattern);
  const search = {
    timeline: state.timeline,
    label: `text "${excerpt(pattern, MAX_LABEL_LENGTH)}"`,
    steps: hits.map(({ step }) => step),
    index: 0,
    hit: (index: number) => hits[index],
    trackedValue: undefined,
  };
  return hits.length > 0 ? goToMatch(state, search, 0, note) : undefined;
}

/**
 * Searches for what was typed after `/`: as a name or a source line, and failing that as text, unless it starts with a sigil such as
 * `%`. A second `/` makes it a pattern.
 */
export const searchFor = (typed: string): Action =>
  function* (state, session) {
    const { timeline } = state;
    yield* session.read(timeline);
    if (typed.startsWith('/') && typed.length > 1) {
      const pattern = typed.slice(1).replace(/(?<=.)\/$/, '');
      return (
        (yield* searchText(state, pattern, '')) ??
        showNotFound(state, `no instruction ever matches "${excerpt(pattern)}"`)
      );
    }
    const name = meantName(timeline, typed);
    const [holder, ...others] = holdersOf(timeline, stepViewOf(state).listing.state, name);
    const rivals = others.filter(({ current }) => current).length;
    if (holder && rivals > 0)
      return searchValue(state, holder.id, name, `; ${rivals + 1} have this name now, and / offers each`);
    if (holder)
      return searchValue(
        state,
        holder.id,
        name,
        others.length > 0 ? `; / offers ${count(others.length, 'other')} that had the name` : '',
      );
    const line = parseSourceLine(typed);
    if (line) return yield* showLineHistory(state, session, line);
    const near = nearNames(timeline, typed);
    const miss = `no such name: ${excerpt(typed)}${near.length > 0 ? `; near names: ${near.join(', ')}` : ''}`;
    const found =
      timeline.syntax.bare(typed) !== typed && !/\s/.test(typed)
        ? undefined
        : yield* searchText(state, typed, near.length > 0 ? `; ${miss}` : '');
    return found ?? showNotFound(state, miss);
  };

export const searchAgain =
  (direction: 1 | -1): Action =>
  (state, _session, times) => {
    const { search, step } = state;
    if (search?.timeline !== state.timeline)
      return showMessage(state, 'nothing has been searched for in this function; / searches');
    const { steps } = search;
    const nearest = direction > 0 ? steps.findIndex((each) => each > step) : steps.findLastIndex((each) => each < step);
    const next = steps[search.index] === step ? search.index + direction : nearest;
    if (next < 0 || next >= steps.length)
      return showMessage(state, `no ${direction > 0 ? 'later' : 'earlier'} event for ${search.label}`);
    return goToMatch(state, search, Math.max(0, Math.min(steps.length - 1, next + direction * (times - 1))));
  };
