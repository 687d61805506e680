/** A `RUSTC_WRAPPER` that records how cargo runs rustc. */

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
const script = (next: string | undefined, body: string): string => `#!${process.execPath}
const words = process.argv.slice(2);
const { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } = require('node:fs');
const expanded = words.flatMap((word) => word.startsWith('@') ? readFileSync(word.slice(1), 'utf8').split('\\n').filter(Boolean) : word);
function record(outputs) {
  writeFileSync(__filename + process.pid + '-' + Date.now() + ${JSON.stringify(RECORD)}, JSON.stringify({ words: expanded, env: process.env, cwd: process.cwd(), outputs }));
}
function compile() {
  const stdio = [0, 1, 2];
  for (const descriptor of /--jobserver-auth=(\\d+),(\\d+)/.exec(process.env.CARGO_MAKEFLAGS)?.slice(1) ?? []) stdio[descriptor] = Number(descriptor);
  const [program, ...args] = [...${JSON.stringify(next ? [next] : [])}, ...words];
  return require('node:child_process').spawnSync(program, args, { stdio: Array.from(stdio, (each) => each ?? 'ignore') }).status ?? 1;
}
// The probes of cargo and of build scripts lack this setting.
const isCrate = expanded.some((word) => word.startsWith('metadata='));
${body}
`;

/** Records the marked target, and compiles only the others. */
export const RECORD_MARKED = `if (!expanded.includes(${JSON.stringify(MARK)})) process.exit(compile());
record();
process.exit(1);`;

/** Compiles, and records the crates that fail. */
export const RECORD_FAILING = `const status = compile();
if (status !== 0 && isCrate) record();
process.exit(status);`;

/** For a build into `scratch` of what `built` already holds. Records every crate, and links to its outputs there. */
export const recordBuilt = (scratch: string, built: string): string => `if (!isCrate) process.exit(compile());
const after = (option) => expanded[expanded.indexOf(option) + 1];
const hash = expanded.find((word) => word.startsWith('extra-filename='))?.slice('extra-filename='.length) ?? '';
const stems = ['', 'lib'].map((prefix) => prefix + after('--crate-name') + hash);
const directory = ${JSON.stringify(built)} + after('--out-dir').slice(${scratch.length});
const names = (existsSync(directory) ? readdirSync(directory) : []).filter((name) => stems.includes(name.split('.')[0]));
for (const name of names) symlinkSync(directory + '/' + name, after('--out-dir') + '/' + name);
record(names.map((name) => directory + '/' + name));
process.exit(names.length > 0 ? 0 : compile());`;

/** Returns the path of a new wrapper. `body` is one of those above. */
export function writeWrapper(next: string | undefined, body: string, runner: Runner): string {
  const path = newFile(runner, 'wrapper.cjs', script(next, body), 0o700);
  if (isExecutable(path)) return path;
  throw new InputError(
    `cargo has to run a script in ${dirname(runner.scratch)}, which is mounted noexec; set TMPDIR to another directory`,
  );
}

export interface Recorded extends Command {
  /** The files that `recordBuilt` found for it. */
  readonly outputs?: readonly string[];
}

/** The commands that a wrapper has recorded, without the mark. A marked target has one for each `--target`. */
export function recordedBy(wrapper: string): Recorded[] {
  const directory = dirname(wrapper);
  const unset = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
  return readdirSync(directory)
    .filter((name) => name.endsWith(RECORD))
    .map((name) => {
      const record: { words: string[]; env: Command['env']; cwd: string; outputs?: string[] } = JSON.parse(
        readFileSync(join(directory, name), 'utf8'),
      );
      const [program, ...args] = record.words.filter((word) => word !== MARK);
      const env = { ...unset, ...record.env, CARGO_MAKEFLAGS: undefined };
      return { program, args, env, cwd: record.cwd, ...(record.outputs && { outputs: record.outputs }) };
    });
}
