/** The log of the compile at the first bad limit, and the place of that limit's pass in it. */

import { BYTES_PER_FUNCTION, Origin } from '../../compilers/llvm/driver/listing.js';
import type { Wanted } from '../../compilers/llvm/driver/plan.js';
import { type Banner, parseBanner } from '../../compilers/llvm/log/banner.js';
import {
  announcedBy,
  BISECT_MARK,
  functionsOf,
  isSamePass,
  ownerOfLoop,
  parseBisectLine,
} from '../../compilers/llvm/log/bisect-line.js';
import type { Job } from '../build.js';
import { jobTake } from '../job-take.js';
import type { LogFile } from '../log-file.js';
import { Recording } from '../recording.js';
import type { Runner } from '../runner.js';
import { limitOption, type Place } from './trials.js';

/** Up to this many, every function is logged, so that the stepper can show the callers too. It takes a second or two. */
const MOST_LOGGED_FUNCTIONS = 12;
/** Beyond this many functions, a log of all with remarks takes several times as long as one without. */
const MOST_FUNCTIONS_WITH_REMARKS = 200;

/** Where the pass is in a log. */
export interface Lines {
  /** The lines, from 1, of its `BISECT:` line and of the next. */
  readonly from: number;
  readonly to: number;
  /** Its banner and that one's line, if it printed one. */
  readonly banner: Banner | undefined;
  readonly line: number | undefined;
}

/** The job with every pass after the guilty one skipped. */
export const limitedJob = ({ job, limit }: Place): Job => ({
  ...job,
  command: (options) => job.command([...options, limitOption(limit)]),
});

/** The one function that a pass can have changed. Undefined for a pass over the module or the call graph. */
export function soleFunction({ passes, limit }: Place): string | undefined {
  const unit = announcedBy(passes[limit - 1])?.unit;
  if (unit?.is === 'loop') return ownerOfLoop(passes, limit - 1);
  return unit?.is === 'functions' && !unit.component ? functionsOf(passes[limit - 1])[0] : undefined;
}

/** Undefined if the log's compile did not take the course of the trials as far as the guilty pass. */
export function locate(log: LogFile, { passes, limit }: Place): Lines | undefined {
  const announced = announcedBy(passes[limit - 1]);
  let [number, from] = [0, 0];
  let found: { banner: Banner; line: number } | undefined;
  for (const line of log.from(0).lines()) {
    number++;
    const bisected = line.includes(BISECT_MARK) ? parseBisectLine(line) : undefined;
    if (bisected && from > 0) return { from, to: number, banner: found?.banner, line: found?.line };
    // A loop is described by the numbers of its blocks, which are no part of the course.
    const withoutLoop = (text = ''): string => text.replace(/ on (?:Parallel )?Loop at .*/, '');
    if (bisected && withoutLoop(bisected.text) !== withoutLoop(passes[bisected.number - 1]?.text)) return undefined;
    if (bisected?.number === limit) from = number;
    const banner = from > 0 && !found ? parseBanner(/\*\*\* (.*?) \*\*\*/.exec(line)?.[1] ?? '') : undefined;
    if (!banner?.pass || banner.says === 'before' || banner.says === 'crash') continue;
    // A machine pass's dump comes after its banner from `-filter-passes`.
    if (announced?.codegen && banner.says === 'filtered') continue;
    // Some of the code generator's passes print nothing, and the next banner is then another's.
    if (!announced?.codegen || isSamePass(banner.pass, announced.pass)) found = { banner, line: number };
  }
  return from > 0 ? { from, to: number + 1, banner: found?.banner, line: found?.line } : undefined;
}

/** Waits for a log. With `patience`, the compile is taken to hang once the log has not grown for that many seconds. */
export async function recorded(recording: Recording, patience: number | undefined): Promise<Recording> {
  let size = -1;
  const watch = (): void => {
    if (recording.log.size === size) recording.stop();
    size = recording.log.size;
  };
  const timer = patience === undefined ? undefined : setInterval(watch, patience * 1000);
  await recording.done.finally(() => clearInterval(timer));
  return recording;
}

export interface GuiltyLog {
  readonly log: LogFile;
  readonly lines: Lines | undefined;
}

export async function recordGuilty(place: Place, runner: Runner, patience: number | undefined): Promise<GuiltyLog> {
  const job = limitedJob(place);
  const functions = new Set(place.passes.flatMap(functionsOf)).size;
  const name = functions > MOST_LOGGED_FUNCTIONS ? soleFunction(place) : undefined;
  const only = name === undefined || name.includes(',') ? undefined : [{ name, origin: Origin.Source }];
  const record = async (isBare: boolean): Promise<GuiltyLog> => {
    const size: Wanted['size'] = async () => ({ functions, bytes: functions * BYTES_PER_FUNCTION });
    const recording = await recorded(new Recording([jobTake(job, { only, size, isBare }, runner, false)]), patience);
    return { log: recording.log, lines: locate(recording.log, place) };
  };
  const isBare = !only && functions > MOST_FUNCTIONS_WITH_REMARKS;
  const first = await record(isBare);
  // Asking for remarks and locations can change which passes run.
  return first.lines || isBare ? first : record(true);
}
