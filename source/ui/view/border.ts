import { dim, type Line, type Look, span } from '../../text/span.js';
import { fitLine, widthOfLine } from './fit.js';
import { DOWN, glyphsOf, LEFT, RIGHT, UP } from './glyphs.js';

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
