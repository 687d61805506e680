/**
 * Stands in, in the bundle, for the three functions of `@alcalzone/ansi-tokenize` that Ink calls. Those segment every
 * row into graphemes and copy its styles for every cell, which is four fifths of the time of a frame. Our rows need
 * neither: `fitted` has escaped all that joins, and `paint` uses few styles.
 */
import { eachCharacter, sequenceOf } from '../terminal/cells.js';

interface StyledCharacter {
  readonly value: string;
  /** Ink's own blank cells have an empty list. */
  readonly styles: number | readonly never[];
}

export const tokenize = (line: string): string => line;

export function styledCharsFromTokens(line: string): StyledCharacter[] {
  const characters: StyledCharacter[] = [];
  eachCharacter(line, (code, styles) => characters.push({ value: String.fromCodePoint(code), styles }));
  return characters;
}

export function styledCharsToString(characters: readonly StyledCharacter[]): string {
  let line = '';
  let current = 0;
  for (const { value, styles } of characters) {
    const style = typeof styles === 'number' ? styles : 0;
    if (style !== current) line += sequenceOf(style);
    current = style;
    line += value;
  }
  return current === 0 ? line : line + sequenceOf(0);
}
