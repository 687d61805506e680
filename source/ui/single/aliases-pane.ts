import { aliasesOf, aliasesUsedBy } from '../../ir/aliases.js';
import type { AliasDefinition } from '../../ir/body.js';
import { textLines } from '../../queries/nesting.js';
import { aliasRows } from '../../text/code.js';
import { dim, type Line, span } from '../../text/span.js';
import { glyphsOf, wrapCode } from '../shared/fit.js';
import { refit } from '../shared/panes.js';
import {
  AT_TOP,
  clampRow,
  FIRST_ROW,
  hasRowsBelow,
  type List,
  lazyList,
  type PanePosition,
  shownRows,
} from '../shared/scroll.js';
import { type Action, type Area, cached, type Pane, showMessage } from '../shared/view.js';
import { contentsOf, shownState } from './contents.js';
import { cursorItem } from './cursor.js';
import { pickSite } from './operands.js';
import { listPane, positionOf, type SingleState, withPosition } from './state.js';

const NAME = 'aliases';

interface AliasList extends List {
  /** The aliases of the cursor's line come first; `inLine` counts them. */
  readonly definitions: readonly AliasDefinition[];
  readonly inLine: number;
}

const aliasList = cached(
  (state: SingleState, { width }: Area) => [contentsOf(state), state.cursor.item, width],
  (state, { width }): AliasList => {
    const { body, before } = cursorItem(state);
    // An old line is shown under new names, and the Changes pane has its aliases.
    const own = aliasesUsedBy(before ? [] : [body]);
    const definitions = [...new Set([...own, ...aliasesOf(shownState(state))])];
    const list = lazyList(definitions.length, (item) =>
      aliasRows(definitions[item])
        .map((row) => (item < own.size ? row : row.map(({ text }) => dim(text))))
        .flatMap((row) => wrapCode(row, width - 1, state.look)),
    );
    return { ...list, definitions, inLine: own.size };
  },
);

/** Without the focus the pane stays at the top, where the aliases of the cursor's line are. */
function position(state: SingleState, area: Area): PanePosition {
  const { top, cursor } = state.focus === aliasesPane ? positionOf(state, NAME) : AT_TOP;
  const list = aliasList(state, area);
  return { top: clampRow(list, top), cursor: clampRow(list, cursor) };
}

function title(state: SingleState, area: Area): Line {
  const list = aliasList(state, area);
  const more = hasRowsBelow(list, position(state, area).top, area.height) ? `  more ${glyphsOf(state.look).down}` : '';
  const counts =
    list.inLine > 0 ? `  ${list.inLine} in this line, of ${list.length}` : `  ${list.length}, none in this line`;
  return [span('Aliases'), dim(list.length > 0 ? counts : ''), dim(more)];
}

const asList = listPane(NAME, aliasList, position);

/** The definitions of the function's aliases. Enter lists the lines that use one. */
export const aliasesPane: Pane<SingleState> = {
  ...asList,
  isShown: ({ extent, showsAliases }) => showsAliases && extent.aliases > 0,
  need: ({ extent }) => ({ width: extent.width, leastWidth: 30, rows: extent.aliases, weight: 1.5, focusedWeight: 9 }),
  rowsAt: (state, width, most) => shownRows(aliasList(state, { width, height: most }), FIRST_ROW, most).length,
  title,
  rows: (state, area) =>
    aliasList(state, area).length > 0 ? asList.rows(state, area) : [[dim(' None at this step.')]],
  enter(state, area) {
    const definition = aliasList(state, area).definitions.at(position(state, area).cursor.item);
    if (!definition) return state;
    const users = [...textLines(shownState(state))].filter(({ body }) => aliasesUsedBy([body]).has(definition));
    return pickSite(state, `Users of ${definition.name}`, users);
  },
  refit: (state) => (state.focus === aliasesPane ? state : withPosition(state, NAME, AT_TOP)),
};

export const toggleAliases: Action<SingleState> = (state) => {
  if (state.extent.aliases === 0) return showMessage(state, 'the function uses no aliases at the steps shown so far');
  return refit({ ...state, showsAliases: !state.showsAliases });
};
