/**
 * The header's bar. Each pass that changes the function has the same length on it, however many steps it takes: one
 * lowering may have more steps than all the passes before it.
 */

import { countWhile } from '../../ir/collections.js';
import type { Pass } from '../../ir/pass.js';
import { type PipelineEntry, pipelineOf } from '../../queries/pipeline.js';
import { dim, type Span, span } from '../../text/span.js';
import { DOWN, glyphsOf, UP } from '../shared/fit.js';
import { barCellOf } from '../shared/header.js';
import { cached } from '../shared/view.js';
import { relist } from './cursor.js';
import { goTo } from './navigation.js';
import type { SingleState, Viewpoint } from './state.js';

/** With a tick in more than this share of the cells, the ticks no longer tell passes apart. */
const MAX_TICK_SHARE = 0.5;

/** The start is at position 0, and the nth of `passes` ends at position n. */
interface Scale {
  readonly passes: readonly Pick<Pass, 'from' | 'to'>[];
  /** The positions at which a stage begins: half way through its first pass. */
  readonly boundaries: readonly number[];
}

const scaleOf = cached(
  ({ timeline }: Viewpoint) => [timeline, pipelineOf(timeline).version],
  ({ timeline }): Scale => {
    const [start, ...rest] = pipelineOf(timeline).entries;
    const changing = rest.filter(({ changes }) => changes);
    // Without a pass that changes the function, the bar stands for all its steps.
    if (changing.length === 0) return { passes: [{ from: 0, to: timeline.length }], boundaries: [] };
    return {
      passes: changing.flatMap(({ pass }) => pass ?? []),
      boundaries: changing.flatMap(({ stage }, at) => {
        const before = (changing[at - 1] ?? start).stage.name;
        return before !== '' && before !== stage.name ? [at + 0.5] : [];
      }),
    };
  },
);

function positionOf({ passes }: Scale, step: number): number {
  const ended = countWhile(passes.length, (at) => passes[at].to <= step);
  const next = passes[ended];
  return next && step > next.from ? ended + (step - next.from) / (next.to - next.from) : ended;
}

/** The function's history as a bar, with its passes, its stages, its faults, the mark and the current step. */
export function timelineBar(state: SingleState, width: number): Span[] {
  const { timeline, step, mark, look } = state;
  const glyphs = glyphsOf(look);
  const scale = scaleOf(state);
  const { length } = scale.passes;
  const cellAt = (position: number): number => barCellOf(position, length, width);
  const cell = (at: number): number => (timeline.length === 0 ? 0 : cellAt(positionOf(scale, at)));
  const ticks = new Set(length > width * MAX_TICK_SHARE ? [] : scale.passes.map((_, at) => cellAt(at + 1)));
  const boundaries = new Set(scale.boundaries.map(cellAt));
  const faults = new Set(state.checkerOf(timeline).faults.map((fault) => cell(fault.step)));
  const now = cell(step);
  const bar: Span[] = [];
  for (let at = 0; at < width; at++) {
    let next =
      at < now
        ? span(ticks.has(at) ? glyphs.pastPass : glyphs.past, 'value')
        : dim(ticks.has(at) ? glyphs.futurePass : glyphs.future);
    if (boundaries.has(at)) next = span(glyphs.lines[UP | DOWN], 'label');
    if (mark !== undefined && at === cell(mark)) next = span(glyphs.mark, 'changed');
    if (faults.has(at)) next = span('!', 'fault');
    if (at === now) next = span(glyphs.now, faults.has(at) ? 'fault' : 'strong');
    const last = bar.at(-1);
    if (last && last.tone === next.tone) bar[bar.length - 1] = span(last.text + next.text, last.tone);
    else bar.push(next);
  }
  return bar;
}

/** Goes to the end of a pass, with its whole diff, or to the start. */
export function goToEntry(state: SingleState, { pass }: Pick<PipelineEntry, 'pass'>): SingleState {
  const { timeline } = state;
  if (!pass) return relist(goTo(state, timeline.opening), { justOpened: true });
  return pass === state.pass && pass.to === state.step ? state : goTo(state, pass.to, pass);
}

/** Goes to where the bar was clicked: to the nearest end of a pass or, in raw mode, to the very step. */
export function goToFraction(state: SingleState, fraction: number): SingleState {
  const { timeline, raw } = state;
  const { passes } = scaleOf(state);
  const position = fraction * passes.length;
  const nearest = passes[Math.round(position) - 1];
  if (!raw && timeline.passes.length > 0) return goToEntry(state, { pass: nearest && timeline.passAt(nearest.to) });
  const at = Math.min(Math.floor(position), passes.length - 1);
  return goTo(state, Math.round(passes[at].from + (position - at) * (passes[at].to - passes[at].from)));
}
