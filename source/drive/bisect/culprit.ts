/** From the first bad limit to the pass, its functions and its changes. */

import { basename } from 'node:path';
import type { Location } from '../../ir/location.js';
import type { Extraction } from '../../ir/module.js';
import type { Pass } from '../../ir/pass.js';
import type { FunctionSource } from '../../ir/source.js';
import { blocksOf } from '../../ir/state.js';
import { type Diff, diffSteps } from '../../queries/diff.js';
import type { Timeline } from '../../replay/timeline.js';
import { compileModule } from '../extract.js';
import type { PassBoundary } from '../job.js';
import type { LimitedLog } from './bisector.js';
import type { TrialResult } from './search.js';

/** The guilty run of a pass, in the history of one function. */
export interface GuiltyRun {
  readonly source: FunctionSource;
  readonly timeline: Timeline;
  readonly pass: Pass;
  readonly diff: Diff;
}

export interface Culprit {
  /** The name of the pass, as in the log if the log has it. */
  readonly pass: string;
  /** Undefined for a pass over the module that changed no function. */
  readonly function: string | undefined;
  /**
   * Its run on each function that it changed: first those that it was run on, then the most changed. If it changed none,
   * its run on the function that it was run on. Empty if the log lacks the pass.
   */
  readonly runs: readonly GuiltyRun[];
  /** The functions of which one has the fault, if the trials cannot tell which. The log may lack some of them. */
  readonly among: readonly string[] | undefined;
  /** Its run on any function, changed or not. */
  readonly anyRun: GuiltyRun | undefined;
}

export function findCulprit(
  limited: LimitedLog,
  sources: readonly FunctionSource[],
  load: (source: FunctionSource) => Timeline,
): Culprit {
  const { soleFunction: sole, functions: own, isTheRun } = limited;
  const candidates = sources.filter(({ name }) => name === sole);
  const runs = (candidates.length > 0 ? candidates : sources).flatMap((source): GuiltyRun[] => {
    const timeline = load(source);
    const pass = isTheRun && timeline.passes.findLast(isTheRun);
    return pass ? [{ source, timeline, pass, diff: diffSteps(timeline, pass.from, pass.to) }] : [];
  });
  // The inliner also empties a callee that it leaves unused.
  const isOwn = ({ source }: GuiltyRun): number => Number(own.includes(source.name));
  const changed = runs
    .filter(({ diff }) => diff.changes.length > 0)
    .sort((a, b) => isOwn(b) - isOwn(a) || b.diff.changes.length - a.diff.changes.length);
  const named = sole ?? own[0];
  const shown = changed.length > 0 ? changed : runs.filter(({ source }) => source.name === named);
  return {
    pass: runs[0]?.pass.name ?? limited.pass,
    function: shown[0]?.source.name ?? named,
    among: limited.isAmongFunctions ? own : undefined,
    runs: shown,
    anyRun: shown[0] ?? runs[0],
  };
}

/** What the search found. */
export interface Failure {
  readonly limited: LimitedLog;
  readonly culprit: Culprit;
  /** The history of the guilty function, for when the log has no run of the pass. */
  readonly timeline: Timeline | undefined;
  /** Whether it is the compile that failed, and not the test. */
  readonly isOfCompile: boolean;
  /** Whether the compile failed in the pass itself, and not later. */
  readonly isInPass: boolean;
  /** The trial at the first bad limit. */
  readonly trial: TrialResult;
  /** The time limit, if the compile failed by hanging. */
  readonly hangSeconds: number | undefined;
  readonly debugInfo: boolean | undefined;
}

/** The whole module on one side of the guilty pass, from a further compile. */
export async function moduleBeside(
  { limited, culprit, timeline, isInPass, hangSeconds }: Failure,
  side: PassBoundary['side'],
): Promise<Extraction> {
  const { inputModule, jobBefore } = limited.replayer ?? {};
  const run = culprit.anyRun;
  // A compile that hangs in the pass never ends its log, so this takes the result of the pass before, from one that skips it.
  if (run?.pass.crashed && hangSeconds !== undefined && jobBefore) {
    const previous = run.timeline.passes[run.timeline.passes.indexOf(run.pass) - 1];
    return (
      inputModule?.() ?? compileModule(jobBefore, run.timeline, previous ? { side: 'after', pass: previous } : 'start')
    );
  }
  if (run) return compileModule(limited.job, run.timeline, { side, pass: run.pass });
  if (inputModule && side === 'before') return inputModule();
  if (!timeline || !isInPass || !jobBefore) return { reason: `the log has no dump of ${culprit.pass}` };
  // A pass that never ended printed nothing. What it was given is what its function's last pass left.
  const pass = timeline.passes.at(-1);
  return compileModule(jobBefore, timeline, pass ? { side: 'after', pass } : 'start');
}

/**
 * Tells whether a source line is outside the functions that the pass changed, and what had been inlined into them by then.
 * False if the log has no locations to tell by.
 */
export function outsideOf({ runs }: Culprit): (location: Location) => boolean {
  // An earlier pass may have removed the line's code, so every version of every instruction counts.
  const lines = runs.flatMap(({ timeline, pass }) => {
    const states = timeline.passes.filter(({ to }) => to <= pass.to).map(({ to }) => to);
    return [...new Set([timeline.opening, ...states])].flatMap((step) =>
      blocksOf(timeline.stateAt(step)).flatMap(({ instructions }) =>
        instructions.flatMap(({ body }) => body.location ?? []),
      ),
    );
  });
  const places = new Set(lines.map(({ file, line }) => `${basename(file)}:${line}`));
  return ({ file, line }) => places.size > 0 && !places.has(`${basename(file)}:${line}`) && !places.has(`:${line}`);
}
