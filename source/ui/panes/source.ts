import { posix } from 'node:path';
import { describeLocation, type Location } from '../../ir/location.js';
import { pathOf } from '../../queries/source-line.js';
import { noLocations } from '../../text/source-line.js';
import { dim, type Line, type Span, span } from '../../text/span.js';
import { showLineHistory } from '../actions/line-history.js';
import { showMessage } from '../actions/message.js';
import { refit } from '../actions/panes.js';
import { showWatched, sourceLineOf } from '../actions/watch.js';
import type { Area } from '../state/geometry.js';
import type { Action, Pane, UiState } from '../state/ui-state.js';
import { wrap } from '../view/fit.js';
import { glyphsOf } from '../view/glyphs.js';
import { type LineMarks, lineMarksOf, locationAtCursor, shownLink, sourcePlace } from '../view/source-view.js';

const SHARES = { self: 0.35, main: 0.3, other: 0.2 };

const briefly = (location: Location): string =>
  describeLocation({ ...location, file: posix.basename(location.file), column: 0 });

function title(state: UiState): Line {
  const place = sourcePlace(state);
  const heading = [span('Source')];
  if (!place) return heading;
  const own = locationAtCursor(state);
  if (state.watchedLine) {
    const { now, before } = lineMarksOf(state, pathOf(place));
    const fate = now.has(place.line)
      ? ''
      : before.has(place.line)
        ? '; its last instruction is gone'
        : '; no instructions';
    return [...heading, dim(`  watching ${briefly(place)}`), span(fate, 'changed')];
  }
  if (!own || shownLink(state, own) !== place)
    return [...heading, dim(`  ${posix.basename(place.file)}; the cursor is on no source line`)];
  const from = own === place || own.line === 0 ? '' : `, inlined from ${briefly(own)} (S)`;
  const at = place.inlinedAt ? `, inlined at ${briefly(place.inlinedAt)}` : '';
  return [...heading, dim(`  ${briefly(place)}${from}${at}${own.carried ? ', as last known' : ''}`)];
}

function markOf({ now, before, changed }: LineMarks, line: number): Span {
  if (before.has(line) !== now.has(line)) return now.has(line) ? span('+', 'added') : span('-', 'removed');
  return changed.has(line) ? span('~', 'changed') : span(' ');
}

/** The first line shown. It moves by half a pane at a time, so that most moves of the cursor redraw little. */
function firstShown(line: number, length: number, height: number): number {
  const stride = Math.max(1, Math.floor(height / 2));
  const first = line - ((line - 1) % stride) - Math.floor((height - stride) / 2);
  return Math.max(1, Math.min(first, length - height + 1));
}

/** The rows on screen, each with its line of the file unless it is a note. */
function sourceRows(state: UiState, { width, height }: Area): { row: Line; line?: number }[] {
  const { look, timeline } = state;
  const note = (text: string): { row: Line }[] =>
    wrap([span(` ${text}`, 'changed')], width, look, [span(' ')]).map((row) => ({ row }));
  const place = sourcePlace(state);
  if (!place) return note(`At this step, ${noLocations(timeline.source)}`).slice(0, height);
  const { lines, caveat } = state.sources.of(place);
  const isPast = lines.length > 0 && place.line > lines.length;
  const notes = [...(caveat ? note(caveat) : []), ...(isPast ? note(`it has only ${lines.length} lines`) : [])];
  const room = Math.max(0, height - notes.length);
  const marks = lineMarksOf(state, pathOf(place));
  const own = locationAtCursor(state);
  const hasCursor = state.watchedLine !== undefined || (own !== undefined && shownLink(state, own) === place);
  const first = firstShown(place.line, lines.length, room);
  const shown = lines.slice(first - 1, first - 1 + room).map((text, at) => {
    const line = first + at;
    const mark = markOf(marks, line);
    const isHere = hasCursor && line === place.line;
    const tone = mark.tone === 'removed' ? 'removed' : isHere ? 'strong' : marks.now.has(line) ? 'plain' : 'dim';
    const row = [
      mark,
      span(isHere ? glyphsOf(look).cursor : ' ', state.focus === sourcePane ? 'strong' : 'dim'),
      dim(`${String(line).padStart(String(lines.length).length)} `),
      span(text, tone),
    ];
    return { row, line };
  });
  return [...notes, ...shown].slice(0, height);
}

/** The source of the cursor's instruction. Moving in it watches a line, and Enter gives that line's history. */
export const sourcePane: Pane = {
  name: 'source',
  side: 'right',
  isShown: ({ showsSource }) => showsSource,
  share: ({ focus }) => SHARES[focus],
  title,
  rows: (state, area) => sourceRows(state, area).map(({ row }) => row),
  margin(state) {
    const place = sourcePlace(state);
    // The mark, the cursor, the line's number and a space.
    return 3 + String(place ? state.sources.of(place).lines.length : 0).length;
  },
  click(state, area, cell) {
    const [place, line] = [sourcePlace(state), sourceRows(state, area)[cell.row]?.line];
    return place && line ? sourcePane.move(state, area, line - place.line, false) : state;
  },
  move(state, _area, distance) {
    const place = sourcePlace(state);
    if (!place) return state;
    const { file, directory } = place;
    const last = state.sources.of(place).lines.length || Infinity;
    const line = Math.max(1, Math.min(last, place.line + distance));
    return showWatched({ ...state, watchedLine: { file, directory, line, column: 0 } });
  },
  enter(state, _area, session) {
    const place = sourcePlace(state);
    return place ? showLineHistory(state, session, sourceLineOf(place)) : state;
  },
  afterStep: showWatched,
};

/** It opens with the focus, as one opens it to go to a line. */
export const toggleSource: Action = (state) =>
  refit({
    ...state,
    showsSource: !state.showsSource,
    watchedLine: undefined,
    focus: state.showsSource ? state.focus : sourcePane,
  });

export const toggleInlined: Action = (state) => {
  const showsInlined = !state.showsInlined;
  return showMessage(
    refit({ ...state, showsInlined, showsSource: true, watchedLine: undefined }),
    showsInlined ? 'showing the file that code was inlined from' : "showing the function's own file",
  );
};
