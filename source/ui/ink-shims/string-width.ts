/**
 * Replaces `string-width`, whose tables of emoji take a fifth of the start-up to compile. Using irstep's own widths
 * also makes Ink agree with `fitLine`. Characters of zero width are not handled: `fitLine` escapes them.
 */

import { widthOf } from '../../text/visible.js';

const ESCAPE = '\x1b';
const STYLE = new RegExp(`${ESCAPE}\\[[\\d;]*m`, 'g');

export default function stringWidth(text: string): number {
  return widthOf(text.includes(ESCAPE) ? text.replace(STYLE, '') : text);
}
