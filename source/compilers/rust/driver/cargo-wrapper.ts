/** A `RUSTC_WRAPPER` that records how cargo runs rustc for one marked target, and compiles only the others. */

import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { isExecutable, newFile } from '../../../drive/scratch.js';
import { InputError } from '../../../ir/problems.js';

/** An argument for rustc. */
export const MARK = '--cfg=irstep_capture';
const RECORD = '.record';

/** `next` is the user's own wrapper, such as sccache. The descriptors of cargo's job server are passed on. */
const script = (next: string | undefined): string => `#!${process.execPath}
const words = process.argv.slice(2);
const { readFileSync, writeFileSync } = require('node:fs');
const expanded = words.flatMap((word) => word.startsWith('@') ? readFileSync(word.slice(1), 'utf8').split('\\n').filter(Boolean) : word);
if (expanded.includes(${JSON.stringify(MARK)})) {
  writeFileSync(__filename + process.pid + ${JSON.stringify(RECORD)}, JSON.stringify({ words: expanded, env: process.env, cwd: process.cwd() }));
  process.exit(1);
}
const stdio = [0, 1, 2];
for (const descriptor of /--jobserver-auth=(\\d+),(\\d+)/.exec(process.env.CARGO_MAKEFLAGS)?.slice(1) ?? []) stdio[descriptor] = Number(descriptor);
const [program, ...args] = [...${JSON.stringify(next ? [next] : [])}, ...words];
process.exit(require('node:child_process').spawnSync(program, args, { stdio: Array.from(stdio, (each) => each ?? 'ignore') }).status ?? 1);
`;

/** Returns the path of a new wrapper. */
export function writeWrapper(next: string | undefined, runner: Runner): string {
  const path = newFile(runner, 'wrapper.cjs', script(next), 0o700);
  if (isExecutable(path)) return path;
  throw new InputError(
    `cargo has to run a script in ${dirname(runner.scratch)}, which is mounted noexec; set TMPDIR to another directory`,
  );
}

/** The commands that a wrapper has recorded, without the mark: one for each `--target`. */
export function recordedBy(wrapper: string): Command[] {
  const directory = dirname(wrapper);
  const unset = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
  return readdirSync(directory)
    .filter((name) => name.endsWith(RECORD))
    .map((name) => {
      const record: { words: string[]; env: Command['env']; cwd: string } = JSON.parse(
        readFileSync(join(directory, name), 'utf8'),
      );
      const [program, ...args] = record.words.filter((word) => word !== MARK);
      return { program, args, env: { ...unset, ...record.env, CARGO_MAKEFLAGS: undefined }, cwd: record.cwd };
    });
}
