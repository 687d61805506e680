import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { Files } from './support/cli.js';
import { Pty } from './support/pty.js';

const files = new Files();
afterAll(() => files.remove());

const GOOD = 'samples/loop.json';
const trace = JSON.parse(readFileSync(GOOD, 'utf8'));
const { events } = trace[0];
const start = events.findIndex(({ name }: { name?: string }) => name === 'FoldConstants');
events.splice(
  start,
  events.findIndex(({ event }: { event: string }, at: number) => at > start && event === 'transform_start') - start,
);
/** The same trace without one pass. It comes through a descriptor, whose name is the same on every machine. */
const COMMAND = `irstep compare ${GOOD} /dev/fd/3 3<${files.write(JSON.stringify(trace))}`;

test.each([
  [80, 24],
  [160, 50],
])('both sides at %ix%i, in lockstep', async (columns, rows) => {
  const pty = Pty.shell(`${COMMAND}; echo "status $?"`, { columns, rows });
  const screens = [await pty.opened()];
  expect(screens[0]).toMatch(/differs after FoldConstants \(pass \d, only in A\)/);
  screens.push(await pty.type('p', 'Passes of A and B'));
  await pty.type('\x1b', 'lacks this pass');
  const pinned = await pty.type('jh', 'A to B: same');
  expect(pinned.match(/› +int %scaled = mul/g)).toHaveLength(2);
  screens.push(pinned, await pty.type('f', 'Functions (1 differ)'));
  await pty.type('main\r', 'main  ends the same');
  screens.push(await pty.type('?', 'Move both in time'));
  await pty.type('q', 'status 1');
  await pty.close();
  await expect(`${screens.join('\n\n')}\n`).toMatchFileSnapshot(`screens/compare-${columns}x${rows}.txt`);
});
