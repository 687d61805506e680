import { type Body, comparesAsText, isPrinted, type Marked, type Part, type Reference } from '../ir/body.js';
import type { Range, Syntax } from '../ir/syntax.js';

const CONSTANT = /("[^"]*"|(?<![\w.$%#-])-?\d[\w.]*|\b(?:true|false|null|poison|undef|zeroinitializer)\b)/;
/** A longer text is data, such as a table in a string, and is not worth colouring. */
const LONGEST_MARKED = 2000;
/** The notes of a call with dozens of arguments are shorter. Patterns may take quadratic time on a damaged row. */
const LONGEST_SEARCHED = 20_000;
export const WORD = /"[^"]*"|[()[\]{},]|[^\s()[\]{},]+/g;

/** Aliases and qualifiers become plain text, as they stand in the middle of words. */
function flattened(parts: readonly Part[]): readonly Part[] {
  if (!parts.some(comparesAsText)) return parts;
  const flat: Part[] = [];
  for (const each of parts) {
    const part = comparesAsText(each) ? (each as Marked).text : each;
    if (typeof part === 'string' && typeof flat.at(-1) === 'string') flat[flat.length - 1] += part;
    else flat.push(part);
  }
  return flat;
}

/** A body cut at its commas. A phi's pairs stay whole. */
function operands({ parts, kind }: Body): (string | Reference)[][] {
  const pieces: (string | Reference)[][] = [[]];
  let depth = 0;
  for (const part of flattened(parts)) {
    if (typeof part === 'number') {
      if (isPrinted(part)) pieces[pieces.length - 1].push(part);
    } else if (typeof part === 'string' || part.kind === 'link') {
      for (const [word] of (typeof part === 'string' ? part : part.text).matchAll(WORD)) {
        if (word === '[' || word === '{' || word === ']' || word === '}') depth += '[{'.includes(word) ? 1 : -1;
        if (word === ',' && (depth === 0 || kind !== 'phi')) pieces.push([]);
        else if (word !== '%') pieces[pieces.length - 1].push(word);
      }
    }
  }
  return pieces;
}

/** The matches of a pattern, for `Syntax.noise`. What its group `kept` matches, such as a string, is skipped. */
export function noiseMatching(row: string, pattern: RegExp): Range[] {
  if (row.length > LONGEST_SEARCHED) return [];
  return [...row.matchAll(pattern)].flatMap(({ 0: text, index, groups }) =>
    groups?.kept === undefined ? { start: index, end: index + text.length } : [],
  );
}

/** What the notations of most compilers share: operands between commas, and names such as `%name` or `%"odd name"`. */
export const COMMON_SYNTAX: Syntax = {
  tokens: (text) =>
    (text.length > LONGEST_MARKED ? [text] : text.split(CONSTANT)).map((piece, index) => ({
      text: piece,
      isConstant: index % 2 === 1,
    })),
  operands,
  join: (words) => words.join(' ').replace(/([([{]) | ([)\]},])/g, '$1$2'),
  bare: (typed) => typed.replace(/^%/, ''),
  spellings: (name) => [name, `"${name}"`],
};
