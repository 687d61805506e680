import { valueOfAlias } from '../ir/aliases.js';
import type { AliasDefinition } from '../ir/body.js';
import type { AliasUse, DiffAliases } from '../queries/diff-aliases.js';
import { type Line, type Span, span, type Tone } from './span.js';
import { markChangedWords } from './words.js';

/** Names are padded to line up two values above each other, unless that leaves a gap wider than this. */
const MOST_PADDING = 12;

const SIGNS: Readonly<Record<AliasUse['side'], readonly [string, Tone]>> = {
  before: ['-', 'removed'],
  after: ['+', 'added'],
  both: [' ', 'plain'],
};

/** A definition as the compiler prints it. */
export function aliasRows(definition: AliasDefinition): Line[] {
  const [first, ...rest] = valueOfAlias(definition).split('\n');
  return [[span(definition.name, 'label'), span(` = ${first}`)], ...rest.map((row) => [span(row)])];
}

/** Definitions as lines of a diff. With `words`, those words are marked in which one differs from its partner. */
export function aliasUseRows(aliases: DiffAliases, uses: readonly AliasUse[], words: boolean): Line[] {
  const nameOf = (definition: AliasDefinition): string => aliases.nameOf(definition);
  const rowsOf = (definition: AliasDefinition, tone: Tone): Span[][] =>
    valueOfAlias(definition, nameOf)
      .split('\n')
      .map((row) => [span(row, tone)]);
  const names = uses.map(({ definition }) => nameOf(definition));
  const shortest = names.reduce((least, { length }) => Math.min(least, length), Infinity);
  const width = names.reduce(
    (most, { length }) => (length - shortest > MOST_PADDING ? most : Math.max(most, length)),
    0,
  );
  return uses.flatMap(({ definition, side }, at) => {
    const [sign, tone] = SIGNS[side];
    const partner = words && side !== 'both' ? aliases.partnerOf(definition) : undefined;
    const value = rowsOf(definition, tone);
    return (partner ? markChangedWords(value, rowsOf(partner, tone))[0] : value).map((row, index) => [
      span(`${sign}   ${index === 0 ? `${names[at].padEnd(width)} = ` : ''}`, tone),
      ...row,
    ]);
  });
}
