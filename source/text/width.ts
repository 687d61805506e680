import { eastAsianWidth } from 'get-east-asian-width';
import { isPlainAscii } from './visible.js';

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
