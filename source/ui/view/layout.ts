import type { PaneName, Size } from '../state.js';

/** The room inside a pane's frame. A pane of no height is not shown. */
export interface Room {
  readonly width: number;
  readonly height: number;
}

export interface Layout {
  readonly arrangement: 'beside' | 'stacked' | 'single';
  readonly headerRows: number;
  readonly framed: boolean;
  /** The room of a list that covers all the panes. */
  readonly whole: Room;
  readonly panes: Readonly<Record<PaneName, Room>>;
}

const BESIDE_FROM_COLUMNS = 100;
const THREE_PANES_FROM_ROWS = 14;
const FRAMES_FROM: Size = { columns: 24, rows: 8 };

export function layoutOf({ size: { columns, rows }, focus }: { size: Size; focus: PaneName }): Layout {
  const framed = rows >= FRAMES_FROM.rows && columns >= FRAMES_FROM.columns;
  const headerRows = rows >= 7 ? 2 : rows >= 3 ? 1 : 0;
  const frame = framed ? 2 : 0;
  const whole = { width: columns - frame, height: Math.max(1, rows - headerRows - 1 - frame) };
  const common = { headerRows, framed, whole };
  if (!framed || rows < THREE_PANES_FROM_ROWS) {
    const hidden = { width: whole.width, height: 0 };
    return {
      ...common,
      arrangement: 'single',
      panes: { function: hidden, changes: hidden, edges: hidden, [focus]: whole },
    };
  }
  if (columns >= BESIDE_FROM_COLUMNS) {
    const left = Math.floor((columns - 4) / 2);
    const right = columns - 4 - left;
    const edges = Math.round((whole.height - 1) * (focus === 'edges' ? 0.65 : 0.35));
    const panes = {
      function: { width: left, height: whole.height },
      changes: { width: right, height: whole.height - 1 - edges },
      edges: { width: right, height: edges },
    };
    return { ...common, arrangement: 'beside', panes };
  }
  // Stacked, there is too little for all three, so the one in focus gets most.
  const inner = whole.height - 2;
  const [changes, edges] = { function: [0.3, 0.18], changes: [0.55, 0.15], edges: [0.2, 0.5] }[focus].map((share) =>
    Math.max(1, Math.round(inner * share)),
  );
  const room = (height: number): Room => ({ width: whole.width, height });
  return {
    ...common,
    arrangement: 'stacked',
    panes: { function: room(inner - changes - edges), changes: room(changes), edges: room(edges) },
  };
}
