/** The margin of jump arrows that `a` shows. */

import { append } from '../../ir/collections.js';
import { graphOf } from '../../queries/graph.js';
import { type Look, type Span, span } from '../../text/span.js';
import { DOWN, glyphsOf, LEFT, RIGHT, UP } from '../shared/fit.js';
import type { ShownRow } from '../shared/scroll.js';
import type { Listing } from './listing.js';

/**
 * All the jumps to one block, which share a lane. Rows count from the top of the pane; -1 is above it, and its height
 * below.
 */
interface JumpGroup {
  readonly target: number;
  readonly sources: readonly number[];
  readonly first: number;
  readonly last: number;
  /** Whether it leaves or enters the cursor's block. */
  readonly atCursor: boolean;
}

function jumpGroups(listing: Listing, rows: readonly ShownRow[], cursorBlock: number): JumpGroup[] {
  const graph = graphOf(listing.state);
  const firstRows = new Map(rows.map(({ item }, index) => [item, index] as const).reverse());
  const rowOf = (item: number): number => firstRows.get(item) ?? (item < rows[0].item ? -1 : rows.length);
  const sources = new Map<number, number[]>();
  // A jump from a line on screen may end at a fold, but one between two folded lines is left out.
  const lines = new Set(rows.map(({ item }) => item).filter((item) => !listing.at(item).fold));
  for (const node of new Set([...lines].map((item) => listing.blockAt(item)))) {
    if (node < 0) continue;
    if (lines.has(listing.lastOf(node))) for (const target of graph.successors[node]) append(sources, target, node);
    if (lines.has(listing.firstOf(node))) for (const source of graph.predecessors[node]) append(sources, node, source);
  }
  return [...sources].flatMap(([node, all]) => {
    // Falling into the next block needs no arrow.
    let previous = node - 1;
    while (previous > 0 && graph.entries[previous] !== graph.entries[node]) previous--;
    const jumps = all.filter((source) => source !== previous);
    const target = rowOf(listing.firstOf(node));
    const from = [...new Set(jumps.map((source) => rowOf(listing.lastOf(source))))];
    const group = {
      target,
      sources: from,
      first: Math.min(target, ...from),
      last: Math.max(target, ...from),
      atCursor: node === cursorBlock || jumps.includes(cursorBlock),
    };
    return jumps.length > 0 ? [group] : [];
  });
}

/**
 * The margin of jump arrows, `lanes + 1` columns wide, for the rows on screen. Jumps to one block share a lane. Lanes
 * go first to the cursor's block and then to short jumps; when they run out, only arrowheads are drawn.
 */
export function arrowMargin(
  listing: Listing,
  rows: readonly ShownRow[],
  cursorBlock: number,
  lanes: number,
  look: Look,
): Span[][] {
  const glyphs = glyphsOf(look);
  const joins = rows.map(() => Array<number>(lanes + 1).fill(0));
  const isHighlighted = rows.map(() => Array<boolean>(lanes + 1).fill(false));
  const arrowheads = rows.map(() => '');
  const taken = Array.from({ length: lanes }, (): JumpGroup[] => []);
  const groups = jumpGroups(listing, rows, cursorBlock).sort(
    (a, b) => Number(b.atCursor) - Number(a.atCursor) || a.last - a.first - (b.last - b.first),
  );
  for (const group of groups) {
    const { target, sources, first, last, atCursor } = group;
    const join = (row: number, column: number, directions: number): void => {
      if (row < 0 || row >= rows.length) return;
      joins[row][column] |= directions;
      isHighlighted[row][column] ||= atCursor;
    };
    const lane = taken.findLastIndex((others) => others.every((other) => other.last < first || other.first > last));
    if (target >= 0 && target < rows.length) arrowheads[target] = glyphs.arrow;
    if (lane < 0) {
      for (const source of sources)
        if (source >= 0 && source < rows.length) arrowheads[source] ||= target < source ? glyphs.up : glyphs.down;
      continue;
    }
    taken[lane].push(group);
    for (let row = first; row <= last; row++) join(row, lane, (row > first ? UP : 0) | (row < last ? DOWN : 0));
    for (const row of [target, ...sources])
      for (let column = lane; column <= lanes; column++) join(row, column, column === lane ? RIGHT : LEFT | RIGHT);
  }
  return joins.map((cells, row) =>
    cells.map((directions, column) =>
      span(
        (column === lanes && arrowheads[row]) || glyphs.lines[directions],
        isHighlighted[row][column] ? 'label' : 'dim',
      ),
    ),
  );
}
