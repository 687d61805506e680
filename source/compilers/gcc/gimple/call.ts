import { openingOf } from '../log/pass-file.js';

export interface Call {
  readonly callee: string;
  /** Where that begins. */
  readonly at: number;
  readonly hasResult: boolean;
}

/** The text with the insides of its strings blanked. */
const masked = (text: string): string =>
  text.includes('"') ? text.replace(/"(?:[^"\\]|\\.)*"/g, (string) => '_'.repeat(string.length)) : text;

/** What a statement calls, if it is a call: `x = NAME (…); [tail call]`. A name of C++ may hold nearly anything. */
export function callIn(statement: string): Call | undefined {
  if (!statement.includes(');')) return undefined;
  const text = masked(statement);
  const close = text.search(/\);(?: \[.*\])?$/);
  const open = close < 0 ? -1 : openingOf(text, close);
  if (open < 2 || text[open - 1] !== ' ') return undefined;
  const head = text.slice(0, open - 1);
  const result = /^.*? =(?:\{v\})? /.exec(head)?.[0] ?? '';
  const callee = head.slice(result.length);
  const isCallee = callee !== '' && !/^(?:return|goto|__asm__)\b| (?:[-+*/%&|^=]|=\{v\})$/.test(callee);
  return isCallee ? { callee, at: result.length, hasResult: result !== '' } : undefined;
}
