/** `run --mir`: each crate of a command of rustc's or cargo's is compiled once more, to dump its MIR. */

import { readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { valuesOf } from '../../../drive/arguments.js';
import { type Command, nameOf, type Tool } from '../../../drive/command.js';
import type { Driver } from '../../../drive/driver.js';
import type { Job } from '../../../drive/job.js';
import { looksLikeCompile } from '../../../drive/looks-like-compile.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory } from '../../../drive/scratch.js';
import { InputError } from '../../../ir/problems.js';
import { OLDEST_RUSTC } from '../files.js';
import { CARGO_VERSION, type Crates, cratesOf } from './cargo.js';
import { type Crate, crateOf, RUSTC_VERSION, UNSTABLE_OPTIONS, withoutOutputs } from './crate.js';
import { dumpFilter, dumpOptions, stoppedEarly } from './mir-dumps.js';

const BOOTSTRAP = '--mir sets RUSTC_BOOTSTRAP=1';

async function dumpCommand(crate: Crate, filter: string, directory: string, runner: Runner): Promise<Command> {
  const { words, wasIncremental } = withoutOutputs(crate);
  const args = [
    ...words,
    // An incremental compile inlines less, so it stays one, with an empty cache.
    ...(wasIncremental ? [`-Cincremental=${newDirectory(runner)}`] : []),
    // This optimizes every function, also those that nothing calls, and spares LLVM its work.
    '--emit=mir',
    '-Cno-prepopulate-passes',
    `--out-dir=${newDirectory(runner)}`,
    ...(await dumpOptions(crate, filter, directory, runner)),
  ];
  return crate.rustc(args, { ...UNSTABLE_OPTIONS, RUSTC_ICE: '0' });
}

const optionOf = ({ args }: Crate, option: RegExp): string | undefined => valuesOf(args, option)[0];
const crateName = (crate: Crate): string | undefined => optionOf(crate, /^--crate-name$/);

/**
 * A package's library and program are crates of one name, whose files would overwrite each other. So the later ones
 * are dumped apart, and their files renamed: `shop.main…` to `shop-bin.main…`.
 */
function jobsFor(crates: readonly Crate[], filter: string, directory: string, runner: Runner): Job[] {
  const taken = new Set<string | undefined>();
  return crates.map((crate, at) => {
    const name = crateName(crate);
    const kind = optionOf(crate, /^--crate-type$/) ?? 'test';
    const unique = [name, `${name}-${kind}`].find((each) => !taken.has(each)) ?? `${name}-${kind}-${at}`;
    taken.add(name).add(unique);
    return {
      label: crate.label,
      async log(sink) {
        const apart = name === undefined || unique === name ? undefined : newDirectory(runner);
        const command = await dumpCommand(crate, filter, apart ?? directory, runner);
        const failure = await runner.run(command, { role: 'scratch', ...sink });
        if (apart && !sink.signal.aborted && !runner.signal.aborted)
          for (const file of readdirSync(apart))
            renameSync(
              join(apart, file),
              join(directory, file.startsWith(`${name}.`) ? unique + file.slice(name?.length) : file),
            );
        return { failure };
      },
    };
  });
}

async function cratesIn(tool: Tool, runner: Runner): Promise<Crates> {
  const toolchain = tool.args.slice(0, 1).filter((arg) => arg.startsWith('+'));
  const isNotRust = new InputError(`--mir is for Rust's MIR, from rustc or cargo, and not for ${tool.program}`);
  if (!/^(?:rustc|cargo)(?:-[\d.]+)?$/.test(nameOf(tool.program)) && !looksLikeCompile(tool)) throw isNotRust;
  const { stdout, stderr, succeeded } = await runner.capture(tool.with([...toolchain, '--version']));
  if (CARGO_VERSION.test(stdout)) return cratesOf(tool, runner);
  if (!succeeded && toolchain.length > 0)
    throw new InputError(`${tool.program} ${toolchain[0]}: ${stderr.split('\n', 1)[0]}`);
  if (!RUSTC_VERSION.test(stdout)) throw isNotRust;
  const crate = await crateOf(tool, runner);
  if (!crate.canRepeat)
    throw new InputError('--mir compiles a second time, so its source must be a file and not a pipe');
  return { crates: crate.hasSource ? [crate] : [], jobsFollow: false };
}

async function refuseOldRustc({ rustc }: Crate, runner: Runner): Promise<void> {
  const [, release, minor] = /^rustc (1\.(\d+)\S*)/m.exec(await runner.outputOf(rustc(['--version']))) ?? [];
  if (Number(minor) < OLDEST_RUSTC)
    throw new InputError(`rustc ${release} is too old: --mir needs rustc 1.${OLDEST_RUSTC} or later`);
}

export const mir: Driver = {
  title: "Rust's MIR",
  option: 'mir',
  example: '--mir -- cargo build --release',
  async plan(tool, runner, { fromDatabase, functions = [] }) {
    if (fromDatabase) throw new InputError('--mir goes with a command of rustc or cargo, not with a SOURCE');
    const { crates, jobsFollow, whyNone } = await cratesIn(tool, runner);
    if (crates.length > 0) await refuseOldRustc(crates[0], runner);
    const [path, filter] = [newDirectory(runner), dumpFilter(functions)];
    const note =
      filter === 'all'
        ? `${BOOTSTRAP} for a second compile; your own is unchanged`
        : `${BOOTSTRAP}, and dumps all passes only for ${functions.join(', ')}`;
    return {
      real: tool.real,
      jobs: jobsFor(crates, filter, path, runner),
      filter: 'none',
      directory: { path, stoppedEarly },
      jobsFollow,
      cwd: crates[0]?.cwd,
      whyNoDumps: whyNone,
      notes: [note],
    };
  },
};
