/**
 * Reads a drawn graph back, as a person would: it finds the boxes and the arrowheads, and follows the lines from each
 * arrowhead. It shares nothing with the code that draws, and throws on a line that ends in the air or belongs to no edge.
 */

const STEPS = { u: [-1, 0], d: [1, 0], l: [0, -1], r: [0, 1] } as const;
type Direction = keyof typeof STEPS;
const OPPOSITE = { u: 'd', d: 'u', l: 'r', r: 'l' } as const;

const SHAPES = {
  ud: '│┃╎║|:',
  lr: '─━╌═-=',
  dr: '┌┏╔',
  dl: '┐┓╗',
  ur: '└┗╚',
  ul: '┘┛╝',
  udr: '├┣╠',
  udl: '┤┫╣',
  dlr: '┬┳╦',
  ulr: '┴┻╩',
  udlr: '┼╋╬',
};
const ASCII_CORNERS: Record<string, string> = { '.': 'd', "'": 'u', '+': 'ud' };
const HEADS: Record<string, Direction> = { '▼': 'd', v: 'd', '○': 'd', o: 'd', '►': 'r', '>': 'r', '◄': 'l', '<': 'l' };

export interface ReadEdge {
  readonly from: string;
  readonly to: string;
  /** The words at its two ends. */
  readonly notes: string[];
  readonly isRegion: boolean;
  /** Every character of the line that it is part of. */
  readonly strokes: string;
  readonly goesUp: boolean;
  /** Its own way, as `row,column`. */
  readonly cells: string[];
}

export function readDrawing(lines: readonly string[]) {
  const grid = lines.map((line) => [...line]);
  const boxes: string[] = [];
  const boxAt = new Map<string, string>();
  const words = new Map<string, string>();
  const heads: { row: number; column: number; points: Direction; isRegion: boolean; note: string }[] = [];
  const at = (row: number, column: number) => grid[row]?.[column] ?? ' ';
  const blank = (row: number, column: number, length: number, by = ' ') => grid[row].fill(by, column, column + length);

  lines.forEach((line, row) => {
    for (const { 0: whole, 1: name, index } of line.matchAll(/\[([^\]]*?) *\]/g)) {
      boxes.push(name);
      for (let column = index; column < index + whole.length; column++) boxAt.set(`${row},${column}`, name);
      blank(row, index, whole.length, '#');
    }
  });
  grid.forEach((cells, row) => {
    const text = cells.join('');
    const isBoxRow = text.includes('#');
    for (const { 0: whole, 1: head, 2: note, index } of text.matchAll(
      isBoxRow ? /([►>](?=#)|(?<=#)[◄<])()/g : /(?<![^ ])([▼v○o])([^ ]*)/g,
    )) {
      heads.push({ row, column: index, points: HEADS[head], isRegion: '○o'.includes(head), note });
      blank(row, index, whole.length);
      cells[index] = isBoxRow ? '─' : '│';
    }
    for (const { 0: word, index } of isBoxRow ? cells.join('').matchAll(/(?:(?<=[═=])-)?\w[\w,.]*(?=[─━╌═=-])/g) : []) {
      words.set(`${row},${index}`, word);
      blank(row, index, word.length, '─');
    }
  });

  const waysOut = (row: number, column: number): string => {
    const glyph = at(row, column);
    const sideways =
      (SHAPES.lr.includes(at(row, column - 1)) ? 'l' : '') + (SHAPES.lr.includes(at(row, column + 1)) ? 'r' : '');
    if (glyph in ASCII_CORNERS) return ASCII_CORNERS[glyph] + sideways;
    return Object.entries(SHAPES).find(([, glyphs]) => glyphs.includes(glyph))?.[0] ?? '';
  };
  const unread = new Set(
    grid.flatMap((cells, row) => cells.flatMap((each, column) => (' #'.includes(each) ? [] : `${row},${column}`))),
  );

  const edges = heads.flatMap((head): ReadEdge[] => {
    const to = boxAt.get(`${head.row + STEPS[head.points][0]},${head.column + STEPS[head.points][1]}`);
    if (to === undefined) throw new Error(`the arrowhead at ${head.row},${head.column} points at nothing`);
    const sources: { from: string; notes: string[]; goesUp: boolean; cells: string[] }[] = [];
    const seen = new Set<string>();
    let strokes = '';
    const follow = (fromRow: number, fromColumn: number, going: Direction, cells: string[]): void => {
      const [row, column] = [fromRow + STEPS[going][0], fromColumn + STEPS[going][1]];
      const key = `${row},${column}`;
      const from = boxAt.get(key);
      if (from !== undefined) {
        const notes = [...cells.toReversed().map((cell) => words.get(cell) ?? ''), head.note].filter(Boolean);
        sources.push({ from, notes, cells, goesUp: row >= head.row + STEPS[head.points][0] });
        return;
      }
      const ways = waysOut(row, column);
      // A horizontal line passes behind a vertical one.
      if ('lr'.includes(going) && ways === 'ud') {
        follow(row, column, going, cells);
        return;
      }
      if (!ways.includes(OPPOSITE[going])) throw new Error(`a line breaks off at ${key}`);
      if (seen.has(key)) throw new Error(`a line meets itself at ${key}`);
      seen.add(key);
      unread.delete(key);
      strokes += lines[row][column];
      if (heads.some((other) => other.row === row && other.column === column)) return;
      for (const way of ways as Iterable<Direction>)
        if (way !== OPPOSITE[going]) follow(row, column, way, [...cells, key]);
    };
    unread.delete(`${head.row},${head.column}`);
    follow(head.row, head.column, OPPOSITE[head.points], [`${head.row},${head.column}`]);
    if (sources.length === 0) throw new Error(`the arrowhead at ${head.row},${head.column} comes from nothing`);
    return sources.map((source) => ({ ...source, to, strokes, isRegion: head.isRegion }));
  });
  if (unread.size > 0) throw new Error(`no edge has the cells ${[...unread].join(' ')}`);
  return { boxes, edges };
}

export const pairsOf = (edges: readonly { from: string; to: string }[]) =>
  edges.map(({ from, to }) => `${from} -> ${to}`).sort();
