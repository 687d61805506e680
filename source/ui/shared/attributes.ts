/** Shortens the attribute dictionaries of a line that is too long, so that the operands after them stay in view. */

import type { Range } from '../../ir/syntax.js';
import { dim, type Line, type Look, sliceOf, span, textOf } from '../../text/span.js';
import { widthOfLine } from './fit.js';

const STRING_OR_BRACE = /"(?:[^"\\]|\\.)*"|[{}]/g;
/** `{name = ...` or `{unit, name = ...`. A structure, a region or a symbol in braces does not begin so. */
const ENTRY = /^(?:[\w$."]+, )*[\w$."]+ = /;
const ELLIPSIS = '...';
/** Eliding fewer characters than this is not worth an ellipsis. */
const MIN_ELIDED = 6;

/** The contents of each outermost attribute dictionary. */
function dictionariesIn(text: string): Range[] {
  const found: Range[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of text.matchAll(STRING_OR_BRACE)) {
    if (token === '{' && depth++ === 0) start = index + 1;
    else if (token === '}' && depth > 0 && --depth === 0 && ENTRY.test(text.slice(start, index)))
      found.push({ start, end: index });
  }
  return found;
}

/**
 * Elides the ends of the line's dictionaries, the last first, if the operand that ends at `operandEnd` would be cut.
 */
function shortened(line: Line, operandEnd: number, width: number, look: Look): Line {
  const text = textOf(line);
  if (!text.includes('{') || widthOfLine(line, look) <= width) return line;
  // The `…` of a cut line takes the last column.
  if (widthOfLine(sliceOf(line, 0, operandEnd), look) < width) return line;
  let result = line;
  for (const { start, end } of dictionariesIn(text.slice(0, operandEnd)).reverse()) {
    const excess = widthOfLine(result, look) - width;
    const wanted = Math.max(start, end - Math.max(MIN_ELIDED, excess + ELLIPSIS.length));
    // A cut falls between words, and so never inside a character.
    const from = start + text.slice(start, wanted).lastIndexOf(' ') + 1;
    const hidden = sliceOf(result, from, end);
    if (excess <= 0 || end - from < MIN_ELIDED || hidden.some(({ id }) => id !== undefined)) continue;
    // A changed word that is in view matters more than the operands.
    if (sliceOf(result, from, Math.min(end, width - 1)).some(({ inverse }) => inverse)) continue;
    const mark = { ...dim(ELLIPSIS), inverse: hidden.some(({ inverse }) => inverse) };
    result = [...sliceOf(result, 0, from), mark, ...sliceOf(result, end, Infinity)];
  }
  return result;
}

/** For highlighted code, whose operands are spans with an id. An ellipsis that hides a changed word is highlighted. */
export function withShortAttributes(line: Line, width: number, look: Look): Line {
  const last = line.findLastIndex(({ id }) => id !== undefined);
  return last < 0 ? line : shortened(line, textOf(line.slice(0, last + 1)).length, width, look);
}

/** For plain text, where operands are recognised by their sigil. */
export function shortCode(text: string, sigil: string, width: number, look: Look): Line {
  const last = sigil === '' ? -1 : text.lastIndexOf(sigil);
  const end = last < 0 ? 0 : last + text.slice(last).search(/[\s,)\]]|$/);
  return shortened([span(text, 'value')], end, width, look);
}
