import { expect, test } from 'vitest';
import { searchFiles } from '../../../source/drive/bisect/build/file-search.js';
import { commandsOf } from '../../../source/drive/bisect/build/shell-line.js';
import { newRunner } from '../../support/tools.js';

const FILES = Array.from({ length: 100 }, (_, at) => at);

test.each([[[0]], [[99]], [[41]], [[70, 3]], [[99, 1, 0]]])('the files %j are found among 100', async (guilty) => {
  let trials = 0;
  const finding = await searchFiles(FILES, async (optimized) => {
    trials++;
    return guilty.every((file) => optimized.includes(file)) ? 'bad' : 'good';
  });
  expect(finding).toEqual({ is: 'found', needed: guilty });
  // For each file: one end, seven halvings and two confirmations.
  expect(trials).toBeLessThanOrEqual(10 * guilty.length + 1);
});

test.each([[FILES], [[]]])('no file is named if the test always fails', async (files) => {
  expect(await searchFiles(files, async () => 'bad')).toMatchObject({ is: 'none', finding: { is: 'ends' } });
});

test.each([
  [': && cc -c "a b.c" -DX=\'"a;b"\' 2>&1 >log | tee x', [['/', '-c', 'a b.c', '-DX="a;b"']]],
  [
    '(cd usr && cc a.c); cd "bin" && \\\n cc b.c # cc c.c',
    [
      ['/usr', 'a.c'],
      ['/bin', 'b.c'],
    ],
  ],
  [
    'b=`echo x.o | sed "s|o$|d|"`; if cc -MF $b $(echo -I1 -I2) x.c; then :; fi',
    [['/', '-MF', 'x.d', '-I1', '-I2', 'x.c']],
  ],
  ['echo cc -c x.c', []],
])('the compiles of %j', async (text, expected) => {
  const commands = await commandsOf({ text, cwd: '/' }, ([program]) => program === 'cc', newRunner());
  expect(commands.map(({ cwd, args }) => [cwd, ...args])).toEqual(expected);
});
