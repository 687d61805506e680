import type { Change } from '../../queries/diff.js';
import { ChangePrinter } from '../../text/changes.js';
import { ASSUMPTION, caveats } from '../../text/describe.js';
import { describeEvent } from '../../text/events.js';
import { dim, type Line, span } from '../../text/span.js';
import type { UiState } from '../state.js';
import { wrap, wrapCode } from './fit.js';
import { glyphsOf } from './glyphs.js';
import { layoutOf } from './layout.js';
import { baseOf, momentOf } from './listing.js';
import { remember } from './remember.js';
import { type List, lazyList, shownRows } from './scroll.js';

export interface ChangeList extends List {
  changeAt(item: number): Change | undefined;
}

/** What stands above the changes: the raw event, what to know about the pass, or why there is nothing. */
function notesOf(state: UiState): Line[] {
  const { timeline, step, mark, raw, fresh } = state;
  const { changes } = momentOf(state).diff;
  if (mark !== undefined)
    return changes.length > 0 ? [] : [[dim(`No difference from the mark at step ${mark}; m clears it.`)]];
  if (fresh && !raw) {
    if (step === timeline.length && timeline.complete)
      return [
        [
          dim(
            timeline.passes.length === 0
              ? 'No pass ran on this function; h steps back.'
              : 'The end; [ goes back a pass, h a step.',
          ),
        ],
      ];
    return [[dim('] goes to the next pass that changes the function, l to the next change.')]];
  }
  const pass = timeline.passAt(step);
  const event = timeline.events[step - 1];
  const isTold = raw || (!state.pass && (changes.length === 0 || (event.type === 'group' && event.text !== undefined)));
  const told = isTold ? [[dim(step > 0 ? `event ${step}: ` : ''), span(describeEvent(timeline, step))]] : [];
  // A single step has no room to spare for advice that the header already hints at.
  const all = pass ? [...caveats(pass), ...(pass.assumed ? [ASSUMPTION] : [])] : [];
  const warnings = all.slice(0, state.pass || changes.length === 0 ? undefined : 1);
  const nothing =
    state.pass && changes.length === 0 && warnings.length === 0 ? [[dim('This pass changed nothing.')]] : [];
  return [...told, ...warnings.map((text) => [span(text, 'changed')]), ...nothing];
}

export const changeList = remember(
  (state: UiState) => [
    momentOf(state),
    state.pass,
    state.mark,
    state.raw,
    state.wrap,
    state.size,
    state.focus,
    state.fresh,
    state.timeline.complete,
  ],
  (state): ChangeList => {
    const { diff } = momentOf(state);
    const { width, height } = layoutOf(state).panes.changes;
    const { look } = state;
    const notes = notesOf(state);
    const fragment =
      diff.changes.length === 0 && state.mark === undefined && !state.fresh
        ? (state.timeline.passAt(state.step)?.fragment?.() ?? [])
        : [];
    const printer = new ChangePrinter(diff, true);
    const first = notes.length + fragment.length;
    const listOf = (wraps: boolean): List =>
      lazyList(first + diff.changes.length, (item) => {
        if (item < notes.length) return wrap(notes[item], width - 1, look);
        const rows =
          item < first
            ? [[span(fragment[item - notes.length])]]
            : [...printer.heading(item - first), ...printer.rows(item - first)];
        return wraps ? rows.flatMap((row) => wrapCode(row, width - 1, look)) : rows;
      });
    // The changed word may be at the end of a long line, so lines wrap unasked whenever all of them still fit.
    const wrapped = listOf(true);
    const fits =
      state.wrap || (wrapped.length <= height && shownRows(wrapped, { item: 0, row: 0 }, height + 1).length <= height);
    return { ...(fits ? wrapped : listOf(false)), changeAt: (item) => diff.changes[item - first] };
  },
);

export function changesTitle(state: UiState): Line {
  const { timeline, step, pass, mark } = state;
  const base = baseOf(state);
  const owner = timeline.passAt(step);
  let scope = '';
  if (mark !== undefined) scope = `since the mark at step ${mark}`;
  else if (pass) scope = 'of the whole pass';
  else if (base < step) scope = timeline.source.inferred && owner ? 'of one step (order inferred)' : 'of one step';
  return [span('Changes'), dim(scope && ` ${scope}`)];
}

/** The rows on screen, and whether more follow. */
export function changesRows(state: UiState): { rows: Line[]; more: boolean } {
  const { top, cursor } = state.changes;
  const { height } = layoutOf(state).panes.changes;
  const shown = shownRows(changeList(state), top, height + 1);
  const rows = shown.slice(0, height).map(({ item, row, line }): Line => {
    const hasCursor = state.focus === 'changes' && item === cursor.item && row === cursor.row;
    return [span(hasCursor ? glyphsOf(state.look).cursor : ' ', 'strong'), ...line];
  });
  return { rows, more: shown.length > height };
}
