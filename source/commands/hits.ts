import type { Hit } from '../queries/hit.js';
import { hitText, passLabel, roleSpan } from '../text/describe.js';
import { dim, span } from '../text/span.js';
import { table } from '../text/table.js';
import { attributionFields, noteAssumption } from './attribution.js';
import type { Context } from './context.js';

export interface Found extends Hit {
  readonly function: string;
}

/** Prints what `find` or `history` found, and returns the exit status. `miss` says why there is nothing. */
export function writeHits({ output, options }: Context, hits: readonly Found[], miss: () => string): number {
  if (options.json) {
    output.json(
      hits.map(({ function: name, step, pass, role, text, note, replacedBy }) => ({
        function: name,
        step,
        pass: pass?.name ?? null,
        role,
        text,
        note,
        replacedBy,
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
    output.lines(table(rows, 'llll'));
    noteAssumption(
      output,
      hits.map(({ pass }) => pass),
    );
  }
  if (hits.length === 0) output.note(miss());
  return hits.length > 0 ? 0 : 1;
}

export const nearNamesHint = (near: readonly string[]): string =>
  near.length > 0 ? `; near names: ${near.join(', ')}` : '';
