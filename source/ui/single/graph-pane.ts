import type { BlockId } from '../../ir/names.js';
import { type Drawing, draw } from '../../text/graph/draw.js';
import { allBlocks, blocksAround, type Excerpt, excerptOf } from '../../text/graph/excerpt.js';
import { Flow, searchOf } from '../../text/graph/flow.js';
import { summaryOf } from '../../text/graph/summary.js';
import { dim, type Line, span } from '../../text/span.js';
import { shiftLine } from '../shared/fit.js';
import { focusMain, refit } from '../shared/panes.js';
import { type Area, type Cell, cached, type Pane } from '../shared/view.js';
import { contentsOf } from './contents.js';
import { NOT_KNOWN, pinToBlock } from './edges-pane.js';
import type { SingleState } from './state.js';

/** Up to this many blocks, removed ones included, are all drawn. More would be too many lines to follow. */
const MOST_DRAWN_WHOLE = 60;
/** Of a larger function, a page of blocks is drawn with its neighbours. The drawing stays while the cursor is on it. */
const PAGE = { blocks: 12, withNeighbours: 30 };
/** The width within which lines are straightened. A wider drawing is no easier to read. */
const WIDEST = 71;
/** A box with a line on each side. */
const LEAST_WIDTH = 26;
/** Needs are rounded up to these multiples, so that a graph that grows slowly seldom moves a border. */
const GRAIN = { width: 12, rows: 8 };
/** About the rows from one layer to the next. */
const LAYER_ROWS = 3;

/** A blank column keeps the leftmost line apart from the border. */
const MARGIN = 1;

const flowOf = cached(
  (state: SingleState) => [contentsOf(state).diff],
  (state): Flow => new Flow(contentsOf(state).diff.to, contentsOf(state).diff.from),
);

/** The position of the cursor's block in the function; -1 on the signature. */
const currentNode = (state: SingleState): number => contentsOf(state).listing.blockAt(state.cursor.item);

const isWhole = (flow: Flow): boolean => flow.size <= MOST_DRAWN_WHOLE;

const pageAround = cached(
  (_: SingleState, flow: Flow, first: number) => [flow, first],
  (_, flow, first): ReadonlySet<BlockId> => {
    if (isWhole(flow)) return allBlocks(flow);
    const page = searchOf(flow.graph).order.slice(first, first + PAGE.blocks);
    const seeds = page.length > 0 ? page.map((node) => flow.graph.blocks[node]) : flow.removed;
    return blocksAround(flow, seeds, PAGE.withNeighbours);
  },
);

/** The cursor's page, or the blocks around the cursor's own if the page lacks one of its neighbours. */
const shownBlocks = cached(
  (state: SingleState) => [flowOf(state), currentNode(state)],
  (state): ReadonlySet<BlockId> => {
    const [flow, node] = [flowOf(state), currentNode(state)];
    if (isWhole(flow) || node < 0) return pageAround(state, flow, 0);
    const place = searchOf(flow.graph).places[node];
    const page = pageAround(state, flow, place - (place % PAGE.blocks));
    const block = flow.graph.blocks[node];
    const hasNeighbours = [...flow.sources(block), ...flow.targets(block)].every((each) => page.has(each));
    return hasNeighbours ? page : blocksAround(flow, [block], PAGE.withNeighbours);
  },
);

const shownExcerpt = cached(
  (state: SingleState) => [shownBlocks(state), state.look.ascii],
  (state): Excerpt => excerptOf(flowOf(state), shownBlocks(state), state.look.ascii),
);

/** Most steps change no block, name or edge, and keep the drawings of the step before. */
const shapeOf = cached(
  (state: SingleState) => [shownExcerpt(state)],
  (state): string => JSON.stringify(shownExcerpt(state)),
);

const naturalDrawing = cached(
  (state: SingleState) => [shapeOf(state)],
  (state): Drawing => draw(shownExcerpt(state), WIDEST),
);

const drawingIn = cached(
  (state: SingleState, paneWidth: number) => [shapeOf(state), paneWidth],
  (state, paneWidth): Drawing => {
    const width = paneWidth - MARGIN;
    return naturalDrawing(state).width <= width ? naturalDrawing(state) : draw(shownExcerpt(state), width);
  },
);

/** The largest drawing of this function so far. */
const largestOf = cached(
  (state: SingleState) => [state.timeline],
  (): { width: number; rows: number } => ({ width: LEAST_WIDTH, rows: 0 }),
);

const currentBox = (state: SingleState): number =>
  shownExcerpt(state).blocks.indexOf(flowOf(state).graph.blocks[currentNode(state)]);

/** Where a window of `room` cells starts, to show `at` in its middle half. It moves by half its size at a time. */
function pageStart(at: number, room: number, length: number): number {
  const stride = Math.max(1, Math.floor(room / 2));
  return Math.max(0, Math.min(Math.floor((at - Math.floor(room / 4)) / stride) * stride, length - room));
}

/** The drawing, and its cell that is at the top left of the pane. */
function windowOf(state: SingleState, area: Area): Cell & { drawing: Drawing } {
  const drawing = drawingIn(state, area.width);
  const { row, column, width } = drawing.places[Math.max(0, currentBox(state))] ?? { row: 0, column: 0, width: 0 };
  const room = area.width - MARGIN;
  // The last column may show that the row is cut off.
  const hidden = drawing.width > room ? column + width + 1 - room : 0;
  return {
    drawing,
    row: pageStart(row, area.height, drawing.height),
    column: hidden > 0 ? Math.min(Math.max(pageStart(column, room, drawing.width), hidden), column) : 0,
  };
}

function rows(state: SingleState, area: Area): Line[] {
  if (flowOf(state).state.traits.linesOnly) return [NOT_KNOWN];
  const { drawing, row, column } = windowOf(state, area);
  const { look } = state;
  const box = currentBox(state);
  const highlight = box < 0 ? undefined : ({ box, lit: look.color ? 'value' : 'strong', unlit: 'dim' } as const);
  const lines = drawing.lines(look.ascii, row, area.height, highlight).map((line) => [span(' '), ...line]);
  return column > 0 ? lines.map((line) => shiftLine(line, 0, column, look)) : lines;
}

const summaryFor = cached(
  (state: SingleState) => [shownExcerpt(state)],
  (state): Line => summaryOf(flowOf(state), shownExcerpt(state), state.look.ascii),
);

function title(state: SingleState, area: Area): Line {
  if (flowOf(state).state.traits.linesOnly) return [span('Graph')];
  const { drawing, row } = windowOf(state, area);
  const scrolled = Object.entries({
    above: drawing.places.filter((place) => place.row < row).length,
    below: drawing.places.filter((place) => place.row >= row + area.height).length,
  }).map(([where, boxes]) => dim(boxes > 0 ? `  ${boxes} ${where}` : ''));
  return [span('Graph'), dim(' of '), ...summaryFor(state), ...scrolled];
}

/** The blocks in the order of the drawing or, if that has only some, in one in which edges go forward. */
function orderOf(state: SingleState, area: Area): readonly number[] {
  const flow = flowOf(state);
  if (!isWhole(flow)) return searchOf(flow.graph).order;
  const { blocks } = shownExcerpt(state);
  return drawingIn(state, area.width)
    .readingOrder()
    .flatMap((box) => flow.graph.positions.get(blocks[box]) ?? []);
}

/** The control-flow graph, drawn. It has no position of its own: it shows and moves the main cursor. */
export const graphPane: Pane<SingleState> = {
  name: 'graph',
  isShown: ({ edgeView }) => edgeView === 'graph',
  need(state) {
    const [largest, { width, height }] = [largestOf(state), naturalDrawing(state)];
    largest.width = Math.max(largest.width, Math.ceil((MARGIN + width) / GRAIN.width) * GRAIN.width);
    largest.rows = Math.max(largest.rows, Math.ceil(height / GRAIN.rows) * GRAIN.rows);
    // The user asked for it, and a few rows of a graph show little.
    return { ...largest, leastWidth: LEAST_WIDTH, weight: 9, focusedWeight: 14 };
  },
  rowsAt: (state, width) => drawingIn(state, width).height,
  title,
  rows,
  click(state, area, cell) {
    const { drawing, row, column } = windowOf(state, area);
    const box = drawing.boxAt(row + cell.row, column + cell.column - MARGIN);
    const node = flowOf(state).graph.positions.get(shownExcerpt(state).blocks[box ?? -1]);
    return node === undefined ? state : pinToBlock(state, node);
  },
  move(state, area, distance, isPaging) {
    const order = orderOf(state, area);
    const blocks = isPaging ? Math.sign(distance) * Math.ceil(Math.abs(distance) / LAYER_ROWS) : distance;
    const index = Math.max(0, Math.min(order.length - 1, order.indexOf(currentNode(state)) + blocks));
    return order.length > 0 ? pinToBlock(state, order[index]) : state;
  },
  enter: (state) => refit(focusMain(state)),
};
