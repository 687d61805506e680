import { countChanges } from '../../queries/diff.js';
import { hasChangingStep } from '../../queries/passes.js';
import type { Timeline } from '../../replay/timeline.js';
import { abbreviate } from '../../text/abbreviate.js';
import { countSpans } from '../../text/changes.js';
import { codeRows } from '../../text/code.js';
import { passLabel } from '../../text/describe.js';
import { dim, type Line, type Span, span, strong } from '../../text/span.js';
import { demangledNames } from '../../trace/demangle.js';
import type { Session } from '../session.js';
import type { UiState } from '../state.js';
import { fitted, spread, widthOfLine } from './fit.js';
import { glyphsOf } from './glyphs.js';
import { momentOf } from './listing.js';
import { remember } from './remember.js';

const cellOf = (step: number, length: number, width: number): number =>
  length === 0 ? 0 : Math.round((step / length) * (width - 1));

/** The cells in which a pass that changes something begins; none if there are too many to tell anything. */
const passCells = remember(
  ({ timeline, width }: { timeline: Timeline; width: number }) => [timeline, timeline.length, width],
  ({ timeline, width }): Set<number> => {
    const cells = new Set<number>();
    for (const pass of timeline.passes) {
      if (hasChangingStep(timeline, pass)) cells.add(cellOf(pass.from, timeline.length, width));
      if (cells.size > width * 0.8) return new Set();
    }
    return cells;
  },
);

function timelineBar({ timeline, step, mark, look }: UiState, session: Session, width: number): Span[] {
  const glyphs = glyphsOf(look);
  const cell = (at: number): number => cellOf(at, timeline.length, width);
  const passes = passCells({ timeline, width });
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

const titleOf = remember(
  ({ timeline, size }: UiState) => [timeline, timeline.name, size],
  ({ timeline: { source }, size }): string => {
    const demangled = demangledNames([source]).get(source);
    return demangled === undefined ? source.name : abbreviate(demangled, size.columns / 2);
  },
);

export function firstHeaderRow(state: UiState, { trace }: Session): Line {
  const { timeline, step, size, look } = state;
  const { state: shown } = momentOf(state).listing;
  const growing = (done: boolean): string => (done ? '' : '+');
  const steps = [
    dim(size.columns < 40 ? ' ' : '  step '),
    span(`${step}/${timeline.length}${growing(timeline.complete)}`),
    dim(state.raw ? ' raw ' : ' '),
  ];
  const functions =
    size.columns < 60
      ? []
      : [
          dim('  function '),
          span(`${trace.functions.indexOf(timeline.source) + 1}/${trace.functions.length}${growing(trace.scanned)} `),
        ];
  const removed = timeline.source.present ? [] : [span(' (removed)', 'changed')];
  const signature = codeRows(shown.signature.brief, shown, { highlight: false })[0];
  return spread(
    [strong(` ${titleOf(state)}`), ...removed, span('  '), ...signature],
    [...functions, ...steps],
    size.columns,
    look,
  );
}

export function secondHeaderRow(state: UiState, session: Session): Line {
  const { timeline, step, size, look } = state;
  const pass = timeline.passAt(step);
  const total = timeline.passes.findLast(({ index }) => index !== null)?.index ?? 0;
  const facts = [
    dim('  pass '),
    span(`${pass ? (pass.index ?? '-') : 0}/${total}  `),
    ...countSpans(countChanges(momentOf(state).diff)),
  ];
  const barWidth = size.columns < 60 ? 0 : Math.floor(size.columns * (size.columns < 100 ? 0.22 : 0.45));
  const room = size.columns - barWidth - (barWidth > 0 ? 2 : 0);
  const name = [
    strong(` ${passLabel(pass)}`),
    ...(pass?.partial ? [span(pass.crashed ? ' crashed' : ' partial', 'changed')] : []),
  ];
  const nameWidth = Math.min(widthOfLine(name, look), Math.max(Math.min(8, room), room - widthOfLine(facts, look)));
  const left = fitted([...fitted(name, nameWidth, look), ...facts], room, look);
  return barWidth > 0 ? [...left, span(' '), ...timelineBar(state, session, barWidth), span(' ')] : left;
}
