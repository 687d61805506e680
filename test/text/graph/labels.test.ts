import { afterAll, expect, test } from 'vitest';
import { Files, irstep } from '../../support/cli.js';
import { readDrawing } from '../../support/drawn-graph.js';
import { logOfBodies } from '../../support/logs.js';

const files = new Files();
afterAll(() => files.remove());

async function labelled(...args: string[]) {
  const { stdout } = await irstep(['cfg', '--graph', ...args]);
  return readDrawing(stdout.split('\n').slice(1)).edges.map(({ from, to, notes }) => `${from} ${notes} ${to}`);
}

test('LLVM: a branch, an invoke, and cases that share a block', async () => {
  const cases = ['-1, label %x', '3, label %y', '4, label %y', ...[100, 200, 300].map((each) => `${each}, label %z`)];
  const body = [
    ...['a:', 'br i1 poison, label %c, label %b'],
    ...['b:', 'invoke void @g()\n          to label %v unwind label %pad'],
    ...['c:', `switch i32 %0, label %w [\n${cases.map((each) => `    i32 ${each}\n`).join('')}  ]`],
    ...['v', 'w', 'x', 'y', 'z', 'pad'].flatMap((name) => [`${name}:`, 'unreachable']),
  ];
  expect((await labelled(files.write(logOfBodies(body)))).sort()).toEqual(
    ['a T c', 'a F b', 'b  v', 'b unwind pad', 'c default w', 'c -1 x', 'c 3,4 y', 'c 100,.. z'].sort(),
  );
});

test.each([
  ['samples/mean.gcc/mean.c.021t.ssa', ['4 T 3', '4 F 5']],
  ['samples/sum.go.log', ['b2 T b3', 'b2 F b5']],
  ['samples/tally.mir', ['bb1 0 bb4', 'bb1 otherwise bb2']],
  ['samples/loop.json', ['loop T body', 'loop F done']],
])('%s', async (sample, edges) => {
  expect(await labelled(sample)).toEqual(expect.arrayContaining(edges));
});
