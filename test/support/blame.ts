/** Judges which pass one log holds responsible for each change, by another log of the same compile. */
import { createHash } from 'node:crypto';
import { type Pass, Replay, type Timeline } from '../../source/index.js';

/** A digest of the text of a function. Undefined where a log does not show the function. */
type Seen = string | undefined;

/** One run of a pass. Two logs number their passes differently, so a run is known by its name and its two states. */
interface Run {
  /** Undefined for a pass that the log does not name. */
  name: string | undefined;
  before: Seen;
  after: Seen;
}

export interface WrongBlame {
  /** The pass of the tried timeline. */
  pass: Pass;
  message: string;
}

function digestAt(timeline: Timeline, step: number): string {
  const { signature, blocks } = new Replay(timeline).seek(step).show();
  const lines = blocks.flatMap(({ label, instructions }) => [label, ...instructions.map(({ text }) => text)]);
  return createHash('sha1')
    .update([signature, ...lines].join('\n'))
    .digest('hex');
}

/** The state before each pass, and the one after the last. */
function statesOf(timeline: Timeline): string[] {
  const states = [digestAt(timeline, timeline.opening)];
  // A pass of one step has only the event that begins it.
  for (const [at, { from, to }] of timeline.passes.entries())
    states.push(to - from > 1 ? digestAt(timeline, to) : states[at]);
  return states;
}

/** Whether passes that the timeline does not list may have had a hand in one's change. */
const mayBeUnnamedPasses = ({ index, unprinted, covers = [] }: Pass, passes: readonly Pass[]): boolean =>
  index === null || unprinted === true || covers.some((name) => !passes.some((pass) => pass.name === name));

function runsOf(timeline: Timeline): Run[] {
  const { passes } = timeline;
  const states: Seen[] = statesOf(timeline);
  for (const [at, { covers = [], first }] of passes.entries()) {
    if (first) states.fill(undefined, 0, at + 1);
    // What changed is inside an attribute group or a node, which no state shows.
    if (passes[at].index === null && states[at] === states[at + 1]) continue;
    let earliest = at;
    for (const name of covers.toReversed()) {
      const found = passes.slice(0, earliest).findLastIndex((pass) => pass.name === name);
      if (found >= 0) earliest = found;
    }
    states.fill(undefined, earliest + 1, at + 1);
  }
  // No later dump shows what the last passes did, if they are partial.
  states.fill(undefined, passes.findLastIndex(({ partial }) => !partial) + 2);
  return passes.flatMap((pass, at): Run[] => {
    const [before, after] = [states[at], states[at + 1]];
    if (!mayBeUnnamedPasses(pass, passes)) return [{ name: pass.name, before, after }];
    // Any number of passes may have run: the first of them, one in the middle, and the last.
    return [
      { name: undefined, before, after: undefined },
      { name: undefined, before: undefined, after: undefined },
      { name: undefined, before: undefined, after },
    ];
  });
}

/** The changes that a timeline attributes to one pass alone, each as the position of that pass. */
function soleChanges({ passes }: Timeline, states: string[]): number[] {
  return [...passes.keys()].filter(
    (at) => states[at] !== states[at + 1] && !passes[at].covers && !mayBeUnnamedPasses(passes[at], passes),
  );
}

/** How many changes `wrongBlames` judges in a timeline. */
export const countSoleChanges = (timeline: Timeline): number => soleChanges(timeline, statesOf(timeline)).length;

/**
 * The changes that `tried` attributes to one pass alone, although by `reference` no run of that pass led from the one
 * state to the other. What the reference does not show is taken to agree. Both must be read to their ends, and the
 * reference must go at least as far down the pipeline.
 */
export function wrongBlames(reference: Timeline, tried: Timeline): WrongBlame[] {
  const runs = runsOf(reference);
  const states = statesOf(tried);
  const shown = [runs[0]?.before, ...runs.map(({ after }) => after)];
  const isShown = (state: string): boolean => shown.includes(state);
  const agrees = (seen: Seen, said: string): boolean => seen === undefined || seen === said;
  return soleChanges(tried, states).flatMap((at) => {
    const [pass, before, after] = [tried.passes[at], states[at], states[at + 1]];
    // The run must lie between the nearest states that both logs show, or a gap anywhere would excuse it.
    const earlier = states.slice(0, at + 1).findLast(isShown);
    const start = earlier ? shown.indexOf(earlier) : 0;
    // A pass may bring back a state from long before.
    const later = states.slice(at + 1).find((state) => shown.includes(state, start + 1));
    const near = runs.slice(start, later ? shown.lastIndexOf(later) : undefined);
    const fits = (run: Run): boolean =>
      agrees(run.name, pass.name) && agrees(run.before, before) && agrees(run.after, after);
    if (near.some(fits)) return [];
    const makers = near.filter((run) => run.before !== run.after).map(({ name }) => name ?? 'unnamed passes');
    const truth = [...new Set(makers)].slice(0, 8).join(', ') || 'no pass';
    return [{ pass, message: `${tried.name}: pass ${pass.index}, ${pass.name}, is blamed for the work of ${truth}` }];
  });
}
