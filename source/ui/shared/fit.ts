/** Fits styled text into terminal cells: the glyphs, and measuring, cutting, wrapping and framing a line. */

import type { ChangeKind } from '../../queries/diff.js';
import { dim, type Line, type Look, paint, type Span, span, textOf } from '../../text/span.js';
import { characterWidth, escapeCharacter, isPlainAscii, visible, widthOf } from '../../text/visible.js';

const UNICODE = {
  /** Lines, by which of up (1), down (2), left (4) and right (8) they join. */
  lines: ' │││─┘┐┤─└┌├─┴┬┼',
  cursor: '›',
  more: '…',
  elided: '…',
  fold: '⋯',
  wrapped: '↳',
  arrow: '►',
  up: '↑',
  down: '↓',
  left: '←',
  right: '→',
  past: '━',
  future: '─',
  pastPass: '┿',
  futurePass: '┼',
  now: '●',
  mark: '◆',
  done: '█',
  todo: '░',
};

const ASCII: typeof UNICODE = {
  lines: ' |||-+++-+++-+++',
  cursor: '>',
  more: '$',
  elided: '...',
  fold: ':',
  wrapped: '\\',
  arrow: '>',
  up: '^',
  down: 'v',
  left: 'Left',
  right: 'Right',
  past: '=',
  future: '-',
  pastPass: '+',
  futurePass: '+',
  now: 'O',
  mark: 'M',
  done: '#',
  todo: '.',
};

export const [UP, DOWN, LEFT, RIGHT] = [1, 2, 4, 8];

export const glyphsOf = ({ ascii }: Look): typeof UNICODE => (ascii ? ASCII : UNICODE);

/** The sign in the margin of a line that differs. */
export const MARKS: Readonly<Record<ChangeKind, Span>> = {
  added: span('+', 'added'),
  removed: span('-', 'removed'),
  updated: span('~', 'changed'),
  renamed: span('~', 'changed'),
  moved: span('>', 'changed'),
};

/** Characters that combine with the one before them. Terminals disagree on their width, so they are escaped. */
const JOINING =
  /[\p{M}\p{Emoji_Modifier}\p{Regional_Indicator}\p{Default_Ignorable_Code_Point}\u1160-\u11ff\ud7b0-\ud7ff]/gu;

/** Escapes text until every character is known to take one or two columns. A tab becomes a space. */
const fixedWidthText = (text: string, { ascii }: Look): string =>
  isPlainAscii(text) ? text : visible(text.normalize().replaceAll('\t', ' '), ascii).replace(JOINING, escapeCharacter);

/** The longest prefix of a `fixedWidthText` that fits in `room` columns. */
function prefixThatFits(text: string, room: number): string {
  // A character is at most two UTF-16 units.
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
  line.reduce((sum, { text }) => sum + widthOf(fixedWidthText(text, look)), 0);

/** A line of exactly `width` columns: padded, or cut off with a mark. Its cost does not grow with the line. */
export function fitLine(line: Line, width: number, look: Look): Span[] {
  const spans: Span[] = [];
  let room = width;
  for (const each of line) {
    // Enough UTF-16 units to overflow the width even after surrogate pairs and accents have been composed.
    const text = fixedWidthText(each.text.slice(0, 4 * width + 8), look);
    spans.push(text === each.text ? each : { ...each, text });
    room -= widthOf(text);
    if (room < 0) break;
  }
  if (room >= 0) return [...spans, span(' '.repeat(room))];
  room = width - 1;
  const cut = spans.map((each) => {
    const text = prefixThatFits(each.text, room);
    room = text === each.text ? room - widthOf(text) : Math.min(0, room);
    return { ...each, text };
  });
  return width < 1
    ? []
    : [...cut, span(' '.repeat(Math.max(0, width - 1 - widthOfLine(cut, look)))), dim(glyphsOf(look).more)];
}

/** A line without the `by` columns that follow its first `margin`, and with a mark where text is missing. */
export function shiftLine(line: Line, margin: number, by: number, look: Look): Line {
  const [kept, rest]: Span[][] = [[], []];
  let column = 0;
  let hidesText = false;
  for (const each of line) {
    const text = fixedWidthText(each.text, look);
    const [head, skipped] = [margin, margin + by + 1].map((end) => prefixThatFits(text, end - column));
    // Half of a wide character cannot be shown, so it is skipped whole.
    const isSplit = skipped !== text && column + widthOf(skipped) < margin + by + 1;
    const tail = isSplit ? text.slice(skipped.length).replace(/^./su, ' ') : text.slice(skipped.length);
    hidesText ||= text.slice(head.length, skipped.length).trim() !== '';
    kept.push({ ...each, text: head });
    rest.push({ ...each, text: tail });
    column += widthOf(text);
  }
  return [...kept, dim(hidesText ? glyphsOf(look).more : ' '), ...rest];
}

/** The mark of a wrapped row stands where an instruction of a diff begins, or farther in. */
const MIN_WRAP_INDENT = 4;

/** Wraps a line of code. Each later row has a mark, below the start of the code unless that is past a third of the row. */
export function wrapCode(line: Line, width: number, look: Look, most?: number): Line[] {
  const indent = Math.max(MIN_WRAP_INDENT, Math.min(indentOf(textOf(line)), Math.floor(width / 3)));
  return wrap(line, width, look, [dim(`${' '.repeat(indent)}${glyphsOf(look).wrapped} `)], most);
}

/** Where the code of a row starts, after its indent and any sign of a diff. */
export const indentOf = (text: string): number => text.search(/[^-+~> ]|$/);

/** Where to end a full row: after a space near its end, or else after a comma, an opening bracket or a slash. */
function breakIn(row: string, maxWaste: number): number {
  const lastOf = (marks: string): number => Math.max(...[...marks].map((mark) => row.lastIndexOf(mark)));
  const at = [' ', ',([</'].map(lastOf).find((index) => index >= 0 && row.length - index < maxWaste);
  return at === undefined ? row.length : at + 1;
}

/**
 * A line as rows of at most `width` columns, broken between words where it can be. Later rows start with `lead`. Row
 * number `most` takes all the rest, however long.
 */
export function wrap(line: Line, width: number, look: Look, lead: Line = [], most = Infinity): Line[] {
  // An indent that leaves no more than four columns for the text is dropped.
  const indent = widthOfLine(lead, look) < width - 4 ? lead : [];
  const full = Math.max(2, width - widthOfLine(indent, look));
  // A break comes early only if that wastes less than a third of the row.
  const maxWaste = full / 3;
  const spans = line.map((each) => ({ ...each, text: fixedWidthText(each.text, look) }));
  const text = textOf(spans);
  const rows: Span[][] = [];
  // The first span that is not used up, and where it starts in the text.
  let [next, offset] = [0, 0];
  for (let start = 0; start < text.length || rows.length === 0; ) {
    const room = rows.length === 0 ? Math.max(2, width) : full;
    const piece = prefixThatFits(text.slice(start), rows.length + 1 < most ? room : Infinity);
    const end = start + (start + piece.length < text.length ? breakIn(piece, maxWaste) : piece.length);
    const row = rows.length === 0 ? [] : [...indent];
    for (; offset < end; offset += spans[next++].text.length) {
      const each = spans[next];
      row.push({ ...each, text: each.text.slice(Math.max(0, start - offset), end - offset) });
      if (offset + each.text.length > end) break;
    }
    rows.push(row);
    start = end;
  }
  return rows;
}

/** `left` and `right` at the two ends of a line of `width` columns. If they do not fit, `left` is cut. */
export function justify(left: Line, right: Line, width: number, look: Look): Span[] {
  const needed = Math.min(width, widthOfLine(right, look));
  return [...fitLine(left, width - needed, look), ...fitLine(right, needed, look)];
}

/** Spans that have been through `fitLine`, as text for the terminal. */
export const paintLine = (spans: Line, { color }: Look): string =>
  spans.map((each) => paint(each.text, each, color)).join('');

/** A horizontal edge of a border, with a title in it. `joins` says whether the border goes on above, below or both. */
export function borderEdge(title: Line, joins: number, width: number, look: Look): Line {
  const { lines } = glyphsOf(look);
  const used = title.length > 0 ? Math.min(width, widthOfLine(title, look) + 2) : 0;
  const text = used > 2 ? [span(' '), ...fitLine(title, used - 2, look), span(' ')] : [];
  return [
    dim(lines[joins | RIGHT]),
    ...text,
    dim(lines[LEFT | RIGHT].repeat(width - (used > 2 ? used : 0)) + lines[joins | LEFT]),
  ];
}

export function borderedRow(line: Line, width: number, look: Look): Line {
  const side = dim(glyphsOf(look).lines[UP | DOWN]);
  return [side, ...fitLine(line, width, look), side];
}
