import { afterAll, expect, test } from 'vitest';
import { branching, ladder } from '../support/branching.js';
import { Files, irstep, json } from '../support/cli.js';
import { pairsOf, readDrawing } from '../support/drawn-graph.js';
import { logOfBodies } from '../support/logs.js';
import { SAMPLES } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

async function drawn(...args: string[]) {
  const { stdout, status } = await irstep(['cfg', '--graph', ...args]);
  expect(status).toBe(0);
  const [heading, ...lines] = stdout.trimEnd().split('\n');
  return { heading, ...readDrawing(lines) };
}

const logOf = (...graphs: Parameters<typeof branching>[0][]) => files.write(logOfBodies(...graphs.map(branching)));

test.each(SAMPLES)('the drawing of %s has the edges that --json lists', async (sample) => {
  const { blocks } = await json('cfg', sample);
  const listed = blocks.flatMap(({ name, successors }: { name: string; successors: string[] }) =>
    successors.map((to) => ({ from: name, to })),
  );
  for (const flags of [[], ['--ascii']]) {
    const { boxes, edges } = await drawn(sample, ...flags);
    const named = edges.map(({ from, to, isRegion }) => ({ from: from.split(' ')[0], to: to.split(' ')[0], isRegion }));
    expect(boxes).toHaveLength(blocks.length);
    expect(pairsOf(named.filter(({ isRegion }) => !isRegion))).toEqual(pairsOf(listed));
  }
});

test.each([[[]], [['--ascii']]])('--at shows what a pass added and removed, without colour: %j', async (flags) => {
  const log = logOf(
    [[1, 2], [3], [3], [4], []],
    [[1, 3], [3], undefined, [4], []],
    [[1, 3], [3], undefined, [5], [], [4]],
  );
  const at = async (position: string) => {
    const { heading, edges } = await drawn(log, '--at', position, ...flags);
    const texts = edges.map(({ from, to, notes }) => `${from} ${to} ${/new|gone/.exec(notes.join()) ?? ''}`.trim());
    return [heading.replace(/steps \d+ to \d+ +/, ''), ...texts.sort()];
  };
  expect(await at('pass:P2')).toEqual([
    'P2  4 blocks  -1 block  +1 -2 edges',
    ...['-b2 b3', 'b0 -b2', 'b0 b1', 'b0 b3 new', 'b1 b3', 'b3 b4'],
  ]);
  expect(await at('pass:P3')).toEqual([
    'P3  5 blocks  +1 block  +2 -1 edges',
    ...['+b5 b4', 'b0 b1', 'b0 b3', 'b1 b3', 'b3 +b5', 'b3 b4 gone'],
  ]);
  expect((await drawn(log, ...flags)).boxes.sort()).toEqual(['b0', 'b1', 'b3', 'b4', 'b5']);
});

test('an irreducible loop, a self loop, an unreachable block and a missing one are drawn', async () => {
  const { boxes, edges } = await drawn(logOf([[1, 2], [2], [1, 3], [3, 9], [3]]));
  expect(boxes.sort()).toEqual(['b0', 'b1', 'b2', 'b3', 'b4 unreachable', 'b9 missing']);
  expect(edges).toHaveLength(8);
  expect(pairsOf(edges.filter(({ goesUp }) => goesUp)).join()).toMatch(/^(b1 -> b2|b2 -> b1),b3 -> b3$/);
});

test('a region hangs from the block of its op', async () => {
  const { edges } = await drawn('samples/dot.mlir.log', '--at', 'start');
  expect(edges.length).toBeGreaterThan(0);
  expect(edges.every(({ isRegion }) => isRegion)).toBe(true);
  expect(edges.map(({ to }) => to).join()).toContain('.for');
});

test('of a huge function, the part around the change is drawn, and the rest is counted', async () => {
  const { heading, boxes } = await drawn(logOf(ladder(900), ladder(900).with(700, [701, 703])), '--at', 'pass:P2');
  expect(heading).toMatch(/300 of 900 blocks {2}\+1 edge {2}↑↓ edges not drawn$/);
  expect(boxes).toContain('b700');
  expect(boxes.join()).toMatch(/↑1.*↓1/);
});

test.each(['--dot', '--json'])('--graph refuses %s', async (flag) => {
  const { status, stderr } = await irstep(['cfg', 'samples/loop.json', '--graph', flag]);
  expect([status, stderr]).toEqual([2, `irstep: cfg takes --graph or ${flag}, but not both\n`]);
});
