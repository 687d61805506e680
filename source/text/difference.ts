import type { Difference, LinePair } from '../compare/difference.js';
import { type Both, both, otherSide, SIDES } from '../compare/sides.js';
import type { Body } from '../ir/body.js';
import { withDetails } from '../ir/print.js';
import { piecesOf } from '../ir/regions.js';
import type { State } from '../ir/state.js';
import { describeBlock } from '../queries/nesting.js';
import { withoutShared } from './changes.js';
import { type CodeOptions, codeRows } from './code.js';
import { dim, type Line, type Span, span, textOf } from './span.js';
import { markChangedWords } from './words.js';

/**
 * The code of both lines of a pair, each with its own names, and with the words that differ marked. A name's `id` is
 * B's, so that it is the same on both sides; that of a value which only A has is negative. With `isPiece`, a line that
 * holds regions gives only its own piece.
 */
export function pairRows(
  { states, partners }: Difference,
  { lines, kind }: LinePair,
  style: CodeOptions,
  isPiece = false,
): Both<Span[][]> {
  const [a, b] = both((side) => {
    const line = lines[side];
    if (!line) return [];
    const [body, other] = [line, lines[otherSide(side)]].map((each) =>
      each && isPiece ? piecesOf(each.body)[line.piece] : each?.body,
    );
    return codeRows(withDetails(body as Body, other), states[side] as State, style);
  });
  const shared = a.map((row) =>
    row.map((each) => (each.id === undefined ? each : { ...each, id: partners.get(each.id) ?? -each.id })),
  );
  return kind === 'updated' ? markChangedWords(shared, b) : [shared, b];
}

/** Why two lines that read the same differ. */
function namesakeNote(rows: Both<Span[][]>): Span {
  const [a, b] = rows.map((side) => side.flat().filter(({ id }) => id !== undefined));
  const names = new Set(b.filter(({ id }, at) => id !== a[at]?.id).map(({ text }) => text));
  return dim(names.size > 0 ? `  (not the same ${[...names].join(', ')})` : '');
}

/** A difference as a unified diff: `-` for A, `+` for B. */
export function* differenceLines(difference: Difference): Generator<Line> {
  const { states, partners, changes } = difference;
  let lastBlock: number | undefined;
  for (const pair of changes) {
    const { lines, kind } = pair;
    const side = lines[0] ? 0 : 1;
    const { entity, block } = lines[side] as NonNullable<(typeof lines)[0]>;
    const blockName = (of: 0 | 1): string => describeBlock(states[of] as State, lines[of]?.block as number);
    const shared = block === undefined || side === 1 ? block : (partners.get(block) ?? -block);
    if (entity === 'instruction' && shared !== lastBlock) yield [span('  '), span(`${blockName(side)}:`, 'label')];
    lastBlock = shared;
    const indent = entity === 'instruction' ? '  ' : '';
    const rows = pairRows(difference, pair, { highlight: false });
    if (kind === 'moved') {
      const place = entity === 'instruction' ? `in B it is in ${blockName(1)}` : 'elsewhere in B';
      yield [span(`> ${indent}`, 'changed'), ...rows[0][0], dim(`  (moved: ${place})`)];
      continue;
    }
    if (kind === 'updated' && textOf(rows[0].flat()) === textOf(rows[1].flat())) rows[1][0].push(namesakeNote(rows));
    for (const each of SIDES) {
      const [sign, tone] = each === 0 ? (['-', 'removed'] as const) : (['+', 'added'] as const);
      for (const row of kind === 'updated' ? withoutShared(rows[each], rows[otherSide(each)]) : rows[each])
        yield [span(`${sign} ${indent}`, tone), ...row.map((word) => (word.tone === 'dim' ? word : { ...word, tone }))];
    }
  }
}
