/** Decides where each net meets its boxes. A line that leaves by the side of a box needs no row of its own. */

import { append, cached } from '../../ir/collections.js';
import { type Box, evenAbove, type Item, type Lane, type Net, newLane, type Passage, type Port } from './diagram.js';

export interface Wiring {
  /** By box. */
  readonly ports: readonly (readonly Port[])[];
  readonly lanes: ReadonlyMap<Lane, Net>;
  /** Channel `n` is above layer `n`. */
  readonly channels: readonly ReadonlyMap<Net, Passage>[];
}

function portsOf(count: number, nets: readonly Net[]): Port[][] {
  const ports = Array.from({ length: count }, (): Port[] => []);
  for (const net of nets)
    for (const isHead of [true, false])
      for (const box of new Set(net.edges.map(({ from, to }) => (isHead ? to : from))))
        ports[box].push({ net, box, isHead, offset: 0, note: '' });
  return ports;
}

const fansOut = ({ edges }: Net): boolean => edges.some(({ to }) => to !== edges[0].to);

/** Moves ports to the sides of their boxes where the way to a lane is free, and adds the lanes that this takes. */
function attachToSides(boxes: readonly Item[], ports: readonly Port[][], lanes: Map<Lane, Net>): void {
  /** By layer, the ranges of ranks that a box or a line from its side takes. */
  const taken = new Map<number, [low: number, high: number][]>();
  for (const { top, rank } of boxes) append(taken, top, [rank, rank]);
  const attach = (port: Port, lane: Lane): boolean => {
    const { top, rank } = boxes[port.box];
    const [low, high] = [Math.min(rank, lane.rank), Math.max(rank, lane.rank)];
    if (taken.get(top)?.some(([from, to]) => from < high && to > low)) return false;
    append(taken, top, [low, high]);
    port.beside = lane;
    return true;
  };
  const rising = ports.flat().filter(({ net }) => net.rises);
  for (const port of rising.sort((a, b) => Number(b.isHead) - Number(a.isHead))) attach(port, port.net.lane as Lane);
  for (const [lane, net] of lanes) {
    if (!net.rises) continue;
    const upright = rising.filter((port) => port.net === net && !port.beside);
    lane.opensUp = upright.some(({ isHead }) => isHead);
    lane.opensDown = upright.some(({ isHead, box }) => !isHead && boxes[box].top === lane.bottom);
  }
  boxes.forEach(({ top, rank }, box) => {
    const tails = (): Port[] => ports[box].filter(({ isHead, beside, net }) => !isHead && !beside && !net.rises);
    const aim = ({ net }: Port): number => (net.lane && top < net.lane.bottom ? net.lane : boxes[net.edges[0].to]).rank;
    for (const port of tails()) {
      const { lane } = port.net;
      if (lane && lane.top <= top && top <= lane.bottom) attach(port, lane);
    }
    for (const side of [1, -1]) {
      const [outermost] = tails().sort((a, b) => side * (aim(b) - aim(a)));
      if (tails().length < 2 || fansOut(outermost.net)) continue;
      const { lane } = outermost.net;
      if (lane?.top === top + 1 && side * (lane.rank - rank) > 0 && attach(outermost, lane)) {
        Object.assign(lane, { top, opensUp: false });
        continue;
      }
      const stub = { ...newLane(top, top), rank: rank + side / 4, opensUp: false };
      if (attach(outermost, stub)) lanes.set(stub, outermost.net);
    }
  });
}

function channelsOf(boxes: readonly Item[], ports: readonly Port[], lanes: Wiring['lanes']): Wiring['channels'] {
  const length = Math.max(0, ...boxes.map(({ top }) => top)) + 2;
  const channels = Array.from({ length }, () => new Map<Net, Passage>());
  const passage = (channel: number, net: Net): Passage =>
    cached(channels[channel], net, () => ({ above: [], below: [] }));
  for (const port of ports) {
    const item = boxes[port.box];
    if (port.beside) continue;
    if (port.isHead) passage(item.top, port.net).below.push({ item, port });
    else passage(item.top + 1, port.net).above.push({ item, port });
  }
  for (const [item, net] of lanes)
    for (let layer = item.top; layer <= item.bottom; layer++) {
      if (layer > item.top || item.opensUp) passage(layer, net).below.push({ item });
      if (layer < item.bottom || item.opensDown) passage(layer + 1, net).above.push({ item });
    }
  return channels;
}

const CHANGE_NOTES = { kept: '', added: 'new', removed: 'gone' };

/** A label stands at the tail if that is on a side, and else at the head, unless other edges end there too. */
function writeNotes(contents: readonly Box[], ports: readonly Port[][]): void {
  const edgesAt = ({ net, box, isHead }: Port): Net['edges'] =>
    net.edges.filter(({ from, to }) => (isHead ? to : from) === box);
  for (const port of ports.flat().filter(({ isHead, beside }) => !isHead && beside)) {
    const [{ label }] = edgesAt(port);
    // A minus sign would pass for a piece of the line.
    if (!label.includes('-')) port.note = label;
  }
  for (const port of ports.flat().filter(({ isHead }) => isHead)) {
    const edges = edgesAt(port);
    const [{ from, kind, label, presence }] = edges;
    const isLabelled =
      edges.length > 1 || ports[from].some(({ net, isHead, note }) => net === port.net && !isHead && note);
    // An edge of an added or removed block is plainly added or removed with it.
    const isPlain = edges.every(
      (edge) => contents[edge.from].presence !== 'kept' || contents[edge.to].presence !== 'kept',
    );
    const words = [kind === 'unwind' ? kind : isLabelled ? '' : label, isPlain ? '' : CHANGE_NOTES[presence]];
    port.note = words.filter(Boolean).join(',');
  }
}

/** Spreads the ports on top of a box and below it in the order of where their lines go, so that they do not cross. */
function spread(box: Item, ports: readonly Port[], channels: Wiring['channels']): void {
  for (const isHead of [true, false]) {
    const aim = ({ net }: Port): number => {
      // Rising lines take the outer ports, and that of the nearest lane the outermost.
      if (net.rises) return Number.MAX_SAFE_INTEGER / ((net.lane as Lane).rank - box.rank);
      const { above, below } = channels[box.top + (isHead ? 0 : 1)].get(net) as Passage;
      const pins = isHead ? above : below;
      return pins.reduce((sum, { item }) => sum + item.rank, 0) / pins.length;
    };
    let offset = 0;
    for (const port of ports.filter((each) => each.isHead === isHead && !each.beside).sort((a, b) => aim(a) - aim(b))) {
      port.offset = offset;
      offset += evenAbove(port.note.length + 2);
    }
  }
}

export function wire(contents: readonly Box[], boxes: readonly Item[], nets: readonly Net[]): Wiring {
  const ports = portsOf(boxes.length, nets);
  const lanes = new Map(nets.flatMap((net): [Lane, Net][] => (net.lane ? [[net.lane, net]] : [])));
  attachToSides(boxes, ports, lanes);
  writeNotes(contents, ports);
  const channels = channelsOf(boxes, ports.flat(), lanes);
  for (const [index, box] of boxes.entries()) spread(box, ports[index], channels);
  return { ports, lanes, channels };
}
