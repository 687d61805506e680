import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { hasZlibExamples, logFile, mllvm, versionsOf, ZLIB_EXAMPLES } from '../test/support/compilers.js';
import { Pty } from '../test/support/pty.js';
import { furnaceTrace, repeatedLog } from './inputs.js';
import { type Cost, heading, irstep, row, runNode, skipped } from './measure.js';
import { memoryOf } from './stepper.js';

const LIMIT = 500;
const FUNCTIONS = 200;

function report(work: string, { megabytes, milliseconds }: Cost): void {
  row(`${work} (${(milliseconds / 1000).toFixed(0)} s)`, megabytes, LIMIT, 'MB', 'the limit', 1);
}

async function visitAll(path: string): Promise<void> {
  const started = performance.now();
  const pty = Pty.irstep([path], { columns: 160, rows: 50 });
  await pty.until(`function 1/${FUNCTIONS} `, 300_000);
  let halfWay = 0;
  for (let index = 1; index < FUNCTIONS; index++) {
    pty.child.write(`ff${index}\rG`);
    await pty.until(new RegExp(`function ${index + 1}/${FUNCTIONS} +step (\\d+)/\\1\\b`));
    if (index === FUNCTIONS / 2) halfWay = memoryOf(pty, 'VmHWM');
  }
  report('the stepper, to the end of each of its functions', {
    megabytes: memoryOf(pty, 'VmHWM'),
    milliseconds: performance.now() - started,
  });
  row('the same, after all the visits', memoryOf(pty, 'VmHWM'), halfWay, 'MB', 'after half of them', 1.1);
  await pty.close();
}

async function hugeLog(): Promise<void> {
  const [clang] = versionsOf('clang').toReversed();
  if (!clang || !hasZlibExamples) return skipped('a 2 GB log');
  const original = await logFile(clang, [
    '-O2',
    '-c',
    `${ZLIB_EXAMPLES}/zpipe.c`,
    '-o',
    '/dev/null',
    ...mllvm('-print-after-all'),
  ]);
  const log = repeatedLog(original, 2e9);
  execFileSync('gzip', ['-1', '--keep', '--force', log]);
  const args = ['passes', '--diff', '-f', 'main_300'];
  report('`passes --diff` on a 2 GB log, from a file', runNode(irstep(...args, log), { memory: true }));
  report('the same, from gzip', runNode(irstep(...args, `${log}.gz`), { memory: true }));
  report('the same, from a pipe', runNode(irstep(...args), { memory: true, feed: ['cat', log] }));
  for (const path of [log, `${log}.gz`]) rmSync(path);
}

export async function huge(): Promise<void> {
  heading("Peak memory on huge inputs, with Node's default heap");
  await hugeLog();
  const trace = furnaceTrace(40_000, 1000, FUNCTIONS);
  report(
    `\`show\` on a 1 GB Furnace trace of ${FUNCTIONS} functions`,
    runNode(irstep('show', trace, '-f', `f${FUNCTIONS - 1}`), { memory: true }),
  );
  report('`find` in all of its functions', runNode(irstep('find', trace, 'v5000'), { memory: true }));
  await visitAll(trace);
  rmSync(trace);
}
