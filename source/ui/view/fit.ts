import { dim, type Line, type Look, paint, type Span, span } from '../../text/span.js';
import { escapeCharacter, isPlainAscii, visible } from '../../text/visible.js';
import { characterWidth, widthOf } from '../../text/width.js';
import { glyphsOf } from './glyphs.js';

/** Characters that join the one before them, on whose width no two terminals agree. */
const JOINING =
  /[\p{M}\p{Emoji_Modifier}\p{Regional_Indicator}\p{Default_Ignorable_Code_Point}\u1160-\u11ff\ud7b0-\ud7ff]/gu;

/** Text in which every character takes one or two columns, for certain. */
const safe = (text: string, { ascii }: Look): string =>
  isPlainAscii(text) ? text : visible(text.normalize(), ascii).replace(JOINING, escapeCharacter);

/** The longest beginning of a safe text that fits in `room` columns. */
function beginning(text: string, room: number): string {
  const most = text.slice(0, Math.max(0, room) * 2);
  if (isPlainAscii(most)) return most.slice(0, Math.max(0, room));
  let [used, end] = [0, 0];
  for (const character of most) {
    used += characterWidth(character.codePointAt(0) as number);
    if (used > room) break;
    end += character.length;
  }
  return most.slice(0, end);
}

export const widthOfLine = (line: Line, look: Look): number =>
  line.reduce((sum, { text }) => sum + widthOf(safe(text, look)), 0);

/** A line of exactly `width` columns: padded, or cut off with a mark. Its cost does not grow with the line. */
export function fitted(line: Line, width: number, look: Look): Span[] {
  const spans: Span[] = [];
  let room = width;
  for (const each of line) {
    const text = safe(each.text.slice(0, 4 * width + 8), look);
    spans.push(text === each.text ? each : { ...each, text });
    room -= widthOf(text);
    if (room < 0) break;
  }
  if (room >= 0) return [...spans, span(' '.repeat(room))];
  room = width - 1;
  const cut = spans.map((each) => {
    const text = beginning(each.text, room);
    room = text === each.text ? room - widthOf(text) : Math.min(0, room);
    return { ...each, text };
  });
  return width < 1
    ? []
    : [...cut, span(' '.repeat(Math.max(0, width - 1 - widthOfLine(cut, look)))), dim(glyphsOf(look).more)];
}

/** As `wrap`, for a line of code: its later rows are marked as such. */
export const wrapCode = (line: Line, width: number, look: Look): Line[] =>
  wrap(line, width, look, [dim(`    ${glyphsOf(look).wrapped} `)]);

/** A line as rows of at most `width` columns, broken after a space where one is near. Later rows start with `lead`. */
export function wrap(line: Line, width: number, look: Look, lead: Line = []): Line[] {
  const indent = widthOfLine(lead, look) < width - 4 ? lead : [];
  const full = Math.max(2, width - widthOfLine(indent, look));
  const rows: Span[][] = [[]];
  let room = Math.max(2, width);
  for (const each of line) {
    for (let text = safe(each.text, look); text !== ''; ) {
      let piece = beginning(text, room);
      const fits = piece.length === text.length;
      const space = fits ? -1 : piece.lastIndexOf(' ');
      if (space >= 0 && piece.length - space < full / 3) piece = piece.slice(0, space + 1);
      else if (!fits && room < full / 3) piece = '';
      rows[rows.length - 1].push({ ...each, text: piece });
      room -= widthOf(piece);
      text = text.slice(piece.length);
      if (fits) continue;
      rows.push([...indent]);
      room = full;
    }
  }
  return rows;
}

/** `left` and `right` on one line of `width` columns. The left one gives way. */
export function spread(left: Line, right: Line, width: number, look: Look): Span[] {
  const needed = Math.min(width, widthOfLine(right, look));
  return [...fitted(left, width - needed, look), ...fitted(right, needed, look)];
}

/** Spans that have been through `fitted`, as text for the terminal. */
export const painted = (spans: Line, { color }: Look): string =>
  spans.map((each) => paint(each.text, each, color)).join('');
