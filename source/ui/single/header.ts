/** The header of one trace: the function and step, and the pass with a timeline. */

import { countChanges } from '../../queries/diff.js';
import { countSpans } from '../../text/changes.js';
import { codeRows } from '../../text/code.js';
import { count, otherCauses, passLabel, passStatus } from '../../text/describe.js';
import { dim, type Line, span, strong } from '../../text/span.js';
import { justify, widthOfLine } from '../shared/fit.js';
import {
  EXTRAS_FROM_COLUMNS,
  functionName,
  passRow,
  roomBesideBar,
  STEP_LABEL_FROM_COLUMNS,
} from '../shared/header.js';
import type { Session } from '../shared/session.js';
import { contentsOf, shownState } from './contents.js';
import { NO_FUNCTION, type SingleState } from './state.js';
import { timelineBar } from './timeline-bar.js';

/** A shorter pass name could not be recognised, so the counts are cut instead. */
const MIN_PASS_NAME_WIDTH = 8;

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

function secondHeaderRow(state: SingleState): Line {
  const { timeline, step, look } = state;
  const pass = timeline.passAt(step);
  const total = timeline.passes.findLast(({ index }) => index !== null)?.index ?? 0;
  const { diff } = contentsOf(state);
  // `+0 -0 ~0` would claim that the pass changed nothing, which the log may not show.
  const status = pass && diff.changes.length === 0 && state.mark === undefined ? passStatus(pass) : 'unchanged';
  // After a jump into the history there is no diff, and so nothing to count.
  const counts = pass && state.justOpened && state.mark === undefined ? [] : countSpans(countChanges(diff));
  const facts = [
    dim('  pass '),
    span(`${pass ? (pass.index ?? '-') : 0}/${total}  `),
    ...(status === 'unchanged' ? counts : [span(status, 'changed')]),
  ];
  const full = [strong(` ${passLabel(pass)}`)];
  // If the row is too long, shorten the warning that other passes may be the cause, so that it is not cut off.
  const isShared = pass !== undefined && !pass.unnamed && otherCauses(pass).length > 0;
  const isShort = isShared && widthOfLine([...full, ...facts], look) > roomBesideBar(state);
  const name = isShort ? [strong(` ${pass.name}`)] : full;
  if (isShort) facts.unshift(span(' or others', 'changed'));
  return passRow(state, name, facts, MIN_PASS_NAME_WIDTH, (width) => timelineBar(state, width));
}

export function header(state: SingleState, session: Session): [Line, Line] {
  if (state.timeline !== NO_FUNCTION) return [firstHeaderRow(state, session), secondHeaderRow(state)];
  const { label, functions } = session.trace;
  return [
    [strong(` ${label}`), dim(`  ${count(functions.length, 'function')}`)],
    [dim(' Pick a function to see its passes, or type /:42 for a source line.')],
  ];
}
