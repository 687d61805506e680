/** Says where the changes to plain lines are, since those have no blocks to go by. */
import type { Id } from '../ir/names.js';
import { namingOf, printBody } from '../ir/print.js';
import { excerpt } from '../ir/problems.js';
import { instructionsOf, type State } from '../ir/state.js';
import type { Diff } from '../queries/diff.js';
import { oneLine } from './describe.js';
import { dim, type Line, span } from './span.js';

const positionsIn = (state: State): Map<Id, number> => new Map(instructionsOf(state).map(({ id }, at) => [id, at]));

/** For the first of each run of adjacent changes, by its index: its line in the new text, and the line above it. */
export function hunkHeadings({ from, to, changes }: Diff): Map<number, Line> {
  const [olds, news, lines] = [positionsIn(from), positionsIn(to), instructionsOf(to)];
  const headings = new Map<number, Line>();
  let [growth, end] = [0, -1];
  changes.forEach(({ entity, id, kind, block }, index) => {
    if (entity !== 'instruction' || block === undefined || !to.blocks.has(block)) return;
    const at = news.get(id) ?? (olds.get(id) as number) + growth;
    if (at > end) {
      const above = lines[at - 1] ? oneLine(printBody(lines[at - 1].body, namingOf(to))) : '';
      headings.set(index, [span('  '), span(`line ${at + 1}`, 'label'), dim(above && `, below ${excerpt(above)}`)]);
    }
    end = kind === 'removed' ? at : at + 1;
    if (from.blocks.has(block)) growth += Number(kind === 'added') - Number(kind === 'removed');
  });
  return headings;
}
