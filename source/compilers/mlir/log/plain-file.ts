import type { ScanContext } from '../../../dumps/format.js';
import { contentsOf } from '../outline/outline.js';
import { WrittenOutline } from '../outline/written.js';
import type { Attribution } from './attribution.js';

/** Where `--split-input-file` cuts a file into modules. */
const SPLIT = /^(?=[ \t]*\/\/ -----[ \t]*$)/m;

/** Reads an input with no banner, up to an offset. */
export function readPlainFile(
  { store, catalog, start: first }: ScanContext,
  last: number,
  attribution: Attribution,
): void {
  let [start, line] = [first, 1];
  for (const text of store.text(first, last, 'latin1').split(SPLIT)) {
    const { outline, unbalanced } = new WrittenOutline(text, start);
    const extent = { start, end: start + text.length };
    if (unbalanced !== undefined) {
      const bracket = text[unbalanced - start];
      const fault = bracket === '}' ? 'closes nothing' : 'is never closed, so the operation around it was left out';
      catalog.problems.add('cut-off', `this "${bracket}" ${fault}`, store.locate(unbalanced));
    }
    if (outline.ops.length > 0 || outline.body.start >= 0) {
      attribution.beginModule();
      const isWhole = unbalanced === undefined;
      attribution.read({ banner: undefined, line, outline, contents: contentsOf(outline), extent, isWhole });
    }
    start = extent.end;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) line++;
  }
}
