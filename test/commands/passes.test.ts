import { afterAll, expect, test } from 'vitest';
import { main } from '../../source/cli/main.js';
import { Files, irstep, json } from '../support/cli.js';
import { keptLog } from '../support/kept-logs.js';

const files = new Files();
afterAll(() => files.remove());

async function onTerminal(...args: string[]) {
  let stdout = '';
  await main(args, {
    version: '0.0.0',
    env: { NO_COLOR: '1' },
    isTerminal: () => true,
    write: (descriptor, text) => {
      if (descriptor === 1) stdout += text;
    },
    step: () => Promise.reject(new Error('no stepper here')),
  });
  return stdout.trimEnd().split('\n');
}

const sizeColumns = (lines: string[]) => new Set(lines.map((line) => line.indexOf(' size ')).filter((at) => at >= 0));

test('JSON gives the stage of each pass, or null if the trace names none', async () => {
  const stages = async (path: string) => (await json('passes', path)).map(({ stage }: { stage: unknown }) => stage);
  expect(await stages('samples/mean.gcc')).toEqual([...Array(5).fill('GIMPLE'), 'RTL']);
  expect(new Set(await stages('samples/loop.json'))).toEqual(new Set([null]));
});

test('only a terminal gets headings, so that a script still finds a pass on every line', async () => {
  const piped = (await irstep(['passes', 'samples/mean.gcc'])).stdout.trimEnd().split('\n');
  expect(piped.map((line) => Number.parseInt(line, 10))).toEqual([3, 5, 10, 20, 21, 62]);
  expect(await onTerminal('passes', 'samples/mean.gcc')).toEqual(['GIMPLE', ...piped.slice(0, 5), 'RTL', piped[5]]);
});

test('long names keep the columns: whole in a pipe, and brief on a terminal', async () => {
  const log = files.write(keptLog('triton-nvidia-softmax'));
  const { stdout } = await irstep(['passes', log]);
  expect(stdout).toContain('TritonGPUGlobalScratchAllocationPass (tritongpu-global-scratch-memory-allocation)');
  expect(sizeColumns(stdout.split('\n')).size).toBe(1);
  const lines = await onTerminal('passes', log);
  expect(lines.join('\n')).toMatch(/^67 {2}tritongpu-global-scratch-memory-allocation +\+0/m);
  expect(sizeColumns(lines).size).toBe(1);
});

test('a name without end is cut', async () => {
  const dump = (name: string, result: number) =>
    `*** IR Dump After ${name} on f ***\ndefine i32 @f() {\n  ret i32 ${result}\n}\n`;
  const log = files.write(dump('A', 0) + dump('B'.repeat(500), 1) + dump('C', 2));
  const lines = (await irstep(['passes', log])).stdout.trimEnd().split('\n');
  expect(lines[0]).toMatch(/^2 {2}B{117}\.\.\. {2}\+0/);
  expect(sizeColumns(lines).size).toBe(1);
});
