/** Finds signatures, calls, types and locations in GIMPLE. Names and paths are unquoted, and may hold anything. */
import type { Location } from '../../../ir/location.js';

/** `-uid` appends a number to each name: `sumD.1234`. */
export const withoutUids = (text: string): string => text.replace(/(?<=[\w)]|[^-]>|\boperator\S+)D\.\d+/g, '');

export const isSignatureOf = (signature: string, name: string): boolean =>
  ` ${signature.replace(' [tm-clone]', '')}`.includes(` ${name} (`);

/** Where the parenthesis opens that closes at `close`, or -1. Strings are not looked into. */
export function openingOf(text: string, close: number): number {
  for (let [at, depth] = [close, 0]; at >= 0; at--) {
    depth += text[at] === ')' ? 1 : text[at] === '(' ? -1 : 0;
    if (depth === 0) return at;
  }
  return -1;
}

/** The name in a signature: all that stands between the type of the result and the parameters. */
export function nameIn(signature: string): string {
  const head = signature.slice(0, Math.max(0, openingOf(signature, signature.length - 1) - 1));
  const operator = head.search(/\boperator\b(?!.*::)/);
  let start = operator < 0 ? head.length : operator;
  for (let depth = 0; start > 0 && (depth > 0 || head[start - 1] !== ' '); start--)
    depth += '>)'.includes(head[start - 1]) ? 1 : '<('.includes(head[start - 1]) ? -1 : 0;
  return head.slice(start);
}

interface Call {
  readonly callee: string;
  /** The position of the callee in the statement. */
  readonly at: number;
  readonly hasResult: boolean;
}

/** The text with the insides of its strings blanked. */
const masked = (text: string): string =>
  text.includes('"') ? text.replace(/"(?:[^"\\]|\\.)*"/g, (string) => '_'.repeat(string.length)) : text;

/** What a statement calls, if it is a call: `x = NAME (…); [tail call]`. */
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

/** GCC prints a type that has no name with all its fields, a line each, in the middle of a signature or a declaration. */
export class UnnamedTypes {
  private depth = 0;
  private awaitsBrace = false;

  reset(): void {
    this.depth = 0;
    this.awaitsBrace = false;
  }

  /** Whether a line continues the one before it, because of such a type. */
  continues(line: string): boolean {
    const opens = this.awaitsBrace && line.trim() === '{';
    const isInside = opens || this.depth > 0;
    if (opens) this.depth++;
    else if (isInside && line.trimStart().startsWith('}')) this.depth--;
    this.awaitsBrace = line.endsWith('struct') || line.endsWith('union');
    return isInside;
  }
}

/** The lines of a text without trailing space, with each unnamed type joined into one line. */
export function logicalLines(text: string): string[] {
  const types = new UnnamedTypes();
  const lines: string[] = [];
  for (const line of text.split('\n').map((each) => each.trimEnd())) {
    if (types.continues(line)) lines[lines.length - 1] += ` ${line.trimStart()}`;
    else lines.push(line);
  }
  return lines;
}

/** The end of a location from `-lineno`, as in `[x.c:8:10] `. */
const POSITION = String.raw`\d+:\d+(?: discrim [^\]]*)?\] `;
/** With `-eh`, the landing pad that a statement may throw to: `[LP 2] `. */
const MARK = String.raw`\[(?:LP|MNT) -?\d+\] `;
const PLAIN = String.raw`[^\]["\n]`;
/** At the start of a line, the file's name is all that stands before the first position. */
const FIRST = String.raw`(?!${MARK})\[(?:.+?: ?)??${POSITION}`;

/** A line's indentation, locations and mark. */
export const LEADING = new RegExp(`^( *)((?:${FIRST})*)(${MARK})?`);
const ODD_FILE = new RegExp(String.raw`^ *(?!${MARK})\[(?!${PLAIN}*?${POSITION})(.+?):${POSITION}`, 'gm');

/**
 * Matches a location inside a statement, where there are other brackets too. The file's name must be one of `files`, or
 * have balanced brackets. The range in the type `int[0:0]` is not a location.
 */
function innerPattern(files: readonly string[]): RegExp {
  const known = files.map((file) => `${file.replace(/[^\w/]/g, '\\$&')}|`).join('');
  const file = String.raw`(?:${known}(?:${PLAIN}|\[${PLAIN}*\](?! ))+?)`;
  return new RegExp(String.raw`"(?:[^"\\]|\\.)*"|\[${file}: ?${POSITION}|(?<![\w)\]>])\[(?=0:0)${POSITION}`, 'g');
}

const USUAL = innerPattern([]);

/** Gives a function that takes the locations out of the statements of a body. */
export function locationRemover(body: string): (statement: string) => string {
  const files = new Set(Array.from(body.matchAll(ODD_FILE), ([, file]) => file));
  const pattern = files.size > 0 ? innerPattern([...files]) : USUAL;
  return (text) => (text.includes(':') ? text.replace(pattern, (found) => (found[0] === '"' ? found : '')) : text);
}

const PARTS = /^\[(?!0:0[\] ])(.+?) ?: ?(\d+):(\d+)(?: discrim [^\]]*)?\] /;

/** The first of the locations that stand before a statement. */
export function locationIn(place: string): Location | undefined {
  const [, file, line, column] = PARTS.exec(place) ?? [];
  return file === undefined || line === '0' ? undefined : { file, line: Number(line), column: Number(column) };
}
