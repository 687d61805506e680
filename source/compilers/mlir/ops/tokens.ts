import { endOfBrackets } from '../../../dumps/text.js';

export interface Token {
  /** A `location` is a whole `loc(...)`. */
  readonly kind: (typeof KINDS)[number][0] | 'location';
  readonly text: string;
  /** The white space before it on its line. */
  readonly space: string;
  /** Whether it is the first on its line. */
  readonly isFirst: boolean;
  /** Where it begins in the dump's text. */
  readonly offset: number;
}

export const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;
const KINDS = [
  ['value', String.raw`%[\w$.-]+(?:#\d+)?`],
  ['block', String.raw`\^[\w$.-]+`],
  ['symbol', String.raw`@(?:[\w$.]+|${STRING})`],
  // `#map`, `!llvm.ptr`: an attribute or a type by name, which may be an alias.
  ['named', String.raw`[#!][A-Za-z_][\w$.]*`],
  ['distinct', String.raw`distinct\[\d+\]`],
  ['word', String.raw`\w[\w$.]*`],
  ['string', STRING],
  ['comment', '//.*'],
  ['mark', String.raw`->|>=|\S`],
] as const;
const TOKEN = new RegExp(String.raw`(\s*)(?:${KINDS.map(([, pattern]) => `(${pattern})`).join('|')})`, 'uy');
/** A location ends on its own line. */
const IN_LOCATION = new RegExp(String.raw`${STRING}|[()\n]`, 'g');

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  TOKEN.lastIndex = 0;
  for (let found = TOKEN.exec(text); found; found = TOKEN.exec(text)) {
    let group = 2;
    while (found[group] === undefined) group++;
    const newline = found[1].lastIndexOf('\n');
    const [space, isFirst] = [found[1].slice(newline + 1), newline >= 0 || tokens.length === 0];
    const offset = found.index + found[1].length;
    const isLocation = found[group] === 'loc' && text[TOKEN.lastIndex] === '(';
    const end = isLocation ? endOfBrackets(text, TOKEN.lastIndex, IN_LOCATION) : undefined;
    if (end === undefined) {
      tokens.push({ kind: KINDS[group - 2][0], text: found[group], space, isFirst, offset });
    } else {
      tokens.push({ kind: 'location', text: text.slice(offset, end), space, isFirst, offset });
      TOKEN.lastIndex = end;
    }
  }
  return tokens;
}
