import { describe, expect, test } from 'vitest';
import type { Diagram, Edge } from '../../../source/text/graph/diagram.js';
import { draw } from '../../../source/text/graph/draw.js';
import { span, textOf } from '../../../source/text/span.js';
import { byBreadth } from '../../support/breadth.js';
import { pairsOf, readDrawing } from '../../support/drawn-graph.js';
import { Random } from '../../support/random.js';

const nameOf = (box: number) => `b${box}${'x'.repeat((box * box) % 7)}`;

const diagramOf = (count: number, edges: (Pick<Edge, 'from' | 'to'> & Partial<Edge>)[]): Diagram => ({
  boxes: Array.from({ length: count }, (_, box) => ({ text: [span(nameOf(box))], presence: 'kept' })),
  edges: edges.map((edge) => ({
    kind: 'branch',
    presence: 'kept',
    label: '',
    closesCycle: edge.to <= edge.from,
    ...edge,
  })),
});

/** With switches, irreducible loops, self loops, unreachable boxes, and edges of every kind. */
function randomDiagram(random: Random) {
  const count = 1 + random.below(random.pick([6, 15, 35]));
  const reach = random.pick([3, 6, count]);
  const edges = Array.from({ length: count }, (_, from) => {
    const targets = Array.from({ length: random.pick([0, 1, 1, 1, 2, 2, 2, 2, 3, 7]) }, () =>
      random.below(5) === 0 ? random.below(count) : Math.min(count - 1, from + 1 + random.below(reach)),
    );
    return [...new Set(targets)].map((to, at) => ({
      from,
      to,
      label: random.pick([`${from}_${at}`, `${from}_${at}`, `-${from}`, `${at},..`, '']),
      kind: random.pick<Edge['kind']>([...Array(9).fill('branch'), 'unwind']),
      presence: random.pick<Edge['presence']>([...Array(7).fill('kept'), 'added', 'removed']),
    }));
  });
  return diagramOf(count, edges.flat());
}

const ROUNDS = byBreadth(45, 1000);

describe('a drawn graph', () => {
  test('reads back as its edges, with their labels, changes and directions', { timeout: 300_000 }, () => {
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = new Random(seed);
      const diagram = randomDiagram(random);
      const drawing = draw(diagram, random.pick([20, 50, 80, 200]));
      const expected = diagram.edges.map((edge) => ({ ...edge, from: nameOf(edge.from), to: nameOf(edge.to) }));
      for (const ascii of [false, true]) {
        const lines = drawing.lines(ascii).map(textOf);
        const context = `seed ${seed}\n${lines.join('\n')}\n`;
        expect(() => readDrawing(lines), context).not.toThrow();
        const { boxes, edges } = readDrawing(lines);
        expect(boxes.sort(), context).toEqual(diagram.boxes.map(({ text }) => textOf(text)).sort());
        expect(pairsOf(edges), context).toEqual(pairsOf(expected));
        expect(Math.max(...lines.map(({ length }) => length))).toBe(drawing.width);
        if (ascii) expect(lines.join('')).toMatch(/^[ -~]*$/);
        const misread = edges.filter(({ from, to, notes, strokes, goesUp }) => {
          const real = expected.find((edge) => edge.from === from && edge.to === to) as Omit<Edge, 'from' | 'to'>;
          const change = { kept: '', added: 'new', removed: 'gone' }[real.presence];
          const words = [real.kind === 'unwind' ? 'unwind' : '', change].filter(Boolean);
          // The label may be left out.
          const isNoted = [words, [real.label, ...words]].some((each) => each.join() === notes.join());
          // Among random edges, only a removed one may have to turn round.
          const isTurned = real.presence !== 'removed' && goesUp !== real.closesCycle;
          return !isNoted || /[║═:=]/.test(strokes) !== goesUp || isTurned;
        });
        expect(misread, context).toEqual([]);
      }
    }
  });

  test('lights exactly the edges of the selected box, also on a line that others share', () => {
    for (let seed = 0; seed < ROUNDS / 5; seed++) {
      const random = new Random(seed);
      const { boxes, edges } = randomDiagram(random);
      const drawing = draw({ boxes, edges: edges.map((edge) => ({ ...edge, presence: 'kept' })) }, 80);
      const box = random.below(boxes.length);
      const lines = drawing.lines(false, 0, drawing.height, { box, lit: 'value', unlit: 'dim' });
      const tones = lines.map((line) => line.flatMap(({ text, tone }) => [...text].map(() => tone)));
      const read = readDrawing(lines.map(textOf)).edges;
      const own = read.filter(({ from, to }) => [from, to].includes(nameOf(box)));
      const ownCells = new Set(own.flatMap(({ cells }) => cells));
      const lit = read
        .flatMap(({ cells }) => cells)
        .filter((cell) => tones[Number(cell.split(',')[0])][Number(cell.split(',')[1])] === 'value');
      expect(new Set(lit), `seed ${seed}`).toEqual(ownCells);
    }
  });

  test('has a loop on the left and a skip on the right, in two rows for each block', () => {
    const edges = [
      { from: 0, to: 1, label: 'T' },
      { from: 0, to: 3, label: 'F' },
      { from: 1, to: 2 },
      { from: 2, to: 1, label: 'T' },
      { from: 2, to: 3, label: 'F' },
    ];
    const lines = draw(diagramOf(4, edges), 80).lines(false).map(textOf);
    expect(lines.length).toBeLessThanOrEqual(8);
    expect(lines[0]).toMatch(/\[b0\]─F─+┐$/);
    expect(lines[2]).toMatch(/^╔═+►\[b1x\] +│$/);
    expect(lines[4]).toMatch(/^╚═+T═\[b2xxxx\]/);
  });

  test.each([40, 80])('folds a switch of 28 cases into %i columns', (width) => {
    const cases = Array.from({ length: 28 }, (_, at) => [
      { from: 0, to: at + 1, label: String(at) },
      { from: at + 1, to: 29 },
    ]);
    const drawing = draw(diagramOf(30, cases.flat()), width);
    expect(drawing.width).toBeLessThanOrEqual(width);
    const { edges } = readDrawing(drawing.lines(false).map(textOf));
    const labels = edges.filter(({ from }) => from === 'b0').map(({ to, notes }) => `${notes} ${to}`);
    expect(labels.sort()).toEqual(cases.map((_, at) => `${at} ${nameOf(at + 1)}`).sort());
  });

  test('of no boxes is empty', () => {
    expect(draw(diagramOf(0, []), 80).lines(false)).toEqual([]);
  });
});
