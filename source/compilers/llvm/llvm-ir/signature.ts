import { LINE_BREAK, type Part, Role } from '../../../ir/body.js';
import type { Node, Shapes, Snapshot, SnapshotBuilder } from '../../../match/snapshot.js';
import { type Definitions, detailsOf, type NodeReference } from '../definitions.js';
import { appendText, readDefinedName, withoutComment } from '../lexical.js';
import { isClosing, isOpening, TOKEN } from './tokens.js';

/** Splits at each `separator` outside brackets and strings. It stops at a closing bracket that has no opening one. */
function splitOutside(text: string, separator: string): { pieces: string[]; rest: string } {
  const pieces: string[] = [];
  let [depth, start, at] = [0, 0, 0];
  for (; at < text.length; at++) {
    const character = text[at];
    if (character === '"') at = Math.max(at, text.indexOf('"', at + 1));
    else if ('([{<'.includes(character)) depth++;
    else if (')]}>'.includes(character) && --depth < 0) break;
    else if (character === separator && depth === 0) {
      pieces.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return { pieces: [...pieces, text.slice(start, at)], rest: text.slice(at) };
}

/** The text of a dump, in its parts. */
export interface FunctionText {
  /** The `; Function Attrs:` line. */
  readonly attributes?: string;
  /** From `define` up to the body's brace, on one line. A fragment has none. */
  readonly define?: string;
  /** What is between the braces; or all of a fragment. */
  readonly body: string;
  /** A `define` after which no body was found. */
  readonly unreadable?: string;
}

const BEFORE_DATA = /^(?:prefix|prologue|personality)$/;
/** A brace that opens a struct constant or type, and not the body, is followed by a type. */
const STRUCTURE = /\{[ \t]*(?:[[{<}]|(?:i\d+|ptr|float|double|half)\b(?!:)|%(?:"[^"]*"|[-\w$.]+)(?![-\w$.]|\s*=))/y;

/** The position of the first thing that is neither white space nor a comment. */
function startOfCode(text: string): number {
  const blank = /\s*(;.*)?/y;
  while (blank.exec(text)?.[1] !== undefined);
  return blank.lastIndex;
}

/** A body without the closing brace, which a comment may follow. */
function withoutBrace(body: string): string {
  const text = body.trimEnd();
  const lineStart = text.lastIndexOf('\n') + 1;
  const last = withoutComment(text.slice(lineStart));
  return last.endsWith('}') ? text.slice(0, lineStart) + last.slice(0, -1) : text;
}

export function splitFunction(text: string): FunctionText {
  const start = startOfCode(text);
  if (!/^define\s/.test(text.slice(start, start + 7))) return { body: text };
  const attributes = /; Function Attrs:.*/.exec(text.slice(0, start))?.[0].trimEnd();
  const tokens = new RegExp(TOKEN);
  tokens.lastIndex = start;
  let [define, previous, end, depth] = ['', '', start, 0];
  let [isNamed, hasData] = [false, false];
  for (let found = tokens.exec(text); found; found = tokens.exec(text)) {
    const { 0: token, index } = found;
    if (token[0] === ';') continue;
    if (token === '{' && depth === 0 && isNamed && previous !== '!' && !BEFORE_DATA.test(previous)) {
      STRUCTURE.lastIndex = index;
      if (!hasData || !STRUCTURE.test(text)) return { attributes, define, body: withoutBrace(text.slice(index + 1)) };
    }
    if (isOpening(token)) depth++;
    else if (isClosing(token)) depth--;
    isNamed ||= token[0] === '@';
    hasData ||= BEFORE_DATA.test(token);
    define += index > end ? ` ${token}` : token;
    [previous, end] = [token, index + token.length];
  }
  const [line] = text.slice(start).split('\n', 1);
  return { attributes, define: line, body: '', unreadable: line };
}

export interface DefineLine {
  readonly signature: Snapshot['signature'];
  /** The number that an entry block with no label has. It is not known in a fragment. */
  readonly entry: number | undefined;
}

/** Reads `define dso_local i32 @f(i32 noundef %0) #0`. A fragment has an empty signature. */
export function parseDefine(
  { define: line, attributes }: FunctionText,
  shapes: Shapes,
  builder: SnapshotBuilder,
  debugInfo: boolean,
  definitions: Definitions | undefined,
): DefineLine {
  if (line === undefined) {
    const nothing = { shape: shapes.of('', 'plain', []), references: [] };
    return { signature: { body: nothing, brief: nothing, named: false }, entry: undefined };
  }
  const before = readDefinedName(line)?.head ?? line;
  const { pieces, rest } = splitOutside(line.slice(before.length), ',');
  const whole: Part[] = attributes ? [attributes, LINE_BREAK] : [];
  const nodeReferences: NodeReference[] = [];
  const brief: Part[] = [`${splitOutside(before, ' ').pieces.at(-2) ?? ''} (`];
  const references: Node[] = [];
  let numbered = 0;
  appendText(whole, before, debugInfo, nodeReferences);
  pieces.forEach((piece, index) => {
    const parameter = piece.trim();
    // A name that stands alone is that of a type.
    const named = /(?<=.)%("[^"]*"|[-\w$.]+)$/.exec(parameter);
    const words = splitOutside(parameter.slice(0, named?.index).trimEnd(), ' ').pieces;
    const separator = index > 0 ? ', ' : '';
    if (words[0] === '' || words[0] === '...') {
      for (const parts of [whole, brief]) appendText(parts, separator + words[0], debugInfo, nodeReferences);
      return;
    }
    // A parameter with no name has the next number.
    const name = named?.[1] ?? String(numbered);
    if (/^\d+$/.test(name)) numbered = Number(name) + 1;
    references.push(builder.named(name));
    appendText(whole, `${separator}${words.join(' ')} %`, debugInfo, nodeReferences);
    appendText(brief, `${separator}${words[0]} %`, debugInfo, nodeReferences);
    for (const parts of [whole, brief]) parts.push(Role.Definition);
  });
  appendText(whole, rest, debugInfo, nodeReferences);
  const details = detailsOf(nodeReferences, definitions, attributes !== undefined);
  const body = { shape: shapes.withDetails(shapes.of('', 'plain', whole), details), references };
  const short = { shape: shapes.of('', 'plain', [...brief, ')']), references };
  return { signature: { body, brief: short, named: true }, entry: numbered };
}
