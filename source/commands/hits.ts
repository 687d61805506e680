import type { Hit } from '../queries/hit.js';
import type { Namesake } from '../queries/names.js';
import type { Origin } from '../queries/origins/origin.js';
import { hitText, oneLine, passLabel, roleSpan } from '../text/describe.js';
import { describeOrigin } from '../text/origins.js';
import { dim, type Line, span } from '../text/span.js';
import { table } from '../text/table.js';
import { attributionFields, noteAssumption } from './attribution.js';
import type { Context } from './context.js';

export interface Found extends Hit {
  readonly function: string;
  /** The instruction that it is about, where a result holds the histories of several. */
  readonly id?: number;
  /** On the first entry of each of those that share a name: where it is. */
  readonly place?: string;
}

const originFields = ({ kind, function: name, text, step, line, inferred, among }: Origin): object => ({
  kind,
  function: name,
  text,
  step,
  id: line,
  inferred,
  among,
});

/** Prints what `find` or `history` found, and returns the exit status. `miss` says why there is nothing. */
export function writeHits({ output, options }: Context, hits: readonly Found[], miss: () => string): number {
  if (options.json) {
    output.json(
      hits.map(({ function: name, step, pass, role, text, note, replacedBy, passed, id, origin, otherOrigins }) => ({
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
      })),
    );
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

/** Says that several entities have a name at once, and where they are. */
export function describeNamesakes(typed: string, step: number, namesakes: readonly Namesake[]): string {
  const places = namesakes.slice(0, MAX_PLACES).map(({ place }) => `in ${place}`);
  const when = namesakes[0].isInSource ? 'at one time or another' : `at step ${step}`;
  return `${namesakes.length} values are called ${typed} ${when}: ${places.join('; ')}${namesakes.length > MAX_PLACES ? '; ...' : ''}`;
}
