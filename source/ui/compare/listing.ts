import type { Difference } from '../../compare/difference.js';
import { type Both, both, otherSide, type SideIndex } from '../../compare/sides.js';
import { pairRows } from '../../text/difference.js';
import { type Line, type Span, span, strong } from '../../text/span.js';
import { cached } from '../state/cache.js';
import type { Compared } from '../state/compared.js';
import type { Area, PanePosition } from '../state/geometry.js';
import type { UiState } from '../state/ui-state.js';
import { wrapCode } from '../view/fit.js';
import { paneColumns } from '../view/pane-layout.js';
import { isVisible, type List, lazyList, moveBy, scrollToFill } from '../view/scroll.js';

/** The sign, the cursor and a space. */
export const MARGIN = 3;

export const comparedOf = (state: UiState): Compared => state.compared as Compared;

export const withCompared = (state: UiState, fields: Partial<Compared>): UiState => ({
  ...state,
  compared: { ...comparedOf(state), ...fields },
});

export const shownDifference = cached(
  (state: UiState) => [comparedOf(state).comparison, comparedOf(state).point],
  (state): Difference => comparedOf(state).comparison.differenceAt(comparedOf(state).point),
);

/** What fits in both panes, which may differ by a row or a column. */
export function sharedArea(state: UiState): Area {
  const areas = paneColumns(state).flatMap((column) => column.map(({ area }) => area));
  return {
    width: Math.min(...areas.map(({ width }) => width)),
    height: Math.min(...areas.map(({ height }) => height)),
  };
}

function codeOf(state: UiState, item: number): Both<Line[]> {
  const difference = shownDifference(state);
  const { pair, shows } = difference.rows[item];
  const code = pairRows(difference, pair, { highlight: true, implied: true }, true);
  return both((side) => {
    const line = pair.lines[side];
    if (!line || !shows[side]) return [];
    const tone = pair.kind === 'added' || pair.kind === 'removed' ? pair.kind : undefined;
    const toned = (each: Span): Span => (tone && each.tone !== 'dim' ? { ...each, tone } : each);
    const lacksName = line.entity === 'signature' && line.piece === 0 && !difference.states[side]?.signature.named;
    const lead = lacksName ? [strong(state.timeline.name), span(' ')] : [];
    return code[side].flatMap((row, at) => {
      const whole = [span('  '.repeat(line.level)), ...(at === 0 ? lead : []), ...row.map(toned)];
      return state.wrap ? wrapCode(whole, sharedArea(state).width - MARGIN, state.look) : [whole];
    });
  });
}

/** The two listings. An item has as many rows on one side as on the other, so that they stay level. */
export const listsOf = cached(
  (state: UiState) => [shownDifference(state), state.wrap && sharedArea(state).width],
  (state): Both<List> =>
    both((side) =>
      lazyList(shownDifference(state).rows.length, (item) => {
        const code = codeOf(state, item);
        return Array.from({ length: Math.max(1, code[0].length, code[1].length) }, (_, row) => code[side][row] ?? []);
      }),
    ),
);

/** A side's position. The one that follows has its cursor on the same line, wherever that stands in its own text. */
export function sidePosition(state: UiState, side: SideIndex): PanePosition {
  const { top, cursor, side: leader } = comparedOf(state);
  const { rows } = shownDifference(state);
  const { pair, shows } = rows[cursor.item];
  if (side === leader || shows[side] || !shows[otherSide(side)] || !pair.lines[side]) return { top, cursor };
  const partner = { item: rows.findIndex((row) => row.pair === pair && row.shows[side]), row: 0 };
  const [list, { height }] = [listsOf(state)[side], sharedArea(state)];
  if (isVisible(list, top, height, partner)) return { top, cursor: partner };
  return { top: scrollToFill(list, moveBy(list, partner, -Math.floor(height / 2)), height), cursor: partner };
}
