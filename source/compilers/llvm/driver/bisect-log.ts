/**
 * Finds the last pass of a limit in a log. With `-opt-bisect-limit`, LLVM prints a line for each optional pass:
 *
 *     BISECT: running pass (41) InstCombinePass on f
 *     ; *** IR Dump After InstCombinePass on f ***
 *     BISECT: NOT running pass (42) SimplifyCFGPass on f
 *
 * A pass runs many times, so the run for a limit is found by position: it has the first banner after its line.
 */

import type { Limit } from '../../../drive/bisect/bisector.js';
import type { LogFile } from '../../../drive/log-file.js';
import { type Banner, parseBanner } from '../log/banner.js';
import { announcedBy, BISECT_MARK, functionsOf, isSamePass, ownerOfLoop, parseBisectLine } from '../log/bisect-line.js';

/** Where one run of a pass is in a log. */
export interface LinesOfRun {
  /** The numbers, from 1, of its `BISECT:` line and of the next one. */
  readonly from: number;
  readonly to: number;
  /** Its banner and the number of that line, if it printed one. */
  readonly banner: Banner | undefined;
  readonly line: number | undefined;
}

/** The one function that a pass can have changed. Undefined for a pass over the module or the call graph. */
export function soleFunction({ passes, limit }: Limit): string | undefined {
  const unit = announcedBy(passes[limit - 1])?.unit;
  if (unit?.is === 'loop') return ownerOfLoop(passes, limit - 1);
  return unit?.is === 'function' ? functionsOf(passes[limit - 1])[0] : undefined;
}

/** Undefined if the log's compile ran other passes than the trials before it reached the limit. */
export function locate(log: LogFile, { passes, limit }: Limit): LinesOfRun | undefined {
  const announced = announcedBy(passes[limit - 1]);
  let [number, from] = [0, 0];
  let found: { banner: Banner; line: number } | undefined;
  for (const line of log.text.lines()) {
    number++;
    const bisected = line.includes(BISECT_MARK) ? parseBisectLine(line) : undefined;
    if (bisected && from > 0) return { from, to: number, banner: found?.banner, line: found?.line };
    // A loop is described by the numbers of its blocks, which may differ between the two compiles.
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

/** The dump of the module beside the pass's `BISECT:` line: the optimizer prints it after that, the code generator before. */
export function dumpBeside(log: LogFile, { limit, passes }: Limit): string | undefined {
  const isCodegen = announcedBy(passes[limit - 1])?.codegen === true;
  let dump: string[] | undefined;
  let hasBegun = false;
  for (const line of log.text.lines()) {
    const isOwn = line.includes(BISECT_MARK) && parseBisectLine(line)?.number === limit;
    const isBanner = /^(?:[;#] )?\*\*\* /.test(line);
    if (isOwn ? isCodegen : hasBegun && dump && isBanner) return dump?.join('\n');
    hasBegun ||= isOwn;
    if (isOwn || isBanner) dump = undefined;
    else if (line.startsWith('; ModuleID = ')) dump = [line];
    else dump?.push(line);
  }
  return hasBegun ? dump?.join('\n') : undefined;
}
