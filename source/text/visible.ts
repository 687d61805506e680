/** Makes untrusted text safe to print, and measures it in terminal columns. */

import { eastAsianWidth } from 'get-east-asian-width';

/** Characters that a terminal would act on, or that would reorder or hide the text around them. */
const UNSAFE = /[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu;
const NOT_PLAIN_ASCII = /[^ -~]/gu;
const SHORT: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

export const isPlainAscii = (text: string): boolean => !/[^ -~]/.test(text);

export function escapeCharacter(character: string): string {
  const code = character.codePointAt(0) as number;
  if (code < 0xa0) return SHORT[character] ?? `\\x${code.toString(16).padStart(2, '0')}`;
  return code > 0xffff ? `\\u{${code.toString(16)}}` : `\\u${code.toString(16).padStart(4, '0')}`;
}

/** Text from an input, made safe to print: what is not plain text becomes a visible escape. */
export function visible(text: string, ascii: boolean): string {
  return isPlainAscii(text) ? text : text.replace(ascii ? NOT_PLAIN_ASCII : UNSAFE, escapeCharacter);
}

/** JSON that is safe to print, and parses back to exactly `value`. */
export function safeJson(value: unknown, ascii: boolean): string {
  const json = JSON.stringify(value);
  const escapeUnits = (character: string): string =>
    character
      .split('')
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      .join('');
  return isPlainAscii(json) ? json : json.replace(ascii ? NOT_PLAIN_ASCII : UNSAFE, escapeUnits);
}

const BOX_DRAWING = 0x2500;

export const characterWidth = (code: number): number =>
  code < 0x1100 || (code >= BOX_DRAWING && code < BOX_DRAWING + 0xfd) ? 1 : eastAsianWidth(code);

/** The columns that a text takes. It holds nothing of zero width: those are escaped first. */
export function widthOf(text: string): number {
  if (text.length === 1) return characterWidth(text.charCodeAt(0));
  if (isPlainAscii(text)) return text.length;
  let width = 0;
  for (const character of text) width += characterWidth(character.codePointAt(0) as number);
  return width;
}

const TAB_WIDTH = 8;

/** A line with spaces in place of its tabs. */
export const expandTabs = (line: string): string =>
  line.replace(/([^\t]*)\t/g, (_, text) => text + ' '.repeat(TAB_WIDTH - (text.length % TAB_WIDTH)));
