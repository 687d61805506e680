/**
 * A trial of a build compiles into cargo's own directory, each crate after those that it uses. Cargo then finds all up to
 * date, so a test may run it. A script in front of rustc skips a crate whose command and inputs are as they last were.
 */

import { dirname, join } from 'node:path';
import type { Runner } from '../../../drive/runner.js';
import { newFile } from '../../../drive/scratch.js';
import type { Unit } from './cargo-units.js';
import { type TrialCompile, trialCompile } from './trial-compile.js';

const script = ({ inputs, outputs, links }: Unit): string => `
const { copyFileSync, existsSync, linkSync, readFileSync, rmSync, statSync, writeFileSync } = require('node:fs');
const [last, program, ...args] = process.argv.slice(2);
function stampOf(path) {
  const { ino, size, mtimeNs } = statSync(path, { bigint: true, throwIfNoEntry: false }) ?? {};
  return [ino, size, mtimeNs].join();
}
const state = () => JSON.stringify([args, ${JSON.stringify([...inputs, ...outputs, ...links.map(({ path }) => path)])}.map(stampOf)]);
if (existsSync(last) && readFileSync(last, 'utf8') === state()) process.exit(0);
rmSync(last, { force: true });
const { status, signal, error } = require('node:child_process').spawnSync(program, args, { stdio: 'inherit' });
if (error) console.error(error.message);
if (signal) process.kill(process.pid, signal);
if (status !== 0) process.exit(status ?? 1);
for (const { output, path } of ${JSON.stringify(links)}) {
  rmSync(path, { force: true });
  try {
    linkSync(output, path);
  } catch {
    copyFileSync(output, path);
  }
}
writeFileSync(last, state());
`;

export async function unitCompile(unit: Unit, runner: Runner): Promise<TrialCompile> {
  const compile = await trialCompile(unit.crate, runner);
  // A unit that fails to build has no outputs by which to tell that it is up to date.
  if (unit.outputs.length === 0) return compile;
  const path = newFile(runner, 'trial.cjs', script(unit));
  return {
    ...compile,
    with(options, env) {
      const { program, args, ...rest } = compile.with(options, env);
      return { ...rest, program: process.execPath, args: [path, join(dirname(path), 'last'), program, ...args] };
    },
  };
}
