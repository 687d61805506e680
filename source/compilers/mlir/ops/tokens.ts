export type TokenKind =
  | 'value'
  | 'block'
  | 'symbol'
  /** `#map`, `!llvm.ptr`: an attribute or a type by name, which may be an alias. */
  | 'named'
  | 'word'
  | 'string'
  | 'comment'
  /** A whole `loc(...)`. */
  | 'location'
  /** `distinct[3]` */
  | 'distinct'
  | 'mark';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  /** The white space before it on its line. */
  readonly space: string;
  /** Whether it is the first on its line. */
  readonly isFirst: boolean;
  /** Where it begins in the dump's text. */
  readonly offset: number;
}

export const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;
const KINDS: readonly (readonly [TokenKind, string])[] = [
  ['value', String.raw`%[\w$.-]+(?:#\d+)?`],
  ['block', String.raw`\^[\w$.-]+`],
  ['symbol', String.raw`@(?:[\w$.]+|${STRING})`],
  ['named', String.raw`[#!][A-Za-z_][\w$.]*`],
  ['distinct', String.raw`distinct\[\d+\]`],
  ['word', String.raw`\w[\w$.]*`],
  ['string', STRING],
  ['comment', '//.*'],
  ['mark', String.raw`->|>=|\S`],
];
const TOKEN = new RegExp(String.raw`(\s*)(?:${KINDS.map(([, pattern]) => `(${pattern})`).join('|')})`, 'uy');
const STRING_OR_PARENTHESIS = new RegExp(String.raw`${STRING}|[()\n]`, 'g');

/** The end of the parentheses that open at `start`, if they close on that line. */
function endOfParentheses(text: string, start: number): number | undefined {
  let depth = 0;
  STRING_OR_PARENTHESIS.lastIndex = start;
  for (
    let found = STRING_OR_PARENTHESIS.exec(text);
    found && found[0] !== '\n';
    found = STRING_OR_PARENTHESIS.exec(text)
  ) {
    if (found[0] === '(') depth++;
    else if (found[0] === ')' && --depth === 0) return STRING_OR_PARENTHESIS.lastIndex;
  }
  return undefined;
}

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  TOKEN.lastIndex = 0;
  for (let found = TOKEN.exec(text); found; found = TOKEN.exec(text)) {
    let group = 2;
    while (found[group] === undefined) group++;
    const newline = found[1].lastIndexOf('\n');
    const [space, isFirst] = [found[1].slice(newline + 1), newline >= 0 || tokens.length === 0];
    const offset = found.index + found[1].length;
    const end =
      found[group] === 'loc' && text[TOKEN.lastIndex] === '(' ? endOfParentheses(text, TOKEN.lastIndex) : undefined;
    if (end === undefined) {
      tokens.push({ kind: KINDS[group - 2][0], text: found[group], space, isFirst, offset });
    } else {
      tokens.push({ kind: 'location', text: text.slice(offset, end), space, isFirst, offset });
      TOKEN.lastIndex = end;
    }
  }
  return tokens;
}
