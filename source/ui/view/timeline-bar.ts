import { hasChangingStep } from '../../queries/passes.js';
import { dim, type Span, span } from '../../text/span.js';
import { cached } from '../state/cache.js';
import type { Session } from '../state/session.js';
import type { UiState } from '../state/ui-state.js';
import type { Viewpoint } from '../state/viewpoint.js';
import { glyphsOf } from './glyphs.js';

/** With a tick in more than this share of the cells, the ticks no longer tell passes apart. */
const MAX_TICK_SHARE = 0.8;

const cellOf = (step: number, length: number, width: number): number =>
  length === 0 ? 0 : Math.round((step / length) * (width - 1));

/** The cells that get a tick, because a pass that changes the function begins there. */
const passCells = cached(
  ({ timeline }: Viewpoint, width: number) => [timeline, timeline.length, width],
  ({ timeline }, width): Set<number> => {
    const cells = new Set<number>();
    for (const pass of timeline.passes) {
      if (hasChangingStep(timeline, pass)) cells.add(cellOf(pass.from, timeline.length, width));
      if (cells.size > width * MAX_TICK_SHARE) return new Set();
    }
    return cells;
  },
);

/** The function's history as a bar, with its passes, its faults, the mark and the current step. */
export function timelineBar(state: UiState, session: Session, width: number): Span[] {
  const { timeline, step, mark, look } = state;
  const glyphs = glyphsOf(look);
  const cell = (at: number): number => cellOf(at, timeline.length, width);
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
