/**
 * Draws a directed graph in characters, in the layered style of Sugiyama, Tagawa and Toda.
 *
 *        [entry]─F───┐      `layers.ts`   puts boxes in layers, and bundles edges into nets
 *         ▼T         │      `order.ts`    orders boxes and the nets' lanes from left to right
 *     ╔═►[head]─F────┤      `ports.ts`    joins nets to the top, bottom or side of their boxes
 *     ║   ▼T         ▼      `columns.ts`  gives boxes and lanes their columns
 *     ╚══[body]     [exit]  `channel.ts`  routes the nets from each layer to the next
 *
 * Layout libraries give curves in the plane, which would still have to be routed through cells. dagre also takes over
 * 100 ms for 30 boxes, which is too long for a key.
 */

import { append } from '../../ir/collections.js';
import { type Line, span, type Tone, textOf } from '../span.js';
import { Canvas, type Cell, cellAt } from './canvas.js';
import { routeChannel } from './channel.js';
import { assignColumns, type Tie } from './columns.js';
import { columnOf, type Diagram, type Item, type Net, newItem, type Pin, type Port } from './diagram.js';
import { assignLayers, bundle } from './layers.js';
import { rankItems } from './order.js';
import { type Wiring, wire } from './ports.js';

/** The cells of a box, with its brackets. */
export interface Place {
  readonly row: number;
  readonly column: number;
  readonly width: number;
}

/** The box that is selected, and the tones of its edges and of the others. Changed edges keep their own. */
export interface Highlight {
  readonly box: number;
  readonly lit: Tone;
  readonly unlit: Tone;
}

/** The cells that a line from the side of a box needs before the first that it may cross: `─T` or `◄═new`. */
const sideLength = ({ isHead, note }: Port): number => Number(isHead) + (note ? note.length + 1 : 0);

/** Makes room around a box for its ports and their notes, and returns the width between its brackets. */
function measure(box: Item, textWidth: number, ports: readonly Port[]): number {
  const upright = ports.filter(({ beside }) => !beside);
  const inner = Math.max(textWidth, ...upright.map(({ offset }) => offset + 1));
  box.left = 1;
  box.right = inner;
  for (const port of ports) if (port.beside) box[port.beside.rank < box.rank ? 'left' : 'right'] += sideLength(port);
  box.right = Math.max(box.right, ...upright.map(({ offset, note }) => offset + note.length));
  return inner;
}

/** The lines that might be straight. First come those that save a row if they are, then those between two boxes. */
function tiesOf({ channels }: Wiring): Tie[] {
  const ties: { tie: Tie; priority: number }[] = [];
  for (const channel of channels)
    for (const [net, { above, below }] of channel)
      for (const upper of above)
        for (const lower of below) {
          const isOnlyLine = above.length + below.length === 2;
          const priority = (upper.port && lower.port ? 2 : 0) + Number(isOnlyLine);
          const passes = above.some(({ item }) => item === lower.item) || below.some(({ item }) => item === upper.item);
          if (!passes && !net.rises) ties.push({ tie: [upper, lower], priority });
        }
  return ties.sort((a, b) => b.priority - a.priority || a.tie[0].item.top - b.tie[0].item.top).map(({ tie }) => tie);
}

/** Slides a port that is alone on its side of a box to the column that its line comes from or goes to. */
function slidePorts({ channels, ports }: Wiring, inners: readonly number[]): void {
  const slide = (pin: Pin, opposite: readonly Pin[]): void => {
    const { item, port } = pin;
    if (!port || opposite.some((other) => columnOf(other) === columnOf(pin))) return;
    if (ports[port.box].some((other) => other !== port && other.isHead === port.isHead && !other.beside)) return;
    const most = Math.min(inners[port.box] - 1, item.right - port.note.length);
    const offsets = opposite.map((other) => columnOf(other) - item.column);
    port.offset = offsets.find((offset) => offset >= 0 && offset <= most) ?? port.offset;
  };
  for (const channel of channels)
    for (const { above, below } of channel.values()) {
      for (const pin of below) slide(pin, above);
      for (const pin of above) slide(pin, below);
    }
}

/** Draws the lines between the layers, and returns the row of each layer, and then the height. */
function drawChannels(canvas: Canvas, { channels }: Wiring): number[] {
  let top = -1;
  return channels.map((channel, index) => {
    const runs = routeChannel(channel);
    const hasHeads = [...channel.values()].some(({ below }) => below.some(({ port }) => port));
    const tracks = 1 + Math.max(-1, ...runs.map(({ track }) => track));
    // Boxes never touch, not even where no line joins them.
    const isBetween = index > 0 && index < channels.length - 1;
    const bottom = top + 1 + Math.max(Number(isBetween), tracks + Number(hasHeads));
    for (const { net, above, below, first, last, track, dogleg } of runs) {
      const row = top + 1 + Math.max(0, track);
      if (track >= 0) canvas.horizontal(net, row, first, last);
      for (const column of above) canvas.vertical(net, column, top, row);
      for (const column of below) canvas.vertical(net, column, row, bottom);
      if (dogleg) canvas.vertical(net, dogleg.column, top + 1 + dogleg.upper.track, row);
    }
    top = bottom;
    return bottom;
  });
}

function drawPort(canvas: Canvas, port: Port, { row, column, width }: Place): void {
  const { net, beside, isHead, note } = port;
  const write = (at: number, first: number, litWith?: Cell): void => {
    for (const [index, letter] of [...note].entries()) canvas.mark(at, first + index, { net, letter, litWith });
  };
  if (beside) {
    const isLeft = beside.column < column;
    const [end, step] = isLeft ? [column, -1] : [column + width - 1, 1];
    canvas.horizontal(net, row, Math.min(end, beside.column), Math.max(end, beside.column));
    canvas.end(port, row, end);
    if (isHead) canvas.mark(row, end + step, { net, symbol: isLeft ? 'right' : 'left' });
    write(row, isLeft ? end - sideLength(port) : end + sideLength(port) - note.length + 1);
    return;
  }
  const at = column + 1 + port.offset;
  canvas.end(port, row, at);
  if (!isHead) return;
  canvas.mark(row - 1, at, { net, symbol: net.edges[0].kind === 'region' ? 'region' : 'down' });
  write(row - 1, at + 1, cellAt(row - 1, at));
}

/** The columns that a box takes besides its text: its brackets, a gap, and a labelled line from its side. */
const BOX_MARGIN = 6;

export class Drawing {
  readonly width: number;
  readonly height: number;
  /** By box. */
  readonly places: readonly Place[];
  private readonly canvas = new Canvas();
  private readonly ports: Wiring['ports'];
  private readonly boxesByRow = new Map<number, number[]>();

  /** Lines are straightened only within `width`. The boxes of a layer get `room` columns. */
  constructor(
    readonly diagram: Diagram,
    width: number,
    room: number,
  ) {
    const textWidths = diagram.boxes.map(({ text }) => textOf(text).length);
    const layers = assignLayers(
      textWidths.map((each) => each + BOX_MARGIN),
      diagram.edges,
      room,
    );
    const boxes = layers.map((layer) => newItem(layer, layer));
    const nets = bundle(diagram.edges, layers);
    rankItems(boxes, nets);
    const wiring = wire(diagram.boxes, boxes, nets);
    this.ports = wiring.ports;
    const inners = boxes.map((box, index) => measure(box, textWidths[index], this.ports[index]));
    const pulls = this.ports.flat().flatMap(({ box, net, beside }): Tie[] => {
      const lane = beside ?? (net.rises ? net.lane : undefined);
      return lane ? [[{ item: boxes[box] }, { item: lane }]] : [];
    });
    assignColumns([...boxes, ...wiring.lanes.keys()], tiesOf(wiring), pulls, width);
    slidePorts(wiring, inners);
    const rows = drawChannels(this.canvas, wiring);
    this.places = boxes.map(({ top, column }, box) => ({ row: rows[top], column: column - 1, width: inners[box] + 2 }));
    for (const port of this.ports.flat()) drawPort(this.canvas, port, this.places[port.box]);
    for (const box of this.readingOrder()) append(this.boxesByRow, this.places[box].row, box);
    this.height = boxes.length > 0 ? (rows.at(-1) as number) : 0;
    this.width = Math.max(this.canvas.width, ...this.places.map((place) => place.column + place.width));
  }

  /** The boxes from top to bottom, and from left to right. */
  readingOrder(): number[] {
    const { places } = this;
    return [...places.keys()].sort((a, b) => places[a].row - places[b].row || places[a].column - places[b].column);
  }

  /** The box in a cell or, on a line, the box that all its edges lead to or else come from. */
  boxAt(row: number, column: number): number | undefined {
    const box = this.boxesByRow.get(row)?.find((each) => {
      const place = this.places[each];
      return column >= place.column && column < place.column + place.width;
    });
    const edges = this.canvas.netAt(row, column)?.edges;
    return box ?? (edges && (edges.every(({ to }) => to === edges[0].to) ? edges[0].to : edges[0].from));
  }

  /** Up to `count` rows, from the row `first` on. */
  lines(ascii: boolean, first = 0, count = this.height, highlight?: Highlight): Line[] {
    const lit = new Map<Net, Set<Cell>[]>();
    for (const port of this.ports[highlight?.box ?? -1] ?? []) append(lit, port.net, this.canvas.cellsFrom(port));
    const toneOf = (net: Net, cell: Cell): Tone => {
      const [{ presence }] = net.edges;
      if (presence !== 'kept') return presence;
      if (!highlight) return 'plain';
      return lit.get(net)?.some((cells) => cells.has(cell)) ? highlight.lit : highlight.unlit;
    };
    return Array.from({ length: Math.max(0, Math.min(count, this.height - first)) }, (_, index) => {
      const insets = (this.boxesByRow.get(first + index) ?? []).map((box) => ({
        column: this.places[box].column,
        text: this.boxText(box, box === highlight?.box),
      }));
      return this.canvas.line(first + index, insets, ascii, toneOf);
    });
  }

  private boxText(box: number, inverse: boolean): Line {
    const { text, presence } = this.diagram.boxes[box];
    const tone = presence === 'kept' ? 'plain' : presence;
    const padding = ' '.repeat(this.places[box].width - 2 - textOf(text).length);
    const line = [span('[', tone), ...text, span(`${padding}]`, tone)];
    return inverse ? line.map((each) => ({ text: each.text, tone, inverse })) : line;
  }
}

/** The shares of the width that the boxes of a layer may take. The rest is for lanes, whose number is not known yet. */
const SHARES_FOR_BOXES = [1, 0.6, 0];

/** The first drawing that fits in `width` columns, as layers get fewer boxes; or the narrowest. */
export function draw(diagram: Diagram, width: number): Drawing {
  const tried: Drawing[] = [];
  for (const share of SHARES_FOR_BOXES) {
    const drawing = new Drawing(diagram, width, width * share);
    if (drawing.width <= width) return drawing;
    tried.push(drawing);
  }
  return tried.reduce((best, each) => (each.width < best.width ? each : best));
}
