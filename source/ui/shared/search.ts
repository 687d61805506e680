/** Searching (`/`, `n`, `N`) for a name, text or a source line, through the history of each function on screen. */

import { posix } from 'node:path';
import { chainOf, describeLocation, type Location } from '../../ir/location.js';
import type { Id } from '../../ir/names.js';
import { excerpt } from '../../ir/problems.js';
import { findText, touchesOf } from '../../queries/find.js';
import { type Hit, hitOf } from '../../queries/hit.js';
import { holdersOf, nearNames, resolveTypedName, spansOf } from '../../queries/names.js';
import { hasPlainLines } from '../../queries/plain-lines.js';
import { isSameFile, parseSourceLine, pathOf, type SourceLine } from '../../queries/source-line.js';
import type { Timeline } from '../../replay/timeline.js';
import { count, oneLine, passLabel, roleSpan } from '../../text/describe.js';
import { dim, type Line, type Look, span, strong, textOf } from '../../text/span.js';
import { shortCode } from './attributes.js';
import { widthOfLine } from './fit.js';
import { refit } from './panes.js';
import type { Job, Session } from './session.js';
import {
  type Match,
  type Pane,
  type Search,
  type SharedAction,
  showMessage,
  showNotFound,
  type UiState,
} from './view.js';

/** The label starts a one-row message, most of which is for the match. */
const MAX_LABEL_LENGTH = 30;

export const describeHit = (hit: Hit): Line =>
  hit.notYetPlaced && hit.note ? [span(hit.note)] : [roleSpan(hit), dim(hit.note ? ` (${hit.note})` : '')];

/** A value of one trace, and the name that it was found by. */
export interface NamedValue {
  readonly timeline: Timeline;
  readonly id: Id;
  readonly name: string;
}

export const matchesOfHits = (timeline: Timeline, hits: readonly Hit[]): Match[] =>
  hits.map((hit) => ({ timeline, position: hit.step, hit: () => hit }));

export function goToMatch<S extends UiState>(state: S, search: Search, index: number, note = ''): S {
  const match = search.matches[index];
  const hit = match.hit();
  const there = state.view.showMatch({ ...state, search: { ...search, index } }, match);
  return showMessage(there, [
    strong(search.label),
    dim(` ${index + 1}/${search.matches.length}${match.side ? ` in ${match.side}` : ''}: `),
    ...describeHit(hit),
    // Two traces are shown only at the ends of passes, where the line that matched may be gone or rewritten.
    ...(match.side ? [span(`  ${oneLine(hit.text)}`, 'value')] : []),
    span(note, 'changed'),
  ]);
}

function startSearch<S extends UiState>(
  state: S,
  label: string,
  found: readonly Match[],
  note: string,
  first = found[0],
): S {
  const matches = state.view.alignMatches?.(state, found) ?? found;
  return goToMatch(state, { label, matches, index: 0 }, Math.max(0, matches.indexOf(first)), note);
}

/** Parses the functions on screen to their ends. */
export function* readFunctions(state: UiState, session: Session): Job<void> {
  for (const { timeline } of state.view.functions(state)) yield* session.read(timeline);
}

/** Goes to the event that gave a value its name. `n` and `N` then go through its events, under any name. */
export function searchValues<S extends UiState>(state: S, values: readonly NamedValue[], note = ''): S {
  const [shown] = state.view.functions(state);
  const label = shown.timeline.stateAt(shown.step).traits.sigil + values[0].name;
  let naming: Match | undefined;
  const matches = values.flatMap(({ timeline, id, name }) => {
    const namedAt = spansOf(timeline, id, name)[0]?.from;
    return touchesOf(timeline, id).map((touch) => {
      const match = { timeline, position: touch.step, value: id, hit: () => hitOf(timeline, touch, id) };
      if (touch.step === namedAt && touch.edit.type === 'rename') naming ??= match;
      return match;
    });
  });
  return matches.length > 0
    ? startSearch(state, label, matches, note, naming)
    : showMessage(state, `no event touches ${label}`);
}

/** Searches for the value that has a name now, or else had it most recently. Undefined if none ever had it. */
function searchName<S extends UiState>(state: S, typed: string): S | undefined {
  const named = state.view.functions(state).flatMap(({ timeline, step }) => {
    const name = resolveTypedName(timeline, typed);
    const [holder, ...others] = holdersOf(timeline, timeline.stateAt(step), name);
    return holder ? { timeline, id: holder.id, name, others } : [];
  });
  if (named.length === 0) return undefined;
  const { others } = named[0];
  const rivals = others.filter(({ current }) => current).length;
  if (rivals > 0) return searchValues(state, named, `; ${rivals + 1} values have this name now, and / lists them`);
  const note = others.length > 0 ? `; / lists ${count(others.length, 'other')} that had the name` : '';
  return searchValues(state, named, note);
}

function* searchText<S extends UiState>(state: S, pattern: string, note: string): Job<S | undefined> {
  const found: Match[][] = [];
  for (const { timeline } of state.view.functions(state))
    found.push(matchesOfHits(timeline, yield* findText(timeline, pattern)));
  const matches = found.flat();
  return matches.length > 0
    ? startSearch(state, `text "${excerpt(pattern, MAX_LABEL_LENGTH)}"`, matches, note)
    : undefined;
}

/** A pane whose text is no part of the function's history, and which is searched first while it has the focus. */
export interface SearchedPane<S> extends Pane<S> {
  /** Goes `distance` matches on from its cursor, where 0 may stay. Undefined if nothing in it has the text. */
  find(state: S, text: string, distance: number): S | undefined;
}

/** Such a search has its text as its label, and no matches in the history. */
function searchPane<S extends UiState>(state: S, text: string, distance: number): S | undefined {
  const pane = state.focus as Partial<SearchedPane<S>>;
  return pane.find?.({ ...state, search: { label: text, matches: [], index: 0 } }, text, distance);
}

/**
 * Searches for what was typed after `/`: in the focused pane, then as a name, then as a source line, then as text. A word with a sigil, such as
 * `%x`, is never searched as text, and `/pattern` always is.
 */
export function* searchFor<S extends UiState>(state: S, typed: string, session: Session): Job<S> {
  yield* readFunctions(state, session);
  const inPane = searchPane(state, typed, 0);
  if (inPane) return inPane;
  if (typed.startsWith('/') && typed.length > 1) {
    const pattern = typed.slice(1).replace(/(?<=.)\/$/, '');
    return (
      (yield* searchText(state, pattern, '')) ??
      showNotFound(state, `no instruction ever matches "${excerpt(pattern)}"`)
    );
  }
  const named = searchName(state, typed);
  if (named) return named;
  const line = parseSourceLine(typed);
  if (line) return yield* state.view.showLineHistory(state, session, line);
  const timelines = state.view.functions(state).map(({ timeline }) => timeline);
  const near = [...new Set(timelines.flatMap((timeline) => nearNames(timeline, typed)))];
  const nearNote = near.length > 0 ? `; near names: ${near.join(', ')}` : '';
  const noName = `no such name: ${excerpt(typed)}${nearNote}`;
  const hasSigil = timelines.some(({ syntax }) => syntax.bare(typed) !== typed) && !/\s/.test(typed);
  if (hasSigil && !timelines.some(hasPlainLines)) return showNotFound(state, noName);
  const found = yield* searchText(state, typed, nearNote && `; ${noName}`);
  return found ?? showNotFound(state, `no such name or text: ${excerpt(typed)}${nearNote}`);
}

export const searchAgain =
  (direction: 1 | -1): SharedAction =>
  (state, _session, times) => {
    const { search, view } = state;
    if (search?.matches.length === 0)
      return (
        searchPane(state, search.label, direction * times) ??
        showMessage(state, `"${excerpt(search.label)}" was searched for in another pane; / starts a search`)
      );
    if (!search || !view.functions(state).some(({ timeline }) => timeline === search.matches[0].timeline))
      return showMessage(state, 'no search in this function yet; / starts one');
    const { matches, index } = search;
    const here = view.position(state);
    const nearest =
      direction > 0
        ? matches.findIndex(({ position }) => position > here)
        : matches.findLastIndex(({ position }) => position < here);
    const next = matches[index].position === here ? index + direction : nearest;
    if (next < 0 || next >= matches.length)
      return showMessage(state, `no ${direction > 0 ? 'later' : 'earlier'} event for ${search.label}`);
    return goToMatch(state, search, Math.max(0, Math.min(matches.length - 1, next + direction * (times - 1))));
  };

/** A source line with the file and directory that the log gives it, from the first of its hits that has them. */
export function locationOfLine(timeline: Timeline, hits: readonly Hit[], line: SourceLine): Location | undefined {
  for (const hit of hits) {
    const links = [hit.step, hit.step - 1].flatMap((step) =>
      chainOf(timeline.touches.placed(hit.line, step)?.instruction.body.location),
    );
    const link = links.find((each) => each.line === line.line && isSameFile(pathOf(each), line.file));
    if (link) return link;
  }
  return undefined;
}

/** Opens the source pane at a line, and watches that line. */
export function watchLine<S extends UiState>(state: S, location: Location | undefined): S {
  const watchedLine = location && {
    file: location.file,
    directory: location.directory,
    line: location.line,
    column: 0,
  };
  return refit({ ...state, showsSource: true, watchedLine });
}

/** `x.c:42`, without the directories. */
export const sourceLineLabel = (line: SourceLine): string =>
  describeLocation({ ...line, file: posix.basename(line.file) });

const CODE_GAP = 2;
/** Where the code starts after a heading of the usual length: a share of a narrow row, and no further in a wide one. */
const CODE_COLUMN = { share: 0.42, most: 64 };

/**
 * An entry of a history: a heading and a line of code, on one row if both fit. With a `sigil`, long attributes are
 * shortened to keep the operands in view.
 */
export function entryRows(heading: Line, code: string, width: number, look: Look, sigil = ''): Line[] {
  const text = span(oneLine(code), 'value');
  const [headingWidth, codeWidth] = [heading, [text]].map((line) => widthOfLine(line, look));
  const usual = Math.min(CODE_COLUMN.most, Math.floor(width * CODE_COLUMN.share));
  const column = Math.max(headingWidth + CODE_GAP, Math.min(usual, width - codeWidth));
  if (column + codeWidth <= width) return [[...heading, span(' '.repeat(column - headingWidth)), text]];
  const indent = ' '.repeat(textOf(heading).search(/\S|$/) + CODE_GAP);
  return [heading, shortCode(indent + text.text, sigil, width, look)];
}

/** An entry in the history of a source line. `place` is the function or side that it is in. */
export function lineHistoryRows(hit: Hit, place: string | undefined, width: number, look: Look): Line[] {
  const heading = [
    ...(hit.pass ? [roleSpan(hit), span(' by '), strong(passLabel(hit.pass))] : [dim('present before any pass')]),
    span(hit.pass && hit.note ? `; ${hit.note}` : ''),
    dim(place === undefined ? '' : `  in ${place}`),
  ];
  return entryRows(heading, hit.text, width, look);
}
