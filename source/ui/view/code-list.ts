import { hasRole, Role } from '../../ir/body.js';
import { SIGNATURE_ID } from '../../ir/ids.js';
import { spell } from '../../ir/print.js';
import { nameOf } from '../../ir/state.js';
import { codeRows } from '../../text/code.js';
import { dim, span, strong } from '../../text/span.js';
import { cached } from '../state/cache.js';
import type { UiState } from '../state/ui-state.js';
import { wrapCode } from './fit.js';
import { mainArea } from './pane-layout.js';
import { type List, lazyList } from './scroll.js';
import { stepViewOf } from './step-view.js';

/** A change mark, the cursor and a space. */
const GUTTER_WIDTH = 3;
/** In a narrower pane the optional margins would leave too little of the code. */
const MARGINS_FROM_WIDTH = 30;
/** Most pass names fit in 20 columns; the code keeps three quarters of the pane. */
const BLAME = { maxWidth: 20, share: 1 / 4 };
/** More than six parallel arrows cannot be followed by eye. A pane of 80 columns gets five. */
const LANES = { max: 6, columnsEach: 15 };

/** How the width of the main pane is divided among the blame margin, the lanes of jump arrows and the code. */
export function marginsOf(state: UiState): { blame: number; lanes: number; code: number } {
  const { width } = mainArea(state);
  const hasMargins = width >= MARGINS_FROM_WIDTH;
  const blame = state.blame && hasMargins ? Math.min(BLAME.maxWidth, Math.floor(width * BLAME.share)) : 0;
  const lanes = state.arrows && hasMargins ? Math.min(LANES.max, Math.floor(width / LANES.columnsEach)) : 0;
  return { blame, lanes, code: width - GUTTER_WIDTH - blame - (lanes > 0 ? lanes + 1 : 0) };
}

/** The listing as rows of highlighted code, without margins. */
export const codeList = cached(
  (state: UiState) => [stepViewOf(state).listing, state.wrap && marginsOf(state).code, state.look],
  (state): List => {
    const { listing } = stepViewOf(state);
    const { timeline, look } = state;
    const width = marginsOf(state).code;
    return lazyList(listing.length, (index) => {
      const { id, body, instruction } = listing.at(index);
      const rows = codeRows(body, listing.state, { highlight: true, implied: true });
      if (id === SIGNATURE_ID && !listing.state.signature.named) rows[0].unshift(strong(timeline.name), span(' '));
      const hidesName = instruction && !hasRole(body, Role.Definition) && nameOf(listing.state, id) !== undefined;
      if (hidesName && timeline.touches.isUsed(id, state.step))
        rows[0].unshift({ text: spell(listing.state, id), tone: 'dim', id }, dim(' = '));
      const lines = rows.map((row) => (instruction ? [span('  '), ...row] : row));
      return state.wrap ? lines.flatMap((line) => wrapCode(line, width, look)) : lines;
    });
  },
);
