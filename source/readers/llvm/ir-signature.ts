import { LINE_BREAK, type Part, Role } from '../../ir/body.js';
import type { Node, Shapes, Snapshot, SnapshotBuilder } from '../snapshots/snapshot.js';
import { type Citation, type Definitions, detailsOf } from './definitions.js';
import { appendText } from './lexical.js';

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

export interface DefineLine {
  readonly signature: Snapshot['signature'];
  /** The number that an entry block with no label has. */
  readonly entry: string;
}

/** Reads `define dso_local i32 @f(i32 noundef %0) #0`, given without its brace, and the comment on it. */
export function parseDefine(
  line: string,
  attributes: string | undefined,
  shapes: Shapes,
  builder: SnapshotBuilder,
  debugInfo: boolean,
  definitions: Definitions | undefined,
): DefineLine {
  const [before = line] = /^(?:[^"@]|"[^"]*"){0,2000}@(?:"[^"]*"|[-\w$.]+) ?\(/.exec(line) ?? [];
  const { pieces, rest } = splitOutside(line.slice(before.length), ',');
  const whole: Part[] = attributes ? [attributes, LINE_BREAK] : [];
  const citations: Citation[] = [];
  const brief: Part[] = [`${splitOutside(before, ' ').pieces.at(-2) ?? ''} (`];
  const references: Node[] = [];
  let numbered = 0;
  appendText(whole, before, debugInfo, citations);
  pieces.forEach((piece, index) => {
    const words = splitOutside(piece.trim(), ' ').pieces;
    const separator = index > 0 ? ', ' : '';
    if (words[0] === '' || words[0] === '...') {
      for (const parts of [whole, brief]) appendText(parts, separator + words[0], debugInfo, citations);
      return;
    }
    // A parameter with no name has the next number.
    const name =
      words.length > 1 && words[words.length - 1].startsWith('%') ? (words.pop() as string).slice(1) : String(numbered);
    if (/^\d+$/.test(name)) numbered = Number(name) + 1;
    references.push(builder.named(name));
    appendText(whole, `${separator}${words.join(' ')} %`, debugInfo, citations);
    appendText(brief, `${separator}${words[0]} %`, debugInfo, citations);
    for (const parts of [whole, brief]) parts.push(Role.Definition);
  });
  appendText(whole, rest, debugInfo, citations);
  const details = detailsOf(citations, definitions, attributes !== undefined);
  const body = { shape: shapes.withDetails(shapes.of('', 'plain', whole), details), references };
  const short = { shape: shapes.of('', 'plain', [...brief, ')']), references };
  return { signature: { body, brief: short, named: true }, entry: String(numbered) };
}
