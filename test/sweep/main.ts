// npm run sweep [-- WORD...]: every compile of compiles.ts, or those whose command has all the words.
// With no words, it then runs the tests that have a breadth, at their widest, and the sweep's own.
import { fork, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { describeCompile, sweptCompiles } from './compiles.js';
import { judge, type Verdict } from './judge.js';

/** One mistake often gives a fault for each line that it touches. */
const MOST_SHOWN = 4;
const words = process.argv.slice(2);
const compiles = sweptCompiles().filter((compile) =>
  words.every((word) => new RegExp(word).test(describeCompile(compile))),
);

/** Hands the compiles out to one process for each core, and prints the faults as they come. */
async function sweep() {
  const announced = new Map<string, string[]>();
  let [next, failed] = [0, 0];
  const work = async () => {
    const worker = fork(new URL(import.meta.url), words);
    while (next < compiles.length) {
      const at = next++;
      worker.send(at);
      const verdict = await new Promise<Verdict>((done) => worker.once('message', done));
      failed += Number(verdict.faults.length > 0);
      if (verdict.faults.length > 0)
        console.log([describeCompile(compiles[at]), ...verdict.faults.slice(0, MOST_SHOWN)].join('\n  '));
      for (const doubt of new Set(verdict.announced))
        announced.set(doubt, [...(announced.get(doubt) ?? []), describeCompile(compiles[at])]);
    }
    worker.disconnect();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  console.log('\nChanges that `run` could not attribute to one pass, and said so, by number of compiles:');
  for (const [doubt, where] of [...announced].sort(([, a], [, b]) => b.length - a.length))
    console.log(`  ${where.length}\t${doubt}\n\tas in ${where[0]}`);
  console.log(`${compiles.length - failed} passed, ${failed} failed`);
  process.exitCode = Number(failed > 0 || compiles.length === 0);
}

function runWideTests() {
  const files = readdirSync('test', { recursive: true })
    .map((name) => `test/${name}`)
    .filter(
      (path) => /\.test\.tsx?$/.test(path) && /\/support\/(?:breadth|completion)\.js/.test(readFileSync(path, 'utf8')),
    );
  const env = { ...process.env, IRSTEP_WIDE: '1' };
  const succeeds = (program: string, ...args: string[]) =>
    spawnSync(program, args, { stdio: 'inherit', env }).status === 0;
  if (!(succeeds('npm', 'run', 'build') && succeeds('npx', 'vitest', 'run', ...files, 'test/sweep/')))
    process.exitCode = 1;
}

if (process.send) {
  process.on('message', async (at: number) => {
    process.send?.(await judge(compiles[at]).catch((error) => ({ faults: [String(error)], announced: [] })));
  });
} else {
  await sweep();
  if (words.length === 0) runWideTests();
}
