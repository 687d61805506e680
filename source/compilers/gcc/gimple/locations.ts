/** The locations of `-lineno`, as in `[x.c:8:10] `. GCC quotes nothing in the file's name. */
import type { Location } from '../../../ir/location.js';

const POSITION = String.raw`\d+:\d+(?: discrim [^\]]*)?\] `;
/** With `-eh`, what a statement may throw to. */
const MARK = String.raw`\[(?:LP|MNT) -?\d+\] `;
const PLAIN = String.raw`[^\]["\n]`;
/** At the start of a line, the name is all that stands before the first position. */
const FIRST = String.raw`(?!${MARK})\[(?:.+?: ?)??${POSITION}`;

/** A line's indentation, locations and mark. */
export const LEADING = new RegExp(`^( *)((?:${FIRST})*)(${MARK})?`);
const ODD_FILE = new RegExp(String.raw`^ *(?!${MARK})\[(?!${PLAIN}*?${POSITION})(.+?):${POSITION}`, 'gm');

/**
 * Inside a statement there are other brackets, so a name is taken only if it is known or its own brackets are balanced.
 * The range in the type `int[0:0]` is no location.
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

/** The first of some locations. */
export function locationIn(place: string): Location | undefined {
  const [, file, line, column] = PARTS.exec(place) ?? [];
  return file === undefined || line === '0' ? undefined : { file, line: Number(line), column: Number(column) };
}
