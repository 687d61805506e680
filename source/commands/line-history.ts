import { filesOf, hasGapsInLocations, lineHistoryOf } from '../queries/line-history.js';
import { isFirstDump } from '../queries/passes.js';
import { parseSourceLine, type SourceLine } from '../queries/source-line.js';
import type { Timeline } from '../replay/timeline.js';
import { describeEmptyLine, GAPS_IN_LOCATIONS } from '../text/source-line.js';
import type { Context } from './context.js';
import { type Found, writeHits } from './hits.js';
import { foundWithOrigins } from './origins.js';

/** The line that a NAME operand means, unless a value of the function has that very name. */
export function lineMeant({ trace, options }: Context, typed: string): SourceLine | undefined {
  const line = parseSourceLine(typed);
  if (!line) return undefined;
  const timeline: Timeline = trace.timeline(options.function);
  return timeline.nameIndex.holders(timeline.syntax.bare(typed)).length > 0 ? undefined : line;
}

/** Prints what became of a source line, in the function of `-f` or in all; of each function, at most `limit` entries. */
export function writeLineHistory(context: Context, line: SourceLine, limit: number): number {
  const [own, inlined]: Found[][] = [[], []];
  let hasGaps = false;
  const files = new Set<string>();
  for (const timeline of context.functions()) {
    const hits = context.finish(lineHistoryOf(timeline, line), `searching ${timeline.name}`);
    hasGaps ||= hits.length > 0 && hasGapsInLocations(timeline);
    // The function that the line is written in comes first.
    const found = hits.length > 0 && isFirstDump(timeline, hits[0].step) ? own : inlined;
    for (const hit of foundWithOrigins(context, timeline, hits.slice(0, limit))) found.push(hit);
    if (own.length + inlined.length === 0) for (const file of filesOf(timeline)) files.add(file);
  }
  if (hasGaps) context.output.note(GAPS_IN_LOCATIONS);
  return writeHits(context, [...own, ...inlined], () => describeEmptyLine(line, files, context.trace.functions[0]));
}
