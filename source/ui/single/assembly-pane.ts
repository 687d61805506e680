/**
 * The Assembly pane. It lights the lines that come from the cursor's instruction and source line, and follows them.
 * Moving in it puts the cursor on what the line was at the step on screen.
 */

import { excerpt } from '../../ir/problems.js';
import { type Assembly, assemblyOf } from '../../queries/assembly.js';
import { changingPass, summaryOf } from '../../queries/passes.js';
import {
  assemblyCode,
  compactText,
  describeTies,
  GUESSED_TIE,
  tieMark,
  userLinks,
  whyNoAssembly,
  whyNoLife,
} from '../../text/assembly.js';
import { dim, inTone, type Line, type Span, span, textOf } from '../../text/span.js';
import { wrap } from '../shared/fit.js';
import { areaOf } from '../shared/layout.js';
import { cursorSpan, focusMain, refit } from '../shared/panes.js';
import { type SearchedPane, sourceLineLabel } from '../shared/search.js';
import { type Action, type Area, cached, showMessage } from '../shared/view.js';
import { openLife } from './assembly-history.js';
import { type Counterpart, counterpartOf, type Lit, litLines } from './assembly-links.js';
import { cursorItem, pinnedRange, pinToId, showWatched, unpin } from './cursor.js';
import { goTo, pushBackStack } from './navigation.js';
import { positionOf, type SingleState, withPosition } from './state.js';

const NAME = 'assembly';

/** The first line on screen, and the cursor's. */
interface Place {
  readonly top: number;
  readonly cursor: number;
}

const withPlace = (state: SingleState, { top, cursor }: Place): SingleState =>
  withPosition(state, NAME, { top: { item: top, row: 0 }, cursor: { item: cursor, row: 0 } });

const storedLine = (state: SingleState): number => positionOf(state, NAME).cursor.item;

const litOf = (state: SingleState, assembly: Assembly): Lit => litLines(state, assembly, storedLine(state));

function isOn({ pinnedLine, watchedLine }: SingleState, { instruction, sourceLine }: Counterpart): boolean {
  if (sourceLine) return watchedLine?.line === sourceLine.line && watchedLine.file === sourceLine.file;
  return !watchedLine && pinnedLine === instruction?.id;
}

/** The line that the pane was left on, for as long as the main cursor agrees with it; else the first that is lit. */
function cursorLine(state: SingleState, assembly: Assembly): number {
  const stored = storedLine(state);
  const { fromInstruction, fromSourceLine } = litOf(state, assembly);
  const lit = fromInstruction.size > 0 ? fromInstruction : fromSourceLine;
  if (lit.has(stored) || isOn(state, counterpartOf(state, assembly, stored))) return stored;
  return lit.keys().next().value ?? stored;
}

/** It scrolls by half a pane at a time, so that most moves of the cursor redraw little. */
function topFor(cursor: number, top: number, { lines }: Assembly, height: number): number {
  const stride = Math.max(1, Math.floor(height / 2));
  const first =
    cursor >= top && cursor < top + height ? top : cursor - (cursor % stride) - Math.floor((height - stride) / 2);
  return Math.max(0, Math.min(first, lines.length - height));
}

function placeOf(state: SingleState, assembly: Assembly, { height }: Area): Place {
  const cursor = cursorLine(state, assembly);
  return { cursor, top: topFor(cursor, positionOf(state, NAME).top.item, assembly, height) };
}

/** The other panes show a guess like anything else, and stay where they are if nothing is found. So both are said. */
function noteDoubt(state: SingleState, at: number, { instruction, isAbsent }: Counterpart): SingleState {
  if (isAbsent) return showMessage(state, `line ${at + 1} has no source line, and no known instruction at this step`);
  const guess = span(`? the instruction and source line shown for line ${at + 1} are a guess`, 'changed');
  return instruction?.isGuess ? showMessage(state, [guess]) : state;
}

/** Puts the pane's cursor on a line, and the main cursor on its counterpart. */
function select(state: SingleState, assembly: Assembly, place: Place): SingleState {
  const there = { ...unpin(withPlace(state, place)), watchedLine: undefined };
  const counterpart = counterpartOf(state, assembly, place.cursor);
  const { instruction, sourceLine } = counterpart;
  if (sourceLine) return showWatched({ ...there, watchedLine: sourceLine });
  return noteDoubt(instruction ? pinToId(there, instruction.id) : there, place.cursor, counterpart);
}

const absence = ({ timeline }: SingleState): string =>
  timeline.complete ? whyNoAssembly(timeline) : 'waiting for the last pass; the assembly comes after it';

const absenceRows = (state: SingleState, width: number): Line[] =>
  wrap([span(` ${absence(state)}`, 'changed')], width, state.look, [span(' ')]);

function litMark({ fromInstruction, fromSourceLine }: Lit, at: number): Span {
  const isGuess = fromInstruction.get(at);
  if (isGuess !== undefined) return span(isGuess ? '?' : '=', 'changed');
  return fromSourceLine.has(at) ? span('*', 'label') : span(' ');
}

const digitsOf = ({ lines }: Assembly): number => String(lines.length).length;

function rows(state: SingleState, area: Area): Line[] {
  const assembly = assemblyOf(state.timeline);
  if (!assembly) return absenceRows(state, area.width).slice(0, area.height);
  const { top, cursor } = placeOf(state, assembly, area);
  const lit = litOf(state, assembly);
  const hasCursor = state.focus.name === NAME || lit.fromInstruction.size + lit.fromSourceLine.size > 0;
  return assembly.lines.slice(top, top + area.height).map((line, row) => {
    const at = top + row;
    const code = assemblyCode(line);
    return [
      tieMark(line),
      cursorSpan(state, NAME, hasCursor && at === cursor),
      litMark(lit, at),
      dim(`${String(at + 1).padStart(digitsOf(assembly))} `),
      ...(lit.fromInstruction.has(at) ? inTone(code, 'changed') : code),
    ];
  });
}

/** It explains the marks that are in use. */
function title(state: SingleState): Line {
  const assembly = assemblyOf(state.timeline);
  if (!assembly) return [span('Assembly')];
  const { fromInstruction, fromSourceLine } = litOf(state, assembly);
  const guesses = [...fromInstruction.values()];
  const item = state.watchedLine ?? cursorItem(state).body.location;
  const place = item?.line ? sourceLineLabel({ ...userLinks(item)[0], column: 0 }) : 'its source line';
  const legend = [
    ...(guesses.includes(false) ? ['= this instruction'] : []),
    ...(guesses.includes(true) ? ['? perhaps this instruction'] : []),
    ...(fromSourceLine.size > 0 ? [`* ${place}`] : []),
  ];
  return [span('Assembly'), ...[...legend, ...describeTies(assembly)].map((text) => dim(`  ${text}`))];
}

/** The two marks and the cursor, and the space after the number. */
const MARGIN = 4;
/** Until the assembly is known. Most instructions of most targets fit. */
const USUAL_WIDTH = 40;
/** Long symbols and comments should not take the room of other panes. */
const SHARE_THAT_FITS = 0.9;
const SAMPLED_LINES = 200;

const widthOf = cached(
  (_: SingleState, assembly: Assembly) => [assembly],
  (_, assembly): number => {
    const widths = assembly.lines.slice(0, SAMPLED_LINES).map((line) => textOf(assemblyCode(line)).length);
    const typical = widths.sort((a, b) => a - b)[Math.floor(widths.length * SHARE_THAT_FITS)];
    return Math.max(USUAL_WIDTH, MARGIN + digitsOf(assembly) + typical);
  },
);

/** While it waits, it keeps room for the assembly, which arrives with no key and so with no new layout. */
function rowCount(state: SingleState, width: number): number {
  const { timeline, extent } = state;
  const reserved = timeline.complete ? 0 : extent.lines;
  return assemblyOf(timeline)?.lines.length ?? Math.max(reserved, absenceRows(state, width).length);
}

/** Goes to the instruction of a line in the last state, as the last pass that changed something left it. */
function showEmitter(state: SingleState, assembly: Assembly, place: Place): SingleState {
  const refusal = whyNoLife(assembly, place.cursor);
  const { id, isGuess } = assembly.lines[place.cursor];
  if (id === undefined) return showMessage(state, refusal ?? '');
  const left = { ...unpin(focusMain(pushBackStack(withPlace(state, place)))), watchedLine: undefined };
  const { timeline } = state;
  const last = timeline.passes.at(-1);
  const pass = last && summaryOf(timeline, last).differs ? last : changingPass(timeline, timeline.length, -1);
  const there = pinToId(refit(goTo(left, pass?.to ?? timeline.length, pass)), id);
  return showMessage(
    there,
    `line ${place.cursor + 1} in the last state${isGuess ? `; ${GUESSED_TIE}` : ''}; Backspace goes back`,
  );
}

/** Finds text as it is typed, in either case, and wraps around at the ends. */
function find(state: SingleState, text: string, distance: number): SingleState | undefined {
  const assembly = assemblyOf(state.timeline);
  if (!assembly) return undefined;
  const wanted = text.toLowerCase().replace(/\s+/g, ' ');
  const found = assembly.lines.flatMap((line, at) => (compactText(line).toLowerCase().includes(wanted) ? at : []));
  if (found.length === 0) return undefined;
  const area = areaOf(state, assemblyPane);
  const from = placeOf(state, assembly, area);
  const passed = found.filter((at) => at < from.cursor).length;
  const ahead = distance > 0 && found[passed] !== from.cursor ? distance - 1 : distance;
  const index = (((passed + ahead) % found.length) + found.length) % found.length;
  const cursor = found[index];
  const told = showMessage(state, `"${excerpt(text)}" ${index + 1}/${found.length} in the assembly`);
  return select(told, assembly, { cursor, top: topFor(cursor, from.top, assembly, area.height) });
}

export const assemblyPane: SearchedPane<SingleState> = {
  name: NAME,
  isShown: ({ showsAssembly }) => showsAssembly,
  need(state) {
    const assembly = assemblyOf(state.timeline);
    const width = assembly ? widthOf(state, assembly) : USUAL_WIDTH;
    return { width, leastWidth: 30, rows: rowCount(state, width), weight: 4, focusedWeight: 6 };
  },
  rowsAt: rowCount,
  margin(state) {
    const assembly = assemblyOf(state.timeline);
    return assembly ? MARGIN + digitsOf(assembly) : 1;
  },
  title,
  rows,
  find,
  move(state, area, distance, isPaging) {
    const assembly = assemblyOf(state.timeline);
    if (!assembly) return state;
    const from = placeOf(state, assembly, area);
    const cursor = Math.max(0, Math.min(assembly.lines.length - 1, from.cursor + distance));
    const top = topFor(cursor, from.top + (isPaging ? distance : 0), assembly, area.height);
    return select(state, assembly, { cursor, top });
  },
  click(state, area, { row }) {
    const assembly = assemblyOf(state.timeline);
    if (!assembly) return state;
    const { top } = placeOf(state, assembly, area);
    return top + row < assembly.lines.length ? select(state, assembly, { top, cursor: top + row }) : state;
  },
  enter(state, area) {
    const assembly = assemblyOf(state.timeline);
    return assembly ? showEmitter(state, assembly, placeOf(state, assembly, area)) : showMessage(state, absence(state));
  },
  refit(state, area) {
    const assembly = assemblyOf(state.timeline);
    return assembly ? withPlace(state, placeOf(state, assembly, area)) : state;
  },
  /** With the focus here, the main cursor stays with the line's ancestors as time moves. */
  afterNewDiff(state) {
    const assembly = state.focus === assemblyPane ? assemblyOf(state.timeline) : undefined;
    if (!assembly || (state.pinnedLine === undefined && !state.watchedLine)) return state;
    const counterpart = counterpartOf(state, assembly, storedLine(state));
    const { instruction, sourceLine } = counterpart;
    const next = { ...unpin(state), pinnedLine: instruction?.id, watchedLine: sourceLine };
    return noteDoubt({ ...next, unfolded: pinnedRange(next) }, storedLine(state), counterpart);
  },
};

/** Whether the main cursor is on what is only guessed to be the ancestor of the pane's line. */
export function isOnGuess(state: SingleState): boolean {
  const assembly = state.focus === assemblyPane ? assemblyOf(state.timeline) : undefined;
  const ancestor = assembly && counterpartOf(state, assembly, storedLine(state)).instruction;
  return ancestor?.isGuess === true && ancestor.id === state.pinnedLine;
}

export const toggleAssembly: Action<SingleState> = (state) =>
  refit({ ...state, showsAssembly: !state.showsAssembly, focus: state.showsAssembly ? state.focus : assemblyPane });

export const showAssemblyHistory: Action<SingleState> = function* (state, session) {
  yield* session.read(state.timeline);
  const assembly = assemblyOf(state.timeline);
  if (!assembly) return showMessage(state, absence(state));
  const place = placeOf(state, assembly, areaOf(state, assemblyPane));
  return yield* openLife(withPlace(state, place), session, assembly, place.cursor, (chosen) =>
    showEmitter(chosen, assembly, place),
  );
};
