import { characterWidth } from '../../text/visible.js';

/**
 * A row of the screen, one number a cell: the code point in the high bits, the style in the low `STYLE_BITS`. The
 * right half of a wide character has code point 0.
 */
export type Cells = Int32Array;

const STYLE_BITS = 10;
const STYLE_MASK = (1 << STYLE_BITS) - 1;
const [BOLD, DIM, UNDERLINE, INVERSE] = [1, 2, 4, 8];
const COLOUR_SHIFT = 4;
const COLOUR = 31 << COLOUR_SHIFT;
export const BLANK = 32 << STYLE_BITS;

export const styleOf = (cell: number): number => cell & STYLE_MASK;
export const codeOf = (cell: number): number => cell >>> STYLE_BITS;

const SETS: Readonly<Record<number, number>> = { 1: BOLD, 2: DIM, 4: UNDERLINE, 7: INVERSE };
const CLEARS: Readonly<Record<number, number>> = {
  0: STYLE_MASK,
  22: BOLD | DIM,
  24: UNDERLINE,
  27: INVERSE,
  39: COLOUR,
};

function withCode(style: number, code: number): number {
  const colour = code >= 30 && code <= 37 ? code - 29 : code >= 90 && code <= 97 ? code - 81 : 0;
  if (colour > 0) return (style & ~COLOUR) | (colour << COLOUR_SHIFT);
  return (style | (SETS[code] ?? 0)) & ~(CLEARS[code] ?? 0);
}

const sequences: string[] = ['\x1b[m'];

/** The escape sequence that sets a style, whatever the style before. */
export function sequenceOf(style: number): string {
  if (sequences[style] === undefined) {
    const colour = style >> COLOUR_SHIFT;
    const attributes = Object.entries(SETS).map(([code, bit]) => (style & bit ? `;${code}` : ''));
    sequences[style] = `\x1b[0${attributes.join('')}${colour > 0 ? `;${colour + (colour > 8 ? 81 : 29)}` : ''}m`;
  }
  return sequences[style];
}

/** The same, but shorter where the new style only adds attributes or has another colour. */
export function transitionOf(from: number, to: number): string {
  const keepsAll = (from & ~COLOUR & ~to) === 0 && ((from & COLOUR) === 0 || (to & COLOUR) !== 0);
  if (!keepsAll || to === 0) return sequenceOf(to);
  const colour = (from & COLOUR) === (to & COLOUR) ? 0 : to & COLOUR;
  return sequenceOf((to & ~from & ~COLOUR) | colour).replace('[0;', '[');
}

/** Visits the characters of a line that holds text and the few styles that `paint` uses. */
export function eachCharacter(line: string, visit: (code: number, style: number) => void): void {
  let style = 0;
  for (let at = 0; at < line.length; at++) {
    const code = line.codePointAt(at) as number;
    if (code !== 0x1b) {
      visit(code, style);
      if (code > 0xffff) at++;
      continue;
    }
    let parameter = 0;
    for (at += 2; at < line.length; at++) {
      const digit = line.charCodeAt(at) - 48;
      const isDigit = digit >= 0 && digit <= 9;
      if (!isDigit) style = withCode(style, parameter);
      parameter = isDigit ? parameter * 10 + digit : 0;
      if (line[at] === 'm') break;
    }
  }
}

export function cellsOf(line: string, columns: number): Cells {
  const cells = new Int32Array(columns).fill(BLANK);
  let column = 0;
  // What is written past the end of a typed array is dropped.
  eachCharacter(line, (code, style) => {
    cells[column++] = code === 32 && hidesOnBlanks(style) ? BLANK : (code << STYLE_BITS) | style;
    if (characterWidth(code) === 2) cells[column++] = style;
  });
  return cells;
}

/** Whether a blank looks the same in this style as in none. */
export const hidesOnBlanks = (style: number): boolean => (style & (UNDERLINE | INVERSE)) === 0;
