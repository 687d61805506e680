import type { Pass } from '../../ir/pass.js';
import type { Change } from '../../queries/diff.js';
import { ASSUMPTION, caveats } from '../../text/describe.js';
import { describeEvent } from '../../text/events.js';
import { remarkLine } from '../../text/remarks.js';
import { dim, type Line, type Look, span } from '../../text/span.js';
import { withShortAttributes } from '../shared/attributes.js';
import { glyphsOf, widthOfLine, wrap, wrapCode } from '../shared/fit.js';
import { nextPane } from '../shared/layout.js';
import { focusMain } from '../shared/panes.js';
import { FIRST_ROW, hasRowsBelow, type List, lazyList, refitPosition, shownRows } from '../shared/scroll.js';
import { type Area, cached, type Pane } from '../shared/view.js';
import { contentsOf, diffBase, lineOfChange, regionsOfChange } from './contents.js';
import { openRegions, pinToItem } from './cursor.js';
import { listPane, positionOf, type SingleState, withPosition } from './state.js';

/** An inliner may make hundreds of remarks, which would push the changes out of the pane. */
const MAX_REMARKS_ABOVE_CHANGES = 4;

/** A pass's remarks, for the Changes pane. */
function remarkLines(pass: Pass | undefined, hasChanges: boolean): Line[] {
  const remarks = pass?.remarks?.() ?? [];
  // Applied optimizations come first, because they explain the changes.
  const all = hasChanges
    ? remarks.toSorted((a, b) => Number(b.kind === 'passed') - Number(a.kind === 'passed'))
    : remarks;
  // The line that counts the rest takes a row too.
  if (!hasChanges || all.length <= MAX_REMARKS_ABOVE_CHANGES + 1) return all.map(remarkLine);
  const rest = all.length - MAX_REMARKS_ABOVE_CHANGES;
  return [...all.slice(0, MAX_REMARKS_ABOVE_CHANGES).map(remarkLine), [dim(`and ${rest} more remarks; r lists them`)]];
}

const NAME = 'changes';

/** Three caveats wrap to about six rows, and should leave as many for the changes. */
const ALL_CAVEATS_FROM_ROWS = 12;

/** The cursor, a sign and a space. */
const MARGIN_WIDTH = 3;

interface ChangeList extends List {
  changeAt(item: number): Change | undefined;
}

function openingHint({ timeline, step }: SingleState): string {
  if (step !== timeline.length || !timeline.complete)
    return '] goes to the next pass that changes the function, l to the next change.';
  if (timeline.passes.length === 0) return 'No pass ran on this function; h steps back.';
  return 'The end; [ goes back a pass, h a step.';
}

/** The notes above the changes: the raw event, caveats about the pass, or why there are no changes. */
function notesOf(state: SingleState, isShort: boolean): Line[] {
  const { timeline, step, mark, raw, justOpened } = state;
  const { changes } = contentsOf(state).diff;
  if (mark !== undefined)
    return changes.length > 0 ? [] : [[dim(`No difference from the mark at step ${mark}; m clears it.`)]];
  if (justOpened && !raw) return [[dim(openingHint(state))]];
  const pass = timeline.passAt(step);
  const event = timeline.events[step - 1];
  const showsEvent =
    raw || (!state.pass && (changes.length === 0 || (event.type === 'group' && event.text !== undefined)));
  const eventNote = showsEvent ? [[dim(step > 0 ? `event ${step}: ` : ''), span(describeEvent(timeline, step))]] : [];
  // Above the changes of a single step, or in a short pane, only the first caveat is worth its rows.
  const all = pass ? [...caveats(pass), ...(pass.assumed ? [ASSUMPTION] : [])] : [];
  const warnings = all.slice(0, (state.pass && !isShort) || changes.length === 0 ? undefined : 1);
  const nothing =
    state.pass && changes.length === 0 && warnings.length === 0 ? [[dim('This pass changed nothing.')]] : [];
  const remarks = remarkLines(state.pass, changes.length > 0);
  return [...eventNote, ...warnings.map((text) => [span(text, 'changed')]), ...nothing, ...remarks];
}

/** Whether a changed word would be cut off, even with shortened attributes. The `…` takes a column. */
const hidesChangedWord = (lines: readonly Line[], width: number, look: Look): boolean =>
  lines
    .map((line) => withShortAttributes(line, width, look))
    .some(
      (line) =>
        widthOfLine(line, look) > width &&
        widthOfLine(line.slice(0, line.findLastIndex(({ inverse }) => inverse) + 1), look) >= width,
    );

const changeList = cached(
  (state: SingleState, { width, height }: Area) => [
    contentsOf(state),
    state.pass,
    state.mark,
    state.raw,
    state.wrap,
    width,
    height,
    state.justOpened,
    state.timeline.complete,
  ],
  (state, { width, height }): ChangeList => {
    const { diff, printer } = contentsOf(state);
    const { look } = state;
    const notes = notesOf(state, height < ALL_CAVEATS_FROM_ROWS);
    const fragment =
      diff.changes.length === 0 && state.mark === undefined && !state.justOpened
        ? (state.timeline.passAt(state.step)?.fragment?.() ?? [])
        : [];
    const first = notes.length + fragment.length;
    const listOf = (wraps: boolean): List =>
      lazyList(first + diff.changes.length, (item) => {
        if (item < notes.length) return wrap(notes[item], width - 1, look);
        const lines =
          item < first
            ? [[span(fragment[item - notes.length])]]
            : [...printer.heading(item - first), ...printer.rows(item - first)];
        const wrapped = (all: Line[]): Line[] => all.flatMap((line) => wrapCode(line, width - 1, look));
        const isWrapped = wraps || (hidesChangedWord(lines, width - 1, look) && wrapped(lines).length <= height);
        return [...(isWrapped ? wrapped(lines) : lines), ...wrapped(printer.aliasesBelow(item - first))];
      });
    // The changed word may be at the end of a long line, so lines wrap even without `w` if all of them still fit.
    const wrapped = listOf(true);
    const fits = state.wrap || (wrapped.length <= height && !hasRowsBelow(wrapped, FIRST_ROW, height));
    return { ...(fits ? wrapped : listOf(false)), changeAt: (item) => diff.changes[item - first] };
  },
);

function title(state: SingleState, area: Area): Line {
  const { timeline, step, pass, mark } = state;
  const base = diffBase(state);
  const owner = timeline.passAt(step);
  let scope = '';
  if (mark !== undefined) scope = `since the mark at step ${mark}`;
  else if (pass) scope = 'of the whole pass';
  else if (base < step) scope = timeline.source.inferred && owner ? 'of one step (order inferred)' : 'of one step';
  const hasMore = hasRowsBelow(changeList(state, area), positionOf(state, NAME).top, area.height);
  const hint = nextPane(state, 1) === changesPane ? ' (Tab)' : '';
  return [span('Changes'), dim(scope && ` ${scope}`), dim(hasMore ? `  more ${glyphsOf(state.look).down}${hint}` : '')];
}

/** The diff of the step, of the pass, or since the mark. Enter goes to the changed line. */
export const changesPane: Pane<SingleState> = {
  ...listPane(NAME, changeList),
  need: ({ extent, justOpened, mark, raw }) => ({
    width: MARGIN_WIDTH + extent.width,
    // A pass may rewrite every line, and each then has an old and a new version.
    rows: 2 * extent.lines,
    weight: 4,
    focusedWeight: 9,
    showsChanges: true,
    isIdle: justOpened && mark === undefined && !raw,
  }),
  rowsAt: (state, width, most) => shownRows(changeList(state, { width, height: most }), FIRST_ROW, most).length,
  margin: () => MARGIN_WIDTH,
  title,
  enter(state, area) {
    const change = changeList(state, area).changeAt(positionOf(state, NAME).cursor.item);
    if (!change) return state;
    const opened = openRegions(focusMain(state), regionsOfChange(contentsOf(state).diff, change));
    return pinToItem(opened, lineOfChange(opened, change));
  },
  refit(state, area) {
    const position = refitPosition(changeList(state, area), positionOf(state, NAME), Math.max(1, area.height));
    return withPosition(state, NAME, position);
  },
};
