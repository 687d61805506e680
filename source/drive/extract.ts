/** Gets the whole module at a pass by compiling again, where the log holds only one function. */

import { type Extraction, isMissing, type Missing, type Moment } from '../ir/module.js';
import type { Pass } from '../ir/pass.js';
import { excerpt } from '../ir/problems.js';
import { symbolOf } from '../ir/source.js';
import { extractModule } from '../queries/extract.js';
import type { Timeline } from '../replay/timeline.js';
import { correspondingIndex, opcodesOf, passNames, runWithSameChange } from './corresponding-pass.js';
import type { Job, ModuleRequest, PassBoundary } from './job.js';
import { Recording } from './recording.js';
import { LiveLog } from './run/live-log.js';

/** The second compile is stopped this many passes beyond the wanted one, as two logs may count a few differently. */
const SPARE_PASSES = 10;

/** Reads a second log as far as the pass that corresponds to `timeline.passes[at]`, and takes the module from it. */
async function moduleInLog(
  recording: Recording,
  name: string,
  timeline: Timeline,
  { side, at }: PassBoundary,
  isOnlyRun = false,
): Promise<Extraction> {
  const pass = timeline.passes[at];
  const log = new LiveLog(recording, undefined);
  const logged = () => log.trace?.functions.find((source) => source.name === name);
  const notFound = (): Missing => {
    const { failure } = recording;
    const what = `${excerpt(pass.name, 200)} on ${excerpt(name, 200)}`;
    return { reason: `a second compile ${failure ? `${failure} before it printed` : 'printed no dump of'} ${what}` };
  };
  try {
    await log.read('a second log', {}, () => (logged()?.countPasses() ?? 0) > at + SPARE_PASSES && recording.stop());
    const source = logged();
    if (log.error) throw log.error;
    if (!source || !log.trace) return notFound();
    const again = log.trace.timeline(source);
    const names = passNames(again);
    const index = isOnlyRun ? names.indexOf(pass.name) : correspondingIndex(passNames(timeline), at, names);
    const same = again.passes[index ?? -1] ?? runWithSameChange(timeline, pass, again);
    if (!same) return notFound();
    const isShown = (each: Pass): boolean => side === 'after' && !each.partial;
    if (isShown(pass) && isShown(same) && opcodesOf(timeline.stateAt(pass.to)) !== opcodesOf(again.stateAt(same.to)))
      return { reason: `a second compile left other code after ${pass.name}; has the source changed?` };
    const found = extractModule(again, { side, pass: same });
    return isMissing(found) ? found : { ...found, line: undefined };
  } finally {
    log.close();
    await recording.done.catch(() => {});
    recording.log.close();
  }
}

/** The module at a moment of `timeline`, which is from a log of `job`. `name` is as in `ModuleRequest`. */
export async function compileModule(
  job: Job,
  timeline: Timeline,
  moment: Moment,
  name: string = symbolOf(timeline.name),
): Promise<Extraction> {
  const boundary: PassBoundary =
    moment === 'start'
      ? { side: 'before', at: 0 }
      : { side: moment.side, at: timeline.passes.indexOf(moment.pass as Pass) };
  const fromLog: ModuleRequest['fromLog'] = (run, where, isOnlyRun) =>
    moduleInLog(new Recording([run]), name, timeline, where, isOnlyRun);
  return (
    job.moduleAt?.({ ...boundary, timeline, name, fromLog }) ?? {
      reason: `no compile of ${excerpt(timeline.name, 200)} can be repeated`,
    }
  );
}
