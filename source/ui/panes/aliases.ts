import { aliasesOf, aliasesUsedBy } from '../../ir/aliases.js';
import type { AliasDefinition } from '../../ir/body.js';
import { textLines } from '../../queries/nesting.js';
import { aliasRows } from '../../text/aliases.js';
import { dim, type Line, span } from '../../text/span.js';
import { showMessage } from '../actions/message.js';
import { refit } from '../actions/panes.js';
import { pickSite } from '../actions/sites.js';
import { cached } from '../state/cache.js';
import { type Area, AT_TOP, type PanePosition } from '../state/geometry.js';
import type { Action, Pane, UiState } from '../state/ui-state.js';
import { positionOf, withPosition } from '../state/viewpoint.js';
import { cursorItem } from '../view/cursor.js';
import { wrapCode } from '../view/fit.js';
import { glyphsOf } from '../view/glyphs.js';
import { clampRow, type List, lazyList, shownRows } from '../view/scroll.js';
import { stepViewOf } from '../view/step-view.js';
import { listCursor } from './list-cursor.js';

const NAME = 'aliases';
/** Out of focus on 24 rows, it gets the two rows that one layout of Triton's wraps to. */
const SHARES = { stacked: { self: 0.5, main: 0.12, other: 0.12 }, beside: { self: 0.5, main: 0.25, other: 0.2 } };
/** With fewer rows, there is no room for it beside the source pane. */
const WITH_SOURCE_FROM_ROWS = 30;

interface AliasList extends List {
  /** Those of the cursor's line come first. */
  readonly definitions: readonly AliasDefinition[];
  readonly inLine: number;
}

const aliasList = cached(
  (state: UiState, { width }: Area) => [stepViewOf(state), state.cursor.item, width],
  (state, { width }): AliasList => {
    const { body, before } = cursorItem(state);
    // An old line is shown under new names, and the Changes pane has its aliases.
    const own = aliasesUsedBy(before ? [] : [body]);
    const definitions = [...new Set([...own, ...aliasesOf(stepViewOf(state).listing.state)])];
    const list = lazyList(definitions.length, (item) =>
      aliasRows(definitions[item])
        .map((row) => (item < own.size ? row : row.map(({ text }) => dim(text))))
        .flatMap((row) => wrapCode(row, width - 1, state.look)),
    );
    return { ...list, definitions, inLine: own.size };
  },
);

/** Out of focus it stays at the top, where the aliases of the cursor's line are. */
function position(state: UiState, area: Area): PanePosition {
  const { top, cursor } = state.focus === aliasesPane ? positionOf(state, NAME) : AT_TOP;
  const list = aliasList(state, area);
  return { top: clampRow(list, top), cursor: clampRow(list, cursor) };
}

function title(state: UiState, area: Area): Line {
  const list = aliasList(state, area);
  const hasMore = shownRows(list, position(state, area).top, area.height + 1).length > area.height;
  const counts =
    list.inLine > 0 ? `  ${list.inLine} in this line, of ${list.length}` : `  ${list.length}, none in this line`;
  return [
    span('Aliases'),
    dim(list.length > 0 ? counts : ''),
    dim(hasMore ? `  more ${glyphsOf(state.look).down}` : ''),
  ];
}

function rows(state: UiState, area: Area): Line[] {
  const list = aliasList(state, area);
  if (list.length === 0) return [[dim(' None at this step.')]];
  const { top, cursor } = position(state, area);
  return shownRows(list, top, area.height).map(({ item, row, line }): Line => {
    const hasCursor = state.focus === aliasesPane && item === cursor.item && row === cursor.row;
    return [span(hasCursor ? glyphsOf(state.look).cursor : ' ', 'strong'), ...line];
  });
}

/** The definitions of the function's aliases. Enter lists the lines that use one. */
export const aliasesPane: Pane = {
  name: NAME,
  side: 'right',
  isShown: ({ extent, showsAliases, showsSource, size }) =>
    showsAliases && extent.aliases > 0 && (!showsSource || size.rows >= WITH_SOURCE_FROM_ROWS),
  share: ({ arrangement, focus }) => (arrangement === 'beside' ? SHARES.beside : SHARES.stacked)[focus],
  mostRows: ({ extent }) => extent.aliases,
  title,
  rows,
  ...listCursor(NAME, aliasList, position),
  enter(state, area) {
    const definition: AliasDefinition | undefined = aliasList(state, area).definitions[
      position(state, area).cursor.item
    ];
    if (!definition) return state;
    const users = [...textLines(stepViewOf(state).listing.state)].filter(({ body }) =>
      aliasesUsedBy([body]).has(definition),
    );
    return pickSite(state, `Users of ${definition.name}`, users);
  },
  refit: (state) => (state.focus === aliasesPane ? state : withPosition(state, NAME, AT_TOP)),
  afterNewDiff: (state) => withPosition(state, NAME, AT_TOP),
};

export const toggleAliases: Action = (state) => {
  if (state.extent.aliases === 0) return showMessage(state, 'the function has used no alias at the steps shown');
  return refit({ ...state, showsAliases: !state.showsAliases });
};
