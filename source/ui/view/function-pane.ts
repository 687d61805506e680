import { hasRole, idOf, type Part, Role } from '../../ir/body.js';
import { type Id, SIGNATURE_ID } from '../../ir/ids.js';
import type { Pass } from '../../ir/pass.js';
import { spell } from '../../ir/print.js';
import { nameOf } from '../../ir/state.js';
import type { ChangeKind } from '../../queries/diff.js';
import { codeRows, isFollowable } from '../../text/code.js';
import { dim, type Line, type Span, span, strong } from '../../text/span.js';
import type { UiState } from '../state.js';
import { arrowMargin } from './arrows.js';
import { fitted, wrapCode } from './fit.js';
import { glyphsOf } from './glyphs.js';
import { layoutOf } from './layout.js';
import { type Item, momentOf, valueOfItem } from './listing.js';
import { remember } from './remember.js';
import { compare, isVisible, type List, lazyList, shownRows } from './scroll.js';

const MARKS: Readonly<Record<ChangeKind, Span>> = {
  added: span('+', 'added'),
  removed: span('-', 'removed'),
  updated: span('~', 'changed'),
  renamed: span('~', 'changed'),
  moved: span('>', 'changed'),
};
const GUTTER = 3;

function marginsOf(state: UiState): { blame: number; lanes: number; code: number } {
  const { width } = layoutOf(state).panes.function;
  const blame = state.blame && width >= 30 ? Math.min(20, Math.floor(width / 4)) : 0;
  const lanes = state.arrows && width >= 30 ? Math.min(6, Math.floor(width / 15)) : 0;
  return { blame, lanes, code: width - GUTTER - blame - (lanes > 0 ? lanes + 1 : 0) };
}

export const functionList = remember(
  (state: UiState) => [momentOf(state).listing, state.wrap && marginsOf(state).code, state.look],
  (state): List => {
    const { listing } = momentOf(state);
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

const cursorItem = (state: UiState): Item => momentOf(state).listing.at(state.cursor.item);

/** The operands and links of the cursor's line. */
export const followable = (state: UiState): Part[] => cursorItem(state).body.parts.filter(isFollowable);

/** The selected operand; else the value that the user is following; else that of the cursor's line. */
export function valueUnderCursor(state: UiState): Id {
  const selected = state.operand === undefined ? undefined : followable(state)[state.operand];
  return typeof selected === 'number' ? idOf(selected) : (state.subject ?? valueOfItem(cursorItem(state)));
}

function shortName(pass: Pass | undefined): string {
  if (!pass) return '';
  return (
    (pass.covers || pass.unprinted ? '?' : '') +
    (/\(([\w-]+)\)$/.exec(pass.name)?.[1] ?? pass.name.replace(/Pass$/, ''))
  );
}

export function functionTitle(state: UiState): Line {
  const { listing } = momentOf(state);
  const { subject, pinned, top, cursor, look } = state;
  const title = [span('Function')];
  if (subject === undefined || pinned === undefined) return title;
  const name = nameOf(listing.state, subject) === undefined ? 'the line' : spell(listing.state, subject);
  if (listing.find(pinned) === undefined) return [...title, dim(`  ${name} is not in it at this step`)];
  if (isVisible(functionList(state), top, layoutOf(state).panes.function.height, cursor)) return title;
  return [...title, dim(`  cursor ${glyphsOf(look)[compare(cursor, top) < 0 ? 'up' : 'down']} on ${name}`)];
}

export function functionRows(state: UiState): Line[] {
  const { listing, changeOf } = momentOf(state);
  const { timeline, cursor, look } = state;
  const margins = marginsOf(state);
  const rows = shownRows(functionList(state), state.top, layoutOf(state).panes.function.height);
  const arrows =
    margins.lanes > 0 && rows.length > 0
      ? arrowMargin(listing, rows, listing.blockAt(cursor.item), margins.lanes, look)
      : [];
  const value = valueUnderCursor(state);
  const lines = rows.map(({ item, row, line }, index): Line => {
    const { id, instruction } = listing.at(item);
    const change = changeOf.get(id);
    const hasCursor = item === cursor.item && row === cursor.row;
    const highlight = (each: Span): Span => {
      if (item === cursor.item && each.operand !== undefined && each.operand === state.operand)
        return { ...each, inverse: true };
      return each.id === value ? { ...each, underline: true, tone: 'changed' } : each;
    };
    const blamed = row === 0 && instruction ? shortName(timeline.passAt(instruction.changedAt)) : '';
    return [
      change && row === 0 ? MARKS[change.kind] : span(' '),
      span(hasCursor ? `${glyphsOf(look).cursor} ` : '  ', state.focus === 'function' ? 'strong' : 'dim'),
      ...(margins.blame > 0 ? [...fitted([dim(blamed)], margins.blame - 1, look), span(' ')] : []),
      ...(arrows[index] ?? []),
      ...line.map(highlight),
    ];
  });
  return listing.length > 1 ? lines : [...lines, [dim('   (no blocks at this step)')]];
}
