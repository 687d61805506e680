/** The cells of a drawing, and the characters that show them. */

import { append, cached } from '../../ir/collections.js';
import { type Line, type Span, span, type Tone } from '../span.js';
import type { Net, Port } from './diagram.js';

const [UP, DOWN, LEFT, RIGHT] = [1, 2, 4, 8];

/** Lines, by which of up, down, left and right they join. In ASCII, `.` joins nothing above it and `'` nothing below. */
const UNICODE = {
  kept: ' │││─┘┐┤─└┌├─┴┬┼',
  added: ' ┃┃┃━┛┓┫━┗┏┣━┻┳╋',
  removed: ' ╎╎╎╌┘┐┤╌└┌├╌┴┬┼',
  rising: ' ║║║═╝╗╣═╚╔╠═╩╦╬',
  down: '▼',
  left: '◄',
  right: '►',
  region: '○',
};

const ASCII_LINES = " |||-'.+-'.+-'.+";
const ASCII: typeof UNICODE = {
  kept: ASCII_LINES,
  added: ASCII_LINES,
  removed: ASCII_LINES,
  rising: " :::='.+='.+='.+",
  down: 'v',
  left: '<',
  right: '>',
  region: 'o',
};

/** A row and a column in one number. */
export type Cell = number;
const ROW = 2 ** 16;
export const cellAt = (row: number, column: number): Cell => row * ROW + column;

const STEPS = [
  [UP, -ROW],
  [DOWN, ROW],
  [LEFT, -1],
  [RIGHT, 1],
];

interface Mark {
  readonly net: Net;
  /** In place of the line: an arrowhead, or a letter of a note. */
  readonly symbol?: 'down' | 'left' | 'right' | 'region';
  readonly letter?: string;
  /** For a letter beside the line: the cell of the line that it is lit with. */
  readonly litWith?: Cell;
}

/** A box as it stands in a row. */
export interface Inset {
  readonly column: number;
  readonly text: Line;
}

export class Canvas {
  /** For each net, the directions in which it leaves each of its cells. */
  private readonly joins = new Map<Net, Map<Cell, number>>();
  private readonly marks: Mark[][] = [];
  private readonly ends = new Map<Port, Cell>();
  private readonly portsOf = new Map<Net, Port[]>();

  get width(): number {
    return this.marks.reduce((most, { length }) => Math.max(most, length), 0);
  }

  mark(row: number, column: number, mark: Mark): void {
    this.marks[row] ??= [];
    this.marks[row][column] = mark;
  }

  /** Where two nets cross, the vertical line is drawn whole and the horizontal one passes behind it. */
  private join(net: Net, row: number, column: number, directions: number): void {
    const joins = cached(this.joins, net, () => new Map());
    const cell = cellAt(row, column);
    joins.set(cell, (joins.get(cell) ?? 0) | directions);
    if (directions & (UP | DOWN) || !this.marks[row]?.[column]) this.mark(row, column, { net });
  }

  vertical(net: Net, column: number, top: number, bottom: number): void {
    for (let row = top; row <= bottom; row++)
      this.join(net, row, column, (row > top ? UP : 0) | (row < bottom ? DOWN : 0));
  }

  horizontal(net: Net, row: number, first: number, last: number): void {
    for (let column = first; column <= last; column++)
      this.join(net, row, column, (column > first ? LEFT : 0) | (column < last ? RIGHT : 0));
  }

  /** Records the cell of a box in which a port's line ends. */
  end(port: Port, row: number, column: number): void {
    this.ends.set(port, cellAt(row, column));
    append(this.portsOf, port.net, port);
  }

  /** The cells of the edges that start or end at a port: not those of other edges in the same net. */
  cellsFrom(port: Port): Set<Cell> {
    const joins = this.joins.get(port.net) as Map<Cell, number>;
    const cameFrom = new Map<Cell, Cell | undefined>([[this.ends.get(port) as Cell, undefined]]);
    for (const cell of cameFrom.keys())
      for (const [direction, step] of STEPS)
        if ((joins.get(cell) as number) & direction && !cameFrom.has(cell + step)) cameFrom.set(cell + step, cell);
    const cells = new Set<Cell>();
    for (const other of this.portsOf.get(port.net) ?? [])
      if (other.isHead !== port.isHead)
        for (let cell = this.ends.get(other); cell !== undefined && !cells.has(cell); cell = cameFrom.get(cell))
          cells.add(cell);
    return cells;
  }

  netAt(row: number, column: number): Net | undefined {
    return this.marks[row]?.[column]?.net;
  }

  /** One row, with `insets`, from left to right, over the lines. */
  line(row: number, insets: readonly Inset[], ascii: boolean, toneOf: (net: Net, cell: Cell) => Tone): Line {
    const glyphs = ascii ? ASCII : UNICODE;
    const marks = this.marks[row] ?? [];
    const spans: Span[] = [];
    let column = 0;
    const drawUpTo = (end: number): void => {
      let text = '';
      let tone: Tone | undefined;
      for (; column < end; column++) {
        if (!marks[column]) {
          text += ' ';
          continue;
        }
        const { net, symbol, letter, litWith } = marks[column];
        const cell = cellAt(row, column);
        const next = toneOf(net, litWith ?? cell);
        if (next !== tone && text !== '') spans.push(span(text, tone));
        if (next !== tone) [text, tone] = ['', next];
        const lines = glyphs[net.rises ? 'rising' : net.edges[0].presence];
        text += letter ?? (symbol ? glyphs[symbol] : lines[this.joins.get(net)?.get(cell) as number]);
      }
      if (text !== '') spans.push(span(text, tone));
    };
    for (const inset of insets) {
      drawUpTo(inset.column);
      spans.push(...inset.text);
      for (const { text } of inset.text) column += text.length;
    }
    drawUpTo(marks.length);
    return spans;
  }
}
