import { expect, test } from 'vitest';
import { openTrace } from '../../../source/index.js';
import { controlFlow } from '../../../source/queries/graph.js';
import { draw } from '../../../source/text/graph/draw.js';
import { allBlocks, excerptOf } from '../../../source/text/graph/excerpt.js';
import { Flow } from '../../../source/text/graph/flow.js';
import { textOf } from '../../../source/text/span.js';
import { byBreadth } from '../../support/breadth.js';
import { hasZlibExamples, logFile, ZLIB_EXAMPLES } from '../../support/compilers.js';
import { pairsOf, readDrawing } from '../../support/drawn-graph.js';
import { has } from '../../support/tools.js';

const PROGRAMS = byBreadth(['zpipe'], ['zpipe', 'gun', 'gzappend', 'gzlog', 'enough', 'fitblk']);

test.skipIf(!has('clang-19') || !hasZlibExamples).each(PROGRAMS)(
  'after each pass that changes an edge of %s, the drawing reads back as the edges before and after',
  async (name) => {
    const args = ['-O2', '-S', '-o', '/dev/null', '-mllvm', '-print-changed', `${ZLIB_EXAMPLES}/${name}.c`];
    const trace = await openTrace(await logFile('clang-19', args));
    let drawings = 0;
    for (const source of trace.functions) {
      const timeline = trace.peek(source);
      while (timeline.read(true));
      for (const { from, to } of timeline.passes) {
        const [before, after] = [timeline.stateAt(from), timeline.stateAt(to)];
        const flow = new Flow(after, before);
        if (flow.changedBlocks.length === 0 || flow.size > 150) continue;
        const ascii = drawings++ % 2 === 1;
        const { edges } = readDrawing(
          draw(excerptOf(flow, allBlocks(flow), ascii), 80)
            .lines(ascii)
            .map(textOf),
        );
        const nameIn = (box: string) => box.replace(/^\+| .*/g, '');
        const remaining = edges
          .filter((edge) => ![edge.from, edge.to].some((box) => box.startsWith('-')) && !/gone/.test(edge.notes.join()))
          .map((edge) => ({ from: nameIn(edge.from), to: nameIn(edge.to) }));
        const real = controlFlow(after).flatMap((block) => block.successors.map((to) => ({ from: block.name, to })));
        expect(pairsOf(remaining)).toEqual(pairsOf(real));
        const old = edges.filter(
          (edge) => ![edge.from, edge.to].some((box) => box.startsWith('+')) && !/new/.test(edge.notes.join()),
        );
        expect(old).toHaveLength(controlFlow(before).flatMap(({ successors }) => successors).length);
      }
    }
    expect(drawings).toBeGreaterThan(5);
  },
);
