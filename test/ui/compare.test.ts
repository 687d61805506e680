import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { TracePair } from '../../source/compare/trace-pair.js';
import { openTrace } from '../../source/index.js';
import { pressRandomKeys } from '../fuzz/keys.js';
import { Files } from '../support/cli.js';
import { clipboardAfter } from '../support/clipboard.js';
import { Pty } from '../support/pty.js';
import { Random } from '../support/random.js';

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

const edited = (sample: string, from: string, to: string) => [
  sample,
  Buffer.from(readFileSync(sample, 'utf8').replaceAll(from, to)),
];

test.each([
  [GOOD, Buffer.from(JSON.stringify(trace))],
  [GOOD, 'samples/buggy.json'],
  edited('samples/gcd.machine.log', 'COPY $edi', 'COPY $ecx'),
  edited('samples/sum.go.log', 'ADDQ <int>', 'SUBQ <int>'),
])('random keys at random sizes keep every frame inside the screen, on %s', async (a, b) => {
  const traces = new TracePair([await openTrace(a), await openTrace(b)]);
  const compared = { traces, pair: traces.functions[0] };
  const keys = 200;
  expect(await pressRandomKeys(traces.traces[0], new Random(1), keys, 5, compared)).toBe(keys);
});

test.each([
  ['a pass that both ran', 'h', /Inline {2}A to B: same/],
  ['a pass that only B ran', '', /FoldConstants {2}only in B/],
  ['the start', 'g', /\(start\)/],
])('the command that Y copies opens %s', async (_, keys, header) => {
  const first = Pty.shell(`irstep compare ${files.write(JSON.stringify(trace))} ${GOOD}`);
  const command = await clipboardAfter(first, `${keys}Y`);
  await first.close();
  expect(command).toMatch(/^irstep compare -f total --at /);
  const second = Pty.shell(`cd / && ${command}`);
  expect((await second.opened()).split('\n')[1]).toMatch(header);
  await second.close();
});
