import { type Both, both, SIDE_NAMES, type SideIndex } from '../../compare/sides.js';
import { Role, referenced } from '../../ir/body.js';
import type { Id } from '../../ir/ids.js';
import { summaryOf } from '../../queries/passes.js';
import { countSpans } from '../../text/changes.js';
import { passStatus } from '../../text/describe.js';
import { dim, type Line, type Span, span } from '../../text/span.js';
import type { Area } from '../state/geometry.js';
import type { Pane, UiState } from '../state/ui-state.js';
import { widthOfLine } from '../view/fit.js';
import { glyphsOf } from '../view/glyphs.js';
import { MARKS } from '../view/marks.js';
import { movePosition, refitPosition, shownRows } from '../view/scroll.js';
import { differenceBy, pinCursor } from './cursor.js';
import { comparedOf, listsOf, MARGIN, sharedArea, shownDifference, sidePosition, withCompared } from './listing.js';

/** A path is cut to no less than this, which holds most names of files. */
const MIN_LABEL_WIDTH = 12;

/** What the pass did to one side. */
function effectOn(state: UiState, side: SideIndex): Span[] {
  const { comparison, point } = comparedOf(state);
  const { passes, isKnown } = comparison.points[point];
  const [timeline, pass] = [comparison.timelines[side], passes[side]];
  if (!timeline) return [span('lacks this function', 'changed')];
  const stale = span(isKnown[side] ? '' : ', no dump here', 'changed');
  if (!pass) return point === 0 ? [dim('start'), stale] : [span('lacks this pass', 'changed'), stale];
  const summary = summaryOf(timeline, pass);
  return [
    dim(`pass ${pass.index ?? '-'}  `),
    ...(summary.differs ? countSpans(summary) : [dim(passStatus(pass))]),
    stale,
  ];
}

function title(state: UiState, side: SideIndex, { width }: Area): Line {
  const effect = [span('  '), ...effectOn(state, side)];
  const label = [...comparedOf(state).traces.traces[side].label];
  // The side's letter and the spaces take four columns. Paths differ at their ends, so the start is what is cut.
  const room = Math.max(MIN_LABEL_WIDTH, width - widthOfLine(effect, state.look) - 4);
  const shown = label.length > room ? [glyphsOf(state.look).more, ...label.slice(1 - room)] : label;
  return [span(SIDE_NAMES[side]), span(` ${shown.join('')}`), ...effect];
}

/** The value of the cursor's line, by the id that `pairRows` gives it on both sides. */
function valueUnderCursor(state: UiState): Id | undefined {
  const { rows, partners } = shownDifference(state);
  const [a, b] = rows[comparedOf(state).cursor.item].pair.lines.map((line) =>
    line?.entity === 'instruction' ? (referenced(line.body, Role.Definition)[0] ?? line.id) : line?.block,
  );
  return b ?? (a === undefined ? undefined : (partners.get(a) ?? -a));
}

function rows(state: UiState, side: SideIndex, { height }: Area): Line[] {
  const { top, cursor } = sidePosition(state, side);
  const value = valueUnderCursor(state);
  const underline = (each: Span): Span =>
    each.id !== undefined && each.id === value ? { ...each, underline: true } : each;
  return shownRows(listsOf(state)[side], top, height).map(({ item, row, line }) => {
    const { pair, shows } = shownDifference(state).rows[item];
    const hasCursor = item === cursor.item && row === cursor.row;
    return [
      pair.kind && shows[side] && row === 0 ? MARKS[pair.kind] : span(' '),
      span(hasCursor ? glyphsOf(state.look).cursor : ' ', state.focus === state.panes[side] ? 'strong' : 'dim'),
      span(' '),
      ...line.map(underline),
    ];
  });
}

/** The function on each side, at the same point. */
export const SIDE_PANES: Both<Pane> = both((side) => ({
  name: SIDE_NAMES[side],
  side: side === 0 ? 'left' : 'right',
  share: () => 1 / 2,
  margin: () => MARGIN,
  title: (state, area) => title(state, side, area),
  rows: (state, area) => rows(state, side, area),
  move(state, _area, distance, isPaging) {
    const { height } = sharedArea(state);
    return pinCursor(
      state,
      side,
      movePosition(listsOf(state)[side], sidePosition(state, side), height, distance, isPaging),
    );
  },
  enter: (state, _area, session) => differenceBy(1)(state, session, 1),
  click(state, { height }, cell) {
    const { top } = sidePosition(state, side);
    const shown = shownRows(listsOf(state)[side], top, height)[cell.row];
    return shown ? pinCursor(state, side, { top, cursor: { item: shown.item, row: shown.row } }) : state;
  },
  refit(state) {
    if (state.focus !== state.panes[side]) return state;
    const position = refitPosition(listsOf(state)[side], sidePosition(state, side), sharedArea(state).height);
    return withCompared(state, { ...position, side });
  },
}));
