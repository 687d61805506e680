/** The list that `H` opens on a line of assembly: its life, from the source line on. */

import { posix } from 'node:path';
import { describeLocation, type Location } from '../../ir/location.js';
import type { Assembly } from '../../queries/assembly.js';
import { type Life, type LifeEntry, lifeOf } from '../../queries/lineage.js';
import type { Link } from '../../queries/origins/origin.js';
import {
  compactText,
  describeLink,
  functionLabel,
  functionsIn,
  GUESS_MARK,
  GUESSED_TIE,
  shownEntries,
  sourceLinks,
  userLinks,
  whyNoLife,
} from '../../text/assembly.js';
import { dim, span, strong } from '../../text/span.js';
import { demangledNames, plainName } from '../../trace/demangle.js';
import type { Choice } from '../shared/overlay.js';
import { openPicker } from '../shared/picker.js';
import { entryRows, watchLine } from '../shared/search.js';
import type { Job, Session } from '../shared/session.js';
import { showMessage } from '../shared/view.js';
import { showWatched } from './cursor.js';
import { CalleeLogs, hitChoice, originChoice } from './history.js';
import { goTo, pushBackStack } from './navigation.js';
import type { SingleState } from './state.js';

/** The mark and a space. */
const MARGIN = 2;

const withMark = (choice: Choice<SingleState>, isGuess: boolean): Choice<SingleState> => ({
  ...choice,
  lines: (width, look) =>
    choice
      .lines(width - MARGIN, look)
      .map((row, at) => [isGuess && at === 0 ? GUESS_MARK : span(' '), span(' '), ...row]),
});

function sourceChoice({ sources }: SingleState, location: Location, isInlined: boolean): Choice<SingleState> {
  const place = describeLocation({ ...location, file: posix.basename(location.file) });
  const { lines, caveat } = sources.of(location);
  const text = lines[location.line - 1]?.trim();
  const note = text !== undefined && caveat ? `; ${caveat}` : '';
  return {
    lines: (width, look) =>
      entryRows([dim(isInlined ? 'inlines ' : 'source  '), strong(place), dim(note)], text ?? '', width, look),
    choose: (state) => showWatched(watchLine(goTo(pushBackStack(state), state.timeline.opening), location)),
  };
}

const linkChoice = (link: Link, { timeline }: LifeEntry, callees: CalleeLogs): Choice<SingleState> => ({
  ...originChoice(link, timeline, callees),
  lines: (width, look) =>
    entryRows([span('    '), ...describeLink(link, timeline.name, plainName)], link.text, width, look),
});

/** An entry in a callee says so, as its step is one of that function. */
function entryChoice(state: SingleState, { timeline, hit }: LifeEntry): Choice<SingleState> {
  const note = [timeline === state.timeline ? [] : `in ${functionLabel(timeline.name, plainName)}`, hit.note ?? []]
    .flat()
    .join('; ');
  return hitChoice(timeline, { ...hit, note }, hit.line);
}

/** An immediate of ARM begins with `#` too, but has no space after it. */
const withoutComment = (text: string): string => text.replace(/ (?:#|\/\/|[;@]) .*/, '');

/** The title repeats the source line, as a short list does not show its first row. */
function sourceNote({ sources }: SingleState, source: Life['source']): string {
  if (!source) return ', from no source line';
  const [location] = userLinks(source.location);
  const text = sources.of(location).lines[location.line - 1]?.trim();
  return `, ${source.isGuess ? 'perhaps ' : ''}from ${text ?? describeLocation(location)}`;
}

/** Opens the list for line `at`. `showLine` goes to the line's instruction in the last state. */
export function* openLife(
  state: SingleState,
  session: Session,
  assembly: Assembly,
  at: number,
  showLine: Choice<SingleState>['choose'],
): Job<SingleState> {
  const refusal = whyNoLife(assembly, at);
  if (refusal !== undefined) return showMessage(state, refusal);
  const line = assembly.lines[at];
  const callees = new CalleeLogs(session, false);
  const { entries, source } = yield* lifeOf(state.timeline, line, callees);
  const choices = (source ? sourceLinks(source.location) : []).map((location, depth) =>
    withMark(sourceChoice(state, location, depth > 0), source?.isGuess === true),
  );
  // One process then demangles all the names.
  demangledNames(functionsIn(entries).map((name) => ({ name })));
  let selected: number | undefined;
  for (const entry of shownEntries(entries)) {
    choices.push(withMark(entryChoice(state, entry), entry.isGuess));
    // The list opens where the IR became machine code, which shows the most of both.
    if (entry.links[0]?.kind === 'selected') selected = choices.length;
    for (const link of entry.links)
      choices.push(withMark(linkChoice(link, entry, callees), entry.isGuess || link.doubt !== undefined));
  }
  const heading = [
    dim('emitted as '),
    strong(`line ${at + 1}`),
    span(line.isGuess ? `; ${GUESSED_TIE}` : '', 'changed'),
  ];
  choices.push(
    withMark({ lines: (width, look) => entryRows(heading, compactText(line), width, look), choose: showLine }, false),
  );
  const hasGuess = entries.some(({ isGuess, links }) => isGuess || links.some(({ doubt }) => doubt));
  const title = `History of ${withoutComment(compactText(line))}${sourceNote(state, source)}${hasGuess ? '  (? is a guess)' : ''}`;
  return openPicker(state, title, choices, { selected: selected ?? choices.length - 1 });
}
