/**
 * The Pipeline pane: the start and the passes that matter to the function, under their stages. Its cursor is the current
 * pass, so a move in it is a move in time. Drawing it takes no diff: the counts come from background work.
 */

import { type PipelineEntry, pipelineOf } from '../../queries/pipeline.js';
import { count } from '../../text/describe.js';
import { commonPrefixes } from '../../text/pass-name.js';
import { dim, type Line, span } from '../../text/span.js';
import { glyphsOf } from '../shared/fit.js';
import { cursorSpan, focusMain, refit } from '../shared/panes.js';
import { WHEEL_ROWS } from '../shared/picker.js';
import { type Action, type Area, cached, type Need, type Pane } from '../shared/view.js';
import { passRow, type RowFormat, stageRow } from './pipeline-row.js';
import type { SingleState } from './state.js';
import { isRoomy } from './state.js';
import { goToEntry } from './timeline-bar.js';

/** A pass, or the heading of the stage that begins with it. */
interface Row {
  readonly entry: PipelineEntry;
  readonly isHeading: boolean;
}

/** What does not depend on the step. */
interface Overview extends Pick<RowFormat, 'largest' | 'numberWidth' | 'commonPrefixes'> {
  readonly listed: readonly PipelineEntry[];
  readonly faulty: ReadonlySet<PipelineEntry>;
  /** A loop pass may miss the same thing in every loop. Only the first of such a run is listed, with the run's length. */
  readonly runs: ReadonlyMap<PipelineEntry, number>;
  readonly stages: number;
}

const overviewOf = cached(
  ({ timeline, checkerOf }: SingleState) => [timeline, pipelineOf(timeline).version, checkerOf(timeline).faults.length],
  ({ timeline, checkerOf }): Overview => {
    const pipeline = pipelineOf(timeline);
    const faulty = new Set(checkerOf(timeline).faults.map(({ pass, step }) => pipeline.entryAt(pass?.to ?? step)));
    const isEventful = (entry: PipelineEntry): boolean => {
      const { pass, changes } = entry;
      return !pass || changes || pass.crashed || pass.rejected || pass.removesFunction || faulty.has(entry);
    };
    const listed: PipelineEntry[] = [];
    const runs = new Map<PipelineEntry, number>();
    for (const entry of pipeline.entries) {
      const last = listed[listed.length - 1];
      if (isEventful(entry)) listed.push(entry);
      else if (!entry.hasMissedRemarks) continue;
      else if (!isEventful(last) && last.pass?.name === entry.pass?.name) runs.set(last, (runs.get(last) ?? 1) + 1);
      else listed.push(entry);
    }
    return {
      listed,
      faulty,
      runs,
      stages: listed.filter(({ stage }, at) => stage.name !== (listed[at - 1]?.stage.name ?? '')).length,
      largest: listed.reduce((most, { size }) => Math.max(most, size), 0),
      numberWidth: String(timeline.passes.length).length,
      commonPrefixes: commonPrefixes(listed.flatMap(({ pass }) => pass?.name ?? [])),
    };
  },
);

const currentEntry = ({ timeline, step }: SingleState): PipelineEntry => pipelineOf(timeline).entryAt(step);

/** The listed passes, and the current one even if it did nothing. */
function entriesOf(state: SingleState): readonly PipelineEntry[] {
  const { listed } = overviewOf(state);
  const current = currentEntry(state);
  if (listed.includes(current)) return listed;
  return listed.toSpliced(listed.findLastIndex(({ pass }) => (pass?.to ?? 0) < state.step) + 1, 0, current);
}

const rowsOf = cached(
  (state: SingleState) => [overviewOf(state), entriesOf(state)],
  (state): Row[] =>
    entriesOf(state).flatMap((entry, at, all) => [
      ...(entry.stage.name === (all[at - 1]?.stage.name ?? '') ? [] : [{ entry, isHeading: true }]),
      { entry, isHeading: false },
    ]),
);

/** The first row when the pane was last drawn. It is not in the state, because the list also grows between keys. */
const lastDrawn = cached(
  ({ timeline }: SingleState) => [timeline],
  () => ({ top: 0 }),
);

/** A lower pane has no row to spare for the heading of a stage that began above it, or for the next pass. */
const CONTEXT_FROM_HEIGHT = 4;

/** When the list has to scroll, it leaves this share of the pane behind the current pass, and the rest ahead. */
const SHARE_BEHIND = 1 / 4;

/** The list stays still while the current pass is in sight, and then jumps, so that most steps redraw only two rows. */
function topOf(state: SingleState, height: number): number {
  const rows = rowsOf(state);
  const current = currentEntry(state);
  const at = rows.findLastIndex(({ entry }) => entry === current);
  const margin = height >= CONTEXT_FROM_HEIGHT ? 1 : 0;
  const behind = Math.floor(height * SHARE_BEHIND);
  const drawn = lastDrawn(state);
  if (at < drawn.top + margin) drawn.top = at - (height - 1 - behind);
  else if (at >= drawn.top + height - margin) drawn.top = at - behind;
  drawn.top = Math.max(0, Math.min(drawn.top, rows.length - height));
  return drawn.top;
}

/** The rows on screen. The first gives way to the heading of its stage. */
function shownRows(state: SingleState, { height }: Area): Row[] {
  const top = topOf(state, height);
  const shown = rowsOf(state).slice(top, top + height);
  if (top > 0 && height >= CONTEXT_FROM_HEIGHT && shown[0].entry.stage.name !== '')
    shown[0] = { entry: shown[0].entry, isHeading: true };
  return shown;
}

function title(state: SingleState, { height }: Area): Line {
  const { timeline, look } = state;
  const { up, down } = glyphsOf(look);
  const top = topOf(state, height);
  const more = (top > 0 ? up : '') + (top + height < rowsOf(state).length ? down : '');
  const total = timeline.passes.findLast(({ index }) => index !== null)?.index ?? 0;
  const passes = timeline.complete ? count(total, 'pass', 'passes') : `${total}+ passes`;
  return [span('Pipeline'), dim(` of ${passes}${more && ` ${more}`}`)];
}

/** More rows than a tall screen has. */
const MOST_ROWS = 64;

/** A name of 16 columns, three counts and the bar; at the least, a name of 10. */
const WIDTHS = { width: 34, leastWidth: 26 };

/** In a wider row, the counts would be too far from their pass's name. */
const WIDEST_ROW = 80;

/** While the log is being read, it asks for all the rows, so that the borders do not move with each pass. */
function need(state: SingleState): Need {
  const { listed, stages } = overviewOf(state);
  // One row is for a current pass that is not listed.
  const rows = state.timeline.complete ? Math.min(MOST_ROWS, listed.length + stages + 1) : MOST_ROWS;
  return { ...WIDTHS, rows, weight: 2.5, focusedWeight: 9 };
}

const isShown = (state: SingleState): boolean =>
  state.showsPipeline ?? (isRoomy(state) && state.timeline.passes.length > 0);

export const pipelinePane: Pane<SingleState> = {
  name: 'pipeline',
  isShown,
  need,
  rowsAt: (state) => rowsOf(state).length,
  title,
  rows(state, area) {
    const overview = overviewOf(state);
    const { faulty, runs } = overview;
    const current = currentEntry(state);
    const format = { ...overview, width: Math.min(area.width, WIDEST_ROW), look: state.look };
    const besideCursor = { ...format, width: format.width - 1 };
    return shownRows(state, area).map(({ entry, isHeading }) =>
      isHeading
        ? stageRow(entry.stage.name, format)
        : [
            cursorSpan(state, pipelinePane.name, entry === current),
            ...passRow(
              entry,
              { isCurrent: entry === current, hasFault: faulty.has(entry), runs: runs.get(entry) },
              besideCursor,
            ),
          ],
    );
  },
  move(state, _area, distance, isPaging) {
    const entries = entriesOf(state);
    // A notch of the wheel is one pass: any more would skip diffs.
    const by = isPaging && Math.abs(distance) === WHEEL_ROWS ? Math.sign(distance) : distance;
    const at = entries.indexOf(currentEntry(state)) + by;
    return goToEntry(state, entries[Math.max(0, Math.min(entries.length - 1, at))]);
  },
  click(state, area, cell) {
    const row = shownRows(state, area)[cell.row];
    if (!row) return state;
    const rows = rowsOf(state);
    const heading = rows
      .slice(0, rows.findLastIndex(({ entry }) => entry === row.entry) + 1)
      .findLast(({ isHeading }) => isHeading);
    return goToEntry(state, row.isHeading && heading ? heading.entry : row.entry);
  },
  enter: (state) => refit(focusMain(state)),
};

/** The pane opens with the focus, so that `j` and `k` step through the passes. */
export const togglePipeline: Action<SingleState> = (state) =>
  refit<SingleState>(
    isShown(state) ? { ...state, showsPipeline: false } : { ...state, showsPipeline: true, focus: pipelinePane },
  );
