/** What `find` and `history` share: printing hits, and the history of a source line. */

import type { Hit } from '../queries/hit.js';
import type { SameNamedValue } from '../queries/names.js';
import { calleesIn } from '../queries/origins/inlined.js';
import type { Origin } from '../queries/origins/origin.js';
import { withOrigins } from '../queries/origins/origins.js';
import { isFirstDump } from '../queries/passes.js';
import {
  filesOf,
  hasGapsInLocations,
  lineHistoryOf,
  parseSourceLine,
  type SourceLine,
} from '../queries/source-line.js';
import type { Timeline } from '../replay/timeline.js';
import { describeOrigin, hitText, oneLine, passLabel, roleSpan } from '../text/describe.js';
import { describeEmptyLine, GAPS_IN_LOCATIONS } from '../text/source.js';
import { dim, type Line, span } from '../text/span.js';
import { table } from '../text/table.js';
import type { Context } from './context.js';
import { attributionFields, noteAssumption } from './pass-fields.js';

export interface Found extends Hit {
  readonly function: string;
  /** The entry's instruction, if the result holds the histories of several. */
  readonly id?: number;
  /** If several values share the name: where this one is defined. Set on its first entry only. */
  readonly place?: string;
}

export const originFields = ({ kind, function: name, text, step, line, inferred, among }: Origin): object => ({
  kind,
  function: name,
  text,
  step,
  id: line,
  inferred,
  among,
});

export function hitFields(found: Found): object {
  const { function: name, step, pass, role, text, note, replacedBy, passed, id, origin, otherOrigins } = found;
  return {
    function: name,
    id,
    step,
    pass: pass?.name ?? null,
    role,
    text,
    note,
    replacedBy,
    passed,
    origin: origin && originFields(origin),
    otherOrigins: otherOrigins?.map(originFields),
    ...attributionFields(pass),
  };
}

/** Prints what `find` or `history` found, and returns the exit status. `miss` says why there is nothing. */
export function writeHits({ output, options }: Context, hits: readonly Found[], miss: () => string): number {
  if (options.json) {
    output.json(hits.map(hitFields));
  } else {
    const rows = hits.map((hit) => [
      [span(hit.function)],
      [dim(`step ${hit.step}`)],
      [span(passLabel(hit.pass))],
      [roleSpan(hit)],
      hitText(hit),
    ]);
    const originRows = ({ function: name, origin, otherOrigins = [] }: Found): Line[] =>
      (origin ? [origin, ...otherOrigins] : []).map((each) => [
        span('    '),
        ...describeOrigin(each, name),
        span(`: ${oneLine(each.text)}`),
      ]);
    output.lines(
      table(rows, 'llll').flatMap((row, at) => [
        ...(hits[at].place ? [[dim(`in ${hits[at].place}:`)]] : []),
        row,
        ...originRows(hits[at]),
      ]),
    );
    noteAssumption(
      output,
      hits.map(({ pass }) => pass),
    );
  }
  if (hits.length === 0) output.note(miss());
  return hits.length > 0 ? 0 : 1;
}

export function nearNamesHint(typed: string, near: readonly string[]): string {
  if (/^[#!]/.test(typed)) return '; for an alias, "show" gives its definition and "find --text" its uses';
  return near.length > 0 ? `; near names: ${near.join(', ')}` : '';
}

/** More places than this do not fit on the line of a note. */
const MAX_PLACES = 4;

/** Reports that several values have the same name, and where each is defined. */
export function describeNamesakes(typed: string, step: number, namesakes: readonly SameNamedValue[]): string {
  const places = namesakes.slice(0, MAX_PLACES).map(({ place }) => `in ${place}`);
  const when = namesakes[0].isInSource ? 'at one time or another' : `at step ${step}`;
  return `${namesakes.length} values are called ${typed} ${when}: ${places.join('; ')}${namesakes.length > MAX_PLACES ? '; ...' : ''}`;
}

/** Entries of a history as `writeHits` takes them, with the origins of what was added. */
export const foundWithOrigins = (context: Context, timeline: Timeline, hits: readonly Hit[]): Found[] =>
  context
    .finish(withOrigins(timeline, hits, calleesIn(context.trace)), 'looking for origins')
    .map((hit) => ({ ...hit, function: timeline.name }));

/** Parses a NAME operand such as `x.c:42`, unless a value of the function has exactly that name. */
export function asSourceLine({ trace, options }: Context, typed: string): SourceLine | undefined {
  const line = parseSourceLine(typed);
  if (!line) return undefined;
  const timeline: Timeline = trace.timeline(options.function);
  return timeline.nameIndex.holders(timeline.syntax.bare(typed)).length > 0 ? undefined : line;
}

/** Prints the history of a source line, in the function of `-f` or in all, with at most `limit` entries for each. */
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
