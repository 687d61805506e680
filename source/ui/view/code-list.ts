import { cached } from '../state/cache.js';
import type { UiState } from '../state/ui-state.js';
import { wrapCode } from './fit.js';
import { itemRows } from './item-rows.js';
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

/** The width of the main pane at which its margins are whole and most lines fit. */
export const wantedMainWidth = ({ extent, blame, arrows }: UiState): number =>
  GUTTER_WIDTH + extent.width + (blame ? BLAME.maxWidth : 0) + (arrows ? LANES.max + 1 : 0);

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
    const width = marginsOf(state).code;
    return lazyList(listing.length, (item) => {
      const lines = itemRows(state, item);
      return state.wrap ? lines.flatMap((line) => wrapCode(line, width, state.look)) : lines;
    });
  },
);
