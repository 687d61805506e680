/** The header of one trace: the function and step, and the pass with a timeline. */

import { countChanges } from '../../queries/diff.js';
import { hasChangingStep } from '../../queries/passes.js';
import { countSpans } from '../../text/changes.js';
import { codeRows } from '../../text/code.js';
import { count, otherCauses, passLabel, passStatus } from '../../text/describe.js';
import { dim, type Line, type Span, span, strong } from '../../text/span.js';
import { glyphsOf, justify, widthOfLine } from '../shared/fit.js';
import {
  barCellOf,
  EXTRAS_FROM_COLUMNS,
  functionName,
  passRow,
  roomBesideBar,
  STEP_LABEL_FROM_COLUMNS,
} from '../shared/header.js';
import type { Session } from '../shared/session.js';
import { cached } from '../shared/view.js';
import { contentsOf, shownState } from './contents.js';
import { goTo } from './navigation.js';
import { NO_FUNCTION, type SingleState, type Viewpoint } from './state.js';

/** A shorter pass name could not be recognised, so the counts are cut instead. */
const MIN_PASS_NAME_WIDTH = 8;

/** With a tick in more than this share of the cells, the ticks no longer tell passes apart. */
const MAX_TICK_SHARE = 0.8;

/** The cells that get a tick, because a pass that changes the function begins there. */
const passCells = cached(
  ({ timeline }: Viewpoint, width: number) => [timeline, timeline.length, width],
  ({ timeline }, width): Set<number> => {
    const cells = new Set<number>();
    for (const pass of timeline.passes) {
      if (hasChangingStep(timeline, pass)) cells.add(barCellOf(pass.from, timeline.length, width));
      if (cells.size > width * MAX_TICK_SHARE) return new Set();
    }
    return cells;
  },
);

/** The function's history as a bar, with its passes, its faults, the mark and the current step. */
function timelineBar(state: SingleState, session: Session, width: number): Span[] {
  const { timeline, step, mark, look } = state;
  const glyphs = glyphsOf(look);
  const cell = (at: number): number => barCellOf(at, timeline.length, width);
  const passes = passCells(state, width);
  const faults = new Set(session.checker(timeline).faults.map((fault) => cell(fault.step)));
  const bar: Span[] = [];
  for (let at = 0; at < width; at++) {
    let next =
      at < cell(step)
        ? span(passes.has(at) ? glyphs.pastPass : glyphs.past, 'value')
        : dim(passes.has(at) ? glyphs.futurePass : glyphs.future);
    if (mark !== undefined && at === cell(mark)) next = span(glyphs.mark, 'changed');
    if (faults.has(at)) next = span('!', 'fault');
    if (at === cell(step)) next = span(glyphs.now, faults.has(at) ? 'fault' : 'strong');
    const last = bar.at(-1);
    if (last && last.tone === next.tone) bar[bar.length - 1] = span(last.text + next.text, last.tone);
    else bar.push(next);
  }
  return bar;
}

function firstHeaderRow(state: SingleState, { trace }: Session): Line {
  const { timeline, step, size, look } = state;
  const shown = shownState(state);
  const growing = (done: boolean): string => (done ? '' : '+');
  const steps = [
    dim(size.columns < STEP_LABEL_FROM_COLUMNS ? ' ' : '  step '),
    span(`${step}/${timeline.length}${growing(timeline.complete)}`),
    dim(state.raw ? ' raw ' : ' '),
  ];
  const functions =
    size.columns < EXTRAS_FROM_COLUMNS
      ? []
      : [
          dim('  function '),
          span(`${trace.functions.indexOf(timeline.source) + 1}/${trace.functions.length}${growing(trace.scanned)} `),
        ];
  const removed = timeline.source.present ? [] : [span(' (removed)', 'changed')];
  const signature = codeRows(shown.signature.brief, shown, { highlight: false })[0];
  return justify(
    [strong(` ${functionName(state, timeline.source)}`), ...removed, span('  '), ...signature],
    [...functions, ...steps],
    size.columns,
    look,
  );
}

function secondHeaderRow(state: SingleState, session: Session): Line {
  const { timeline, step, look } = state;
  const pass = timeline.passAt(step);
  const total = timeline.passes.findLast(({ index }) => index !== null)?.index ?? 0;
  const { diff } = contentsOf(state);
  // `+0 -0 ~0` would claim that the pass changed nothing, which the log may not show.
  const status = pass && diff.changes.length === 0 && state.mark === undefined ? passStatus(pass) : 'unchanged';
  const facts = [
    dim('  pass '),
    span(`${pass ? (pass.index ?? '-') : 0}/${total}  `),
    ...(status === 'unchanged' ? countSpans(countChanges(diff)) : [span(status, 'changed')]),
  ];
  const full = [strong(` ${passLabel(pass)}`)];
  // If the row is too long, shorten the warning that other passes may be the cause, so that it is not cut off.
  const isShared = pass !== undefined && !pass.unnamed && otherCauses(pass).length > 0;
  const isShort = isShared && widthOfLine([...full, ...facts], look) > roomBesideBar(state);
  const name = isShort ? [strong(` ${pass.name}`)] : full;
  if (isShort) facts.unshift(span(' or others', 'changed'));
  return passRow(state, name, facts, MIN_PASS_NAME_WIDTH, (width) => timelineBar(state, session, width));
}

export function header(state: SingleState, session: Session): [Line, Line] {
  if (state.timeline !== NO_FUNCTION) return [firstHeaderRow(state, session), secondHeaderRow(state, session)];
  const { label, functions } = session.trace;
  return [
    [strong(` ${label}`), dim(`  ${count(functions.length, 'function')}`)],
    [dim(' Pick a function to see its passes, or type /:42 for a source line.')],
  ];
}

/** Goes to where the bar was clicked. */
export function goToFraction(state: SingleState, fraction: number): SingleState {
  const step = Math.round(fraction * state.timeline.length);
  const pass = state.timeline.passAt(step);
  return pass && !state.raw ? goTo(state, pass.to, pass) : goTo(state, step);
}
