/**
 * Replaces the three functions of `@alcalzone/ansi-tokenize` that Ink calls. The originals segment every row into
 * graphemes and copy its styles for every cell, which is four fifths of the time of a frame. irstep needs neither:
 * `fitLine` escapes combining characters, and a style fits in a number. Only the styles of `paint` are kept: bold, dim,
 * underline, inverse and the 16 foreground colours.
 */

import { eachCharacter, sequenceOf } from '../terminal/cells.js';

interface StyledCharacter {
  readonly value: string;
  /** The style bits of `cells.ts`; or an empty list, in the blank cells that Ink makes itself. */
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
