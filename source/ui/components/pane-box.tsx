import type { ReactElement } from 'react';
import type { Line, Look } from '../../text/span.js';
import type { Area } from '../state/geometry.js';
import { borderEdge, borderedRow } from '../view/border.js';
import { DOWN, UP } from '../view/glyphs.js';
import { Rows } from './rows.js';

interface Props {
  readonly title: Line;
  readonly rows: readonly Line[];
  readonly area: Area;
  readonly look: Look;
  readonly bordered: boolean;
  readonly focused: boolean;
  /** Whether it shares its upper edge with a pane above, and leaves its lower one to a pane below. */
  readonly joinsAbove?: boolean;
  readonly joinsBelow?: boolean;
}

/** Rows in a border, with a title. */
export function PaneBox({ title, rows, area, look, bordered, focused, joinsAbove, joinsBelow }: Props): ReactElement {
  const { width, height } = area;
  const lines = Array.from({ length: height }, (_, index) => rows[index] ?? []);
  if (!bordered) return <Rows lines={lines} width={width} look={look} />;
  const heading = title.map((each, index) =>
    index === 0 && focused ? { ...each, tone: 'strong' as const, inverse: true } : each,
  );
  const top = borderEdge(heading, joinsAbove ? UP | DOWN : DOWN, width, look);
  const bottom = joinsBelow ? [] : [borderEdge([], UP, width, look)];
  return (
    <Rows
      lines={[top, ...lines.map((line) => borderedRow(line, width, look)), ...bottom]}
      width={width + 2}
      look={look}
    />
  );
}
