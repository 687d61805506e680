import { eastAsianWidth } from 'get-east-asian-width';
import { isPlainAscii } from './visible.js';

export const characterWidth = (code: number): number => (code < 0x1100 ? 1 : eastAsianWidth(code));

/** The columns that a text takes. It holds nothing of zero width: those are escaped first. */
export function widthOf(text: string): number {
  if (isPlainAscii(text)) return text.length;
  let width = 0;
  for (const character of text) width += characterWidth(character.codePointAt(0) as number);
  return width;
}
