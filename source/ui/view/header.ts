import { countChanges } from '../../queries/diff.js';
import { abbreviate } from '../../text/abbreviate.js';
import { countSpans } from '../../text/changes.js';
import { codeRows } from '../../text/code.js';
import { count, otherCauses, passLabel, passStatus } from '../../text/describe.js';
import { dim, type Line, span, strong } from '../../text/span.js';
import { demangledNames } from '../../trace/demangle.js';
import { cached } from '../state/cache.js';
import type { Cell } from '../state/geometry.js';
import type { Session } from '../state/session.js';
import type { UiState } from '../state/ui-state.js';
import { fitLine, justify, widthOfLine } from './fit.js';
import { screenLayout } from './screen-layout.js';
import { stepViewOf } from './step-view.js';
import { timelineBar } from './timeline-bar.js';

/** On narrow screens the names matter most: the word "step" goes below 40 columns, the counter and bar below 60. */
const STEP_LABEL_FROM_COLUMNS = 40;
export const EXTRAS_FROM_COLUMNS = 60;
/** The bar's share of its row. The pass's name and counts need about 55 columns, so it grows only on a wide screen. */
const BAR = { narrowShare: 0.22, wideShare: 0.45, wideFromColumns: 100 };
/** The counts give way rather than cut the name of the pass to less than can be recognised. */
const MIN_PASS_NAME_WIDTH = 8;

/** Demangled, and abbreviated to half the row so that the signature and the counters show too. */
export const functionName = cached(
  ({ timeline, size }: UiState) => [timeline, timeline.name, size],
  ({ timeline: { source }, size }): string => {
    const demangled = demangledNames([source]).get(source);
    return demangled === undefined ? source.name : abbreviate(demangled, size.columns / 2);
  },
);

export function firstHeaderRow(state: UiState, { trace }: Session): Line {
  const { timeline, step, size, look } = state;
  const { state: shown } = stepViewOf(state).listing;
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
    [strong(` ${functionName(state)}`), ...removed, span('  '), ...signature],
    [...functions, ...steps],
    size.columns,
    look,
  );
}

export const ROWS_WITHOUT_FUNCTION: readonly ((state: UiState, session: Session) => Line)[] = [
  (_, { trace }) => [strong(` ${trace.label}`), dim(`  ${count(trace.functions.length, 'function')}`)],
  () => [dim(' Pick a function to see its passes, or type /:42 for a source line.')],
];

export function barWidthOf({ size: { columns } }: UiState): number {
  const share = columns < BAR.wideFromColumns ? BAR.narrowShare : BAR.wideShare;
  return columns < EXTRAS_FROM_COLUMNS ? 0 : Math.floor(columns * share);
}

/** The step that a cell of the screen stands for, if it is on the timeline. The bar ends one column from the edge. */
export function barStepAt(state: UiState, { column, row }: Cell): number | undefined {
  const width = barWidthOf(state);
  const cell = column - (state.size.columns - 1 - width);
  const isOnBar = row === 1 && screenLayout(state).headerRows === 2 && cell >= 0 && cell < width;
  return isOnBar ? Math.round((cell / (width - 1)) * state.timeline.length) : undefined;
}

export function secondHeaderRow(state: UiState, session: Session): Line {
  const { timeline, step, size, look } = state;
  const pass = timeline.passAt(step);
  const total = timeline.passes.findLast(({ index }) => index !== null)?.index ?? 0;
  const { diff } = stepViewOf(state);
  // Three zeros would say that the pass changed nothing, which the log may not tell.
  const status = pass && diff.changes.length === 0 && state.mark === undefined ? passStatus(pass) : 'unchanged';
  const facts = [
    dim('  pass '),
    span(`${pass ? (pass.index ?? '-') : 0}/${total}  `),
    ...(status === 'unchanged' ? countSpans(countChanges(diff)) : [span(status, 'changed')]),
  ];
  const barWidth = barWidthOf(state);
  const room = size.columns - barWidth - (barWidth > 0 ? 2 : 0);
  const full = [strong(` ${passLabel(pass)}`)];
  // That others may be the cause must not be what is cut off.
  const isShared = pass !== undefined && !pass.unnamed && otherCauses(pass).length > 0;
  const isShort = isShared && widthOfLine([...full, ...facts], look) > room;
  const name = isShort ? [strong(` ${pass.name}`)] : full;
  if (isShort) facts.unshift(span(' or others', 'changed'));
  const nameWidth = Math.min(
    widthOfLine(name, look),
    Math.max(Math.min(MIN_PASS_NAME_WIDTH, room), room - widthOfLine(facts, look)),
  );
  const left = fitLine([...fitLine(name, nameWidth, look), ...facts], room, look);
  return barWidth > 0 ? [...left, span(' '), ...timelineBar(state, session, barWidth), span(' ')] : left;
}
