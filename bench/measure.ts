import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { IRSTEP } from '../test/support/pty.js';
import { generated, WORK } from './inputs.js';

export const percentile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
export const median = (values: readonly number[]): number => percentile(values, 0.5);

export interface Cost {
  readonly milliseconds: number;
  readonly megabytes: number;
}

/** Only what a run needs: `NODE_EXTRA_CA_CERTS`, for one, slows every Node and so flatters the ratios. */
const ENV = { PATH: process.env.PATH, HOME: process.env.HOME, LANG: 'C.UTF-8' };

/** Runs Node, with what `feed` prints piped into it, if given. */
export function runNode(
  args: readonly string[],
  { memory = false, feed = undefined as string[] | undefined } = {},
): Cost {
  const report = `${WORK}/peak-memory`;
  const reporter = generated('peak.cjs', () => [
    `process.on('exit', () => require('fs').writeFileSync(process.env.REPORT, String(process.resourceUsage().maxRSS)));`,
  ]);
  const node = [process.execPath, ...(memory ? ['--require', reporter] : []), ...args];
  const [program, ...rest] = feed ? ['sh', '-c', `${feed[0]} "$0" | "$@"`, feed[1], ...node] : node;
  const started = performance.now();
  const { status, stderr } = spawnSync(program, rest, {
    env: { ...ENV, REPORT: report },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const milliseconds = performance.now() - started;
  if (status !== 0) throw new Error(`${args.join(' ')} ended with ${status}: ${stderr}`);
  return { milliseconds, megabytes: memory ? Number(readFileSync(report, 'utf8')) / 1024 : 0 };
}

export const irstep = (...args: string[]): string[] => [IRSTEP, ...args];

/** The median cost of each command. They take turns, so that a slow spell of the machine falls on all alike. */
export function compare(runs: number, commands: readonly (readonly string[])[], memory = false): Cost[] {
  const rounds = Array.from({ length: runs }, () => commands.map((args) => runNode(args, { memory })));
  return commands.map((_, at) => ({
    milliseconds: median(rounds.map((round) => round[at].milliseconds)),
    megabytes: median(rounds.map((round) => round[at].megabytes)),
  }));
}

/** The median of each measure. They take turns. */
export async function inTurns(runs: number, ...measures: (() => number | Promise<number>)[]): Promise<number[]> {
  const times = measures.map((): number[] => []);
  for (let run = 0; run < runs; run++) for (const [at, measure] of measures.entries()) times[at].push(await measure());
  return times.map(median);
}

const figure = (value: number): string => (value >= 100 ? value.toFixed(0) : Number(value.toPrecision(3)).toString());

/** Prints a row of a Markdown table. A figure with no `most` has no target, and must only not get worse. */
export function row(work: string, value: number, baseline: number, unit: string, against: string, most?: number): void {
  const ratio = value / baseline;
  const verdict = most === undefined ? '| ' : `${figure(most)} | ${ratio <= most ? 'met' : '**missed**'}`;
  console.log(
    `| ${work} | ${figure(value)} ${unit} | ${figure(baseline)} ${unit}, ${against} | ${figure(ratio)} | ${verdict} |`,
  );
}

export function heading(title: string, columns = ['work', 'irstep', 'baseline', 'ratio', 'at most', '']): void {
  console.log(`\n### ${title}\n\n| ${columns.join(' | ')} |\n|${'---|'.repeat(columns.length)}`);
}

export const skipped = (work: string): void =>
  console.log(`| ${work} | skipped: it needs clang and zlib's examples | | | | |`);

/** Reads a megabyte at a time into one buffer. The last bytes of a chunk are kept, as a banner may begin in them. */
const COUNT_BANNERS = `const fs = require('fs'), file = fs.openSync(process.argv[1]);
const banner = Buffer.from(process.argv[2]), buffer = Buffer.allocUnsafe(1 << 20);
let count = 0;
for (let kept = 0, read; (read = fs.readSync(file, buffer, kept, buffer.length - kept)) > 0; ) {
  const chunk = buffer.subarray(0, kept + read);
  for (let at = chunk.indexOf(banner); at >= 0; at = chunk.indexOf(banner, at + banner.length)) count++;
  kept = chunk.copy(buffer, 0, Math.max(0, chunk.length - banner.length + 1));
}
console.log(count);`;

export const countBanners = (log: string, banner: string): string[] => ['-e', COUNT_BANNERS, log, banner];
