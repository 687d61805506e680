import type { ReactElement } from 'react';
import { dim, type Line, type Look, span } from '../../text/span.js';
import { fitted, widthOfLine } from '../view/fit.js';
import { DOWN, glyphsOf, LEFT, RIGHT, UP } from '../view/glyphs.js';
import type { Room } from '../view/layout.js';
import { Rows } from './rows.js';

/** A horizontal edge of a frame, with a title in it. `joins` says whether the frame goes on above, below or both. */
export function frameEdge(title: Line, joins: number, width: number, look: Look): Line {
  const { lines } = glyphsOf(look);
  const used = title.length > 0 ? Math.min(width, widthOfLine(title, look) + 2) : 0;
  const text = used > 2 ? [span(' '), ...fitted(title, used - 2, look), span(' ')] : [];
  return [
    dim(lines[joins | RIGHT]),
    ...text,
    dim(lines[LEFT | RIGHT].repeat(width - (used > 2 ? used : 0)) + lines[joins | LEFT]),
  ];
}

export function framedRow(line: Line, width: number, look: Look): Line {
  const side = dim(glyphsOf(look).lines[UP | DOWN]);
  return [side, ...fitted(line, width, look), side];
}

interface Props {
  readonly title: Line;
  readonly rows: readonly Line[];
  readonly room: Room;
  readonly look: Look;
  readonly framed: boolean;
  readonly focused: boolean;
  /** Whether it shares its upper edge with a pane above, and leaves its lower one to a pane below. */
  readonly joinsAbove?: boolean;
  readonly joinsBelow?: boolean;
}

export function Pane({ title, rows, room, look, framed, focused, joinsAbove, joinsBelow }: Props): ReactElement {
  const { width, height } = room;
  const lines = Array.from({ length: height }, (_, index) => rows[index] ?? []);
  if (!framed) return <Rows lines={lines} width={width} look={look} />;
  const heading = title.map((each, index) =>
    index === 0 && focused ? { ...each, tone: 'strong' as const, inverse: true } : each,
  );
  const top = frameEdge(heading, joinsAbove ? UP | DOWN : DOWN, width, look);
  const bottom = joinsBelow ? [] : [frameEdge([], UP, width, look)];
  return (
    <Rows
      lines={[top, ...lines.map((line) => framedRow(line, width, look)), ...bottom]}
      width={width + 2}
      look={look}
    />
  );
}
