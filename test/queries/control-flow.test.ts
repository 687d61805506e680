import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Replay } from '../../source/index.js';
import { DominatorTree, loopDepths } from '../../source/queries/dominators.js';
import * as compilers from '../support/compilers.js';
import { CLANGS, canAsk, Recording, zlibExamples } from '../support/recording.js';
import { furnace, open, replayOf } from '../support/traces.js';

const recording = new Recording(import.meta.url);
const outputOf = recording.of(compilers.outputOf);
const runTool = recording.of(compilers.runTool);

const reversed = (successors: number[][]) => {
  const predecessors = successors.map((): number[] => []);
  for (const [from, targets] of successors.entries()) for (const to of targets) predecessors[to].push(from);
  return predecessors;
};

function reach(edges: number[][], starts: number[], without: number) {
  const seen = new Set(starts.filter((node) => node !== without));
  for (const node of seen) for (const next of edges[node]) if (next !== without) seen.add(next);
  return seen;
}

const graphs = fc
  .integer({ min: 1, max: 14 })
  .chain((size) => fc.array(fc.uniqueArray(fc.nat(size - 1), { maxLength: 3 }), { minLength: size, maxLength: size }));

test('dominators, frontiers and loop depths agree with their definitions on random graphs', () => {
  const property = fc.property(graphs, (successors) => {
    const predecessors = reversed(successors);
    const nodes = [...successors.keys()];
    const live = reach(successors, [0], -1);
    const dominates = (a: number, b: number) => live.has(b) && live.has(a) && !reach(successors, [0], a).has(b);
    const strict = (node: number) => nodes.filter((other) => other !== node && dominates(other, node));
    const tree = new DominatorTree(successors, predecessors);
    expect([...tree.idom]).toEqual(
      nodes.map((node) => strict(node).find((near) => strict(node).every((far) => dominates(far, near))) ?? -1),
    );
    const inFrontier = (a: number, b: number) =>
      predecessors[b].some((source) => dominates(a, source)) && !strict(b).includes(a);
    expect(tree.frontiers()).toEqual(nodes.map((a) => nodes.filter((b) => inFrontier(a, b))));
    const loops = nodes.flatMap((header) => {
      const latches = predecessors[header].filter((latch) => dominates(header, latch));
      return latches.length > 0 ? [reach(predecessors, latches, header).add(header)] : [];
    });
    expect([...loopDepths(predecessors, tree)]).toEqual(
      nodes.map((node) => (live.has(node) ? loops.filter((loop) => loop.has(node)).length : 0)),
    );
  });
  fc.assert(property, { seed: 3, numRuns: 600 });
});

test('100,000 loops inside each other need no stack', () => {
  const size = 200_000;
  const successors = Array.from({ length: size }, (_, node) => [
    ...(node + 1 < size ? [node + 1] : []),
    ...(node >= size / 2 ? [size - 1 - node] : []),
  ]);
  const predecessors = reversed(successors);
  const tree = new DominatorTree(successors, predecessors);
  expect(tree.idom[size - 1]).toBe(size - 2);
  expect(loopDepths(predecessors, tree)[size / 2]).toBe(size / 2);
});

test('the edges follow a branch that is added, rewritten, stripped of its target and removed', async () => {
  const { block, define, place, remove, label } = furnace;
  const steps: [unknown, string[]][] = [
    [define('jump', 'branch', [label('left')]), []],
    [place('jump'), ['left']],
    [define('jump', 'branch', [label('right')]), ['right']],
    [define('jump', 'return'), []],
    [define('jump', 'branch', [label('left')]), ['left']],
    [remove('jump'), []],
  ];
  const replay = await replayOf(furnace.function(block('left'), block('right'), ...steps.map(([event]) => event)));
  replay.back(steps.length);
  expect(steps.map(() => replay.forward().controlFlow()[0].successors)).toEqual(steps.map(([, targets]) => targets));
});

test("the edges of machine code follow a block's list of successors", async () => {
  const dump = (targets: string) =>
    `# *** IR Dump After A (a) ***:\n# Machine code for function f: IsSSA\n\nbb.0:\n  successors: ${targets}\n  NOOP\n\nbb.1:\n  RET 1\n\nbb.2:\n  RET 2\n\n# End machine code for function f.\n`;
  const replay = await replayOf(dump('%bb.1') + dump('%bb.1, %bb.2'));
  expect(['pass:1', 'pass:2'].map((at) => replay.seek(at).controlFlow()[0].successors)).toEqual([
    ['bb.1'],
    ['bb.1', 'bb.2'],
  ]);
});

const clang = CLANGS.findLast((each) => canAsk(each.replace('clang', 'opt'))) as string;

describe.runIf(clang)('against opt', () => {
  const PROGRAMS = ['test/programs/calls.c', 'test/programs/gcc/shapes.c', ...zlibExamples('enough', 'gun')];

  test.each(PROGRAMS)('the dominators and loop depths of %s', async (file) => {
    const ir = outputOf(clang, ['-O2', '-S', '-emit-llvm', '-fno-discard-value-names', '-o', '-', file]);
    const printing = ['-passes=print<domtree>,print<loops>', '-disable-output'];
    const { stderr } = runTool(clang.replace('clang', 'opt'), printing, ir);
    const trace = await open(ir);
    const reports = stderr.split('DominatorTree for function: ').slice(1);
    expect(reports).toHaveLength(trace.functions.length);
    for (const report of reports) {
      const path: string[] = [];
      const wanted: Record<string, { idom: string | null; loopDepth: number }> = {};
      for (const [, level, name] of report.matchAll(/^ +\[(\d+)\] %(\S+)/gm)) {
        path[Number(level)] = name;
        wanted[name] = { idom: path[Number(level) - 1] ?? null, loopDepth: 0 };
      }
      for (const [, blocks] of report.matchAll(/Loop at depth \d+ containing: (.*)/g))
        for (const [, name] of blocks.matchAll(/%([^,<]+)/g)) wanted[name].loopDepth++;
      const flow = new Replay(trace.timeline(report.split('\n', 1)[0])).seek('end').controlFlow();
      expect(Object.fromEntries(flow.map(({ name, idom, loopDepth }) => [name, { idom, loopDepth }]))).toEqual(wanted);
    }
  });
});
