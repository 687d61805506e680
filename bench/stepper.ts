import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { common } from '../scripts/bundle.js';
import { IRSTEP, Pty, pause } from '../test/support/pty.js';
import { Random } from '../test/support/random.js';
import { furnaceTrace, largeLog, WORK } from './inputs.js';
import { heading, median, percentile, row, skipped } from './measure.js';

const SIZE = { columns: 160, rows: 50 };

async function firstFrames(runs: number, programs: readonly { args: string[]; shows: RegExp }[]): Promise<number[]> {
  const times = programs.map((): number[] => []);
  for (let run = 0; run < runs; run++) {
    for (const [at, { args, shows }] of programs.entries()) {
      const started = performance.now();
      const pty = new Pty(process.execPath, args, SIZE);
      await pty.until(shows);
      times[at].push(pty.writtenAt - started);
      await pty.close();
    }
  }
  return times.map(median);
}

/** Opens a trace and waits until all of it is read, indexed and checked. */
async function loaded(path: string): Promise<Pty> {
  const pty = Pty.irstep([path], SIZE);
  await pty.until('Function');
  pty.child.write('!');
  await pty.until('no fault', 300_000);
  await pty.settled(300);
  return pty;
}

/** Presses a key. Returns the time until the last byte of its frame, the bytes, and whether the function scrolled. */
async function press(pty: Pty, key: string): Promise<{ milliseconds: number; bytes: number; scrolled: boolean }> {
  const topLine = (): string => pty.screen.split('\n')[3].slice(40, 100);
  const top = topLine();
  pty.output = '';
  const started = performance.now();
  pty.child.write(key);
  while (pty.output === '' && performance.now() - started < 2000) await pause(1);
  await pty.settled(5);
  return { milliseconds: pty.writtenAt - started, bytes: Buffer.byteLength(pty.output), scrolled: topLine() !== top };
}

async function latency(pty: Pty): Promise<number> {
  const random = new Random(3);
  const times: number[] = [];
  for (let count = 0; count < 400; count++) times.push((await press(pty, random.pick([...'lllllhhj]']))).milliseconds);
  return percentile(times, 0.95);
}

async function bytes(pty: Pty): Promise<void> {
  const { bytes: full } = await press(pty, '\x0c');
  const moves: { bytes: number; scrolled: boolean }[] = [];
  for (const key of 'j'.repeat(60) + 'k'.repeat(60)) moves.push(await press(pty, key));
  for (const scrolls of [false, true]) {
    const sizes = moves.filter(({ scrolled }) => scrolled === scrolls).map((move) => move.bytes);
    row(
      `bytes for a cursor move that ${scrolls ? 'scrolls' : 'does not scroll'}, the most of ${sizes.length}`,
      Math.max(...sizes),
      full,
      'B',
      'a full repaint',
      0.1,
    );
  }
  await press(pty, 'l');
  pty.output = '';
  await pause(2000);
  row('bytes in two idle seconds', pty.output.length, full, 'B', 'the same', 0);
}

async function stepBytes(): Promise<void> {
  // In a function this small, every change is on screen, and each addition or removal shifts the lines below it.
  const pty = await loaded(furnaceTrace(2000, 40));
  const { bytes: full } = await press(pty, '\x0c');
  const steps: number[] = [];
  for (let count = 0; count < 200; count++) {
    const { bytes: written, scrolled } = await press(pty, 'l');
    if (!scrolled) steps.push(written);
  }
  row(
    `bytes for a step that does not scroll, the most of ${steps.length}`,
    Math.max(...steps),
    full,
    'B',
    'a full repaint',
    0.25,
  );
  await pty.close();
}

/** In megabytes. `VmRSS` is the present size and `VmHWM` the peak. */
export const memoryOf = ({ child }: Pty, field: 'VmRSS' | 'VmHWM'): number =>
  Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1]) / 1024;

async function flatMemory(pty: Pty): Promise<void> {
  const sizes: number[] = [];
  for (let batch = 0; batch < 2000; batch++) {
    await press(pty, (batch % 4 === 3 ? 'h' : 'l').repeat(50));
    sizes.push(memoryOf(pty, 'VmRSS'));
  }
  row(
    'memory in the second half of 100,000 steps',
    Math.max(...sizes.slice(1000)),
    Math.max(...sizes.slice(0, 1000)),
    'MB',
    'in the first half',
    1.1,
  );
}

export async function stepper(): Promise<void> {
  heading('The stepper, in a pseudo-terminal of 160 x 50');
  const [million, tenth, log] = [furnaceTrace(1_000_000, 10_000), furnaceTrace(100_000, 1000), await largeLog()];
  const bare = `${WORK}/bare-ink.mjs`;
  buildSync({
    ...common,
    entryPoints: ['bench/bare-ink.tsx'],
    outfile: bare,
    alias: { 'react-devtools-core': 'node:events' },
    minifyWhitespace: true,
    minifySyntax: true,
  });
  const opening = (path: string): { args: string[]; shows: RegExp } => ({
    args: [IRSTEP, path],
    shows: /%\w+ = [\s\S]* quit/,
  });
  const [hello, small, events, large] = await firstFrames(11, [
    { args: [bare], shows: /hello/ },
    ...['samples/loop.json', million, ...(log ? [log] : [])].map(opening),
  ]);
  row('first frame on `samples/loop.json`', small, hello, 'ms', 'a bundled Ink "hello"');
  row('first frame on a million events', events, small, 'ms', 'on the sample', 2);
  if (log) row('first frame on the 85 MB log', large, small, 'ms', 'the same', 2);
  else skipped('first frame on the 85 MB log');
  const frame = median(JSON.parse(execFileSync(process.execPath, [bare, 'frames'], { encoding: 'utf8' })));
  const lesser = await loaded(tenth);
  const onTenth = await latency(lesser);
  await lesser.close();
  const pty = await loaded(million);
  const onMillion = await latency(pty);
  row('key to frame on a million events, 95th percentile', onMillion, frame, 'ms', "a bare Ink frame's median", 2);
  row(
    'the same, against a tenth of the events (1.2 allows for noise)',
    onMillion,
    onTenth,
    'ms',
    '100,000 events',
    1.2,
  );
  await bytes(pty);
  await stepBytes();
  await flatMemory(pty);
  await pty.close();
}
