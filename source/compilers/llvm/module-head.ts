/** The named types and global variables of one module, in a form that is free of the types' names. */

import { copyOf } from '../../dumps/copy.js';
import type { Global } from '../../ir/declarations.js';
import { shortened } from './definitions.js';
import { globalName } from './lexical.js';
import { isClosing, isOpening, TOKEN } from './llvm-ir/tokens.js';

const DEFINED = /^[ \t]*([%@](?:"[^"\n]*"|[-\w$.]+))[ \t]*=/gm;

/** `%"a"` and `%a` are one name. */
export const plainName = (token: string): string => token[0] + globalName(token.slice(1));

/** The tokens of a definition after its `=`, without the alignment and such that follow a comma. */
function tokensAt(text: string, start: number): string[] {
  const pattern = new RegExp(TOKEN);
  pattern.lastIndex = start;
  const tokens: string[] = [];
  let [depth, end] = [0, start];
  for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
    const [token] = found;
    const isNextLine = tokens.length > 0 && text.slice(end, found.index).includes('\n');
    // In a file written by hand, a value may begin on the line after its type.
    if (token === '=' || (depth === 0 && (token === ',' || (isNextLine && !/^(?:[[{<]$|c")/.test(token))))) break;
    end = pattern.lastIndex;
    if (token[0] === ';') continue;
    depth += Number(isOpening(token)) - Number(isClosing(token));
    tokens.push(token);
  }
  return tokens;
}

/** Spaced as LLVM prints them. */
function joined(tokens: readonly string[]): string {
  const isTight = (left: string, right: string): boolean => /^[[(<]$/.test(left) || /^[\])>,*]$/.test(right);
  return tokens.map((token, at) => (at === 0 || isTight(tokens[at - 1], token) ? token : ` ${token}`)).join('');
}

export class ModuleHead {
  private readonly starts = new Map<string, number>();
  private readonly types = new Map<string, string | undefined>();
  private readonly globals = new Map<string, Global>();

  /** `numbered` has the lasting name of each global that has only a number. */
  constructor(
    private readonly text: string,
    private readonly numbered: readonly string[] | undefined,
  ) {
    for (const found of text.matchAll(DEFINED)) this.starts.set(this.nameOf(found[1]), found.index + found[0].length);
  }

  type(name: string): string | undefined {
    const start = this.starts.get(name);
    if (start === undefined || this.types.has(name)) return this.types.get(name);
    // A type may hold a pointer to a function that takes it.
    this.types.set(name, 'self');
    const tokens = tokensAt(this.text, start);
    const body = tokens[0] === 'type' ? this.spelled(tokens) : undefined;
    this.types.set(name, body);
    return body;
  }

  global(name: string): Global | undefined {
    const start = this.starts.get(name);
    if (start === undefined || this.globals.has(name)) return this.globals.get(name);
    const tokens = tokensAt(this.text, start);
    const at = tokens.indexOf('constant');
    const held = at < 0 || tokens.some((token) => /^extern(?:al|_weak)$/.test(token)) ? [] : tokens.slice(at + 1);
    const uses = held.filter((token) => token[0] === '@').map((token) => this.nameOf(token));
    const global = { value: held.length > 0 ? this.spelled(held) : undefined, uses };
    this.globals.set(name, global);
    return global;
  }

  private nameOf(token: string): string {
    const lasting = /^@\d+$/.test(token) ? this.numbered?.[Number(token.slice(1))] : undefined;
    return lasting === undefined ? plainName(token) : `@${lasting}`;
  }

  private spelled(tokens: readonly string[]): string {
    const words = tokens.map((token, at) => {
      if (token[0] === '@') return this.nameOf(token);
      if (token[0] !== '%') return token;
      // What a typed pointer points to is no part of the layout, and a line that follows it names that type itself.
      return tokens[at + 1] === '*' ? 'type' : (this.type(plainName(token)) ?? token);
    });
    return copyOf(shortened(joined(words)));
  }
}
