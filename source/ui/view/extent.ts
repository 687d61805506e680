import { aliasesOf, printAlias } from '../../ir/aliases.js';
import { namingOf, printBody } from '../../ir/print.js';
import type { State } from '../../ir/state.js';
import { outlineHeight } from '../../text/edges.js';
import type { Extent, Viewpoint } from '../state/viewpoint.js';
import { type Listing, levelOf } from './listing.js';
import { stepViewOf } from './step-view.js';

/** Lines measured at each step: about a screenful, so that it costs less than drawing, whatever the function's size. */
const SAMPLED_LINES = 60;
/** A few very long lines, such as calls, should not take the room of the other column. */
const SHARE_THAT_FITS = 0.95;
/** Sizes are rounded up to these, so that a function that grows bit by bit seldom moves a border. */
const GRAIN: Extent = { width: 12, lines: 8, blocks: 4, aliases: 2 };
const INDENT_WIDTH = 2;
/** What a wrapped row holds in the narrowest column. */
const WRAPPED_WIDTH = 32;

/** The signature is left out: it is often far longer than the rest, and the header has it too. */
function typicalWidth(listing: Listing): number {
  const naming = namingOf(listing.state);
  const count = Math.min(SAMPLED_LINES, listing.length - 1);
  const widths = Array.from({ length: count }, (_, index) => {
    const item = listing.at(1 + Math.floor((index * (listing.length - 1)) / count));
    return INDENT_WIDTH * Math.max(1, levelOf(item)) + printBody(item.body, naming).split('\n', 1)[0].length;
  });
  return widths.sort((a, b) => a - b)[Math.floor(count * SHARE_THAT_FITS)] ?? 0;
}

const aliasRowCount = (state: State): number =>
  aliasesOf(state).reduce((sum, definition) => sum + Math.ceil(printAlias(definition).length / WRAPPED_WIDTH), 0);

/** The viewpoint's extent, widened to hold the function at its step. */
export function grownExtent(viewpoint: Viewpoint): Extent {
  const { plain, diff } = stepViewOf(viewpoint);
  const grown = (what: keyof Extent, size: number): number =>
    Math.max(viewpoint.extent[what], Math.ceil(size / GRAIN[what]) * GRAIN[what]);
  const isOneBlock = [diff.from, diff.to].every((state) => outlineHeight(state) <= 1);
  return {
    width: grown('width', typicalWidth(plain)),
    lines: grown('lines', plain.length),
    blocks: grown('blocks', isOneBlock ? 0 : outlineHeight(plain.state)),
    aliases: grown('aliases', aliasRowCount(plain.state)),
  };
}
