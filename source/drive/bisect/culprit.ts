/** From the first bad limit to the pass, its functions and its changes. */

import { announcedBy, functionsOf, isSamePass } from '../../compilers/llvm/log/bisect-line.js';
import type { Pass } from '../../ir/pass.js';
import type { FunctionSource } from '../../ir/source.js';
import { type Diff, diffSteps } from '../../queries/diff.js';
import type { Timeline } from '../../replay/timeline.js';
import { type Lines, soleFunction } from './log.js';
import type { Place } from './trials.js';

/** The guilty run of a pass, in the history of one function. */
export interface Run {
  readonly source: FunctionSource;
  readonly timeline: Timeline;
  readonly pass: Pass;
  readonly diff: Diff;
}

export interface Culprit {
  /** As in the log, where the log has it. */
  readonly pass: string;
  /** Undefined for a pass over the module that changed no function. */
  readonly function: string | undefined;
  /** The functions that it changed, its own and the most changed first; else the one that it ran on. Empty if the log lacks it. */
  readonly runs: readonly Run[];
  /** Its run on any function, changed or not. */
  readonly anyRun: Run | undefined;
  readonly isCodegen: boolean;
}

export function findCulprit(
  place: Place,
  lines: Lines | undefined,
  sources: readonly FunctionSource[],
  load: (source: FunctionSource) => Timeline,
): Culprit {
  const bisected = place.passes[place.limit - 1];
  const announced = announcedBy(bisected);
  const spelled = announced?.pass ?? bisected.text.replace(/ on .*/, '');
  const isCodegen = announced?.codegen === true;
  const isGuilty = ({ name, line = 0, crashed }: Pass): boolean => {
    if (!lines) return false;
    if (lines.banner) return name === lines.banner.pass && lines.from < line && line <= (lines.line as number);
    return crashed === true && (isCodegen ? isSamePass(name, spelled) : lines.from < line && line < lines.to);
  };
  const sole = soleFunction(place);
  const candidates = sources.filter(({ name }) => name === sole);
  const runs = (candidates.length > 0 ? candidates : sources).flatMap((source): Run[] => {
    const timeline = load(source);
    const pass = timeline.passes.findLast(isGuilty);
    return pass ? [{ source, timeline, pass, diff: diffSteps(timeline, pass.from, pass.to) }] : [];
  });
  const own = functionsOf(bisected);
  // The inliner also empties a callee that it leaves unused.
  const isOwn = ({ source }: Run): number => Number(own.includes(source.name));
  const changed = runs
    .filter(({ diff }) => diff.changes.length > 0)
    .sort((a, b) => isOwn(b) - isOwn(a) || b.diff.changes.length - a.diff.changes.length);
  const named = sole ?? own[0];
  const shown = changed.length > 0 ? changed : runs.filter(({ source }) => source.name === named);
  return {
    pass: runs[0]?.pass.name ?? lines?.banner?.pass ?? spelled,
    function: shown[0]?.source.name ?? named,
    runs: shown,
    anyRun: shown[0] ?? runs[0],
    isCodegen,
  };
}
