/** `run --mir`: each crate of a command of rustc's or cargo's is compiled once more, to dump its MIR. */
import { readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from '../../../drive/build.js';
import type { Build } from '../../../drive/logger.js';
import type { Processes } from '../../../drive/processes.js';
import type { Take } from '../../../drive/recording.js';
import { ask, printedBy } from '../../../drive/tools/ask.js';
import { type Context, newDirectory } from '../../../drive/tools/files.js';
import { nameOf, type Tool, toolOf } from '../../../drive/tools/launchers.js';
import { valuesOf } from '../../../drive/tools/options.js';
import { showsCompile } from '../../../drive/tools/signs.js';
import { InputError } from '../../../ir/problems.js';
import { symbolOf } from '../../../ir/source.js';
import { OLD_FIRST_DUMP, OLDEST_RUSTC } from '../files.js';
import { CARGO_VERSION, type Crates, cratesOf } from './cargo.js';
import { type Crate, crateOf, hasUnstable, RUSTC_VERSION, UNSTABLE_OPTIONS, withoutOutputs } from './rustc.js';

const BOOTSTRAP = '--mir sets RUSTC_BOOTSTRAP=1';

/** The part of a name that rustc's own path for the function has too. That names an `impl` by its place, not its type. */
function wordsFor(name: string): string[] {
  const plain = symbolOf(name)
    .replace(/<.*/, '')
    .replace(/\{[^}]*\}?|promoted\[.*/g, '');
  const word = plain.match(/[\p{L}\p{N}_]+/gu)?.at(-1);
  if (word === undefined) return ['all'];
  return /^\p{Lu}/u.test(word) ? [word, '<impl at'] : [word];
}

/** The first dump of every function is kept, as the name of a method is worked out from the others of its `impl`. */
function dumpFilter(names: readonly string[]): string {
  const words = new Set(names.flatMap(wordsFor));
  return words.size === 0 || words.has('all') ? 'all' : [...words, 'built', OLD_FIRST_DUMP].join(' | ');
}

async function dumpCommand(crate: Crate, filter: string, directory: string, context: Context): Promise<Command> {
  const { words, wasIncremental } = withoutOutputs(crate);
  const args = [
    ...words,
    // An incremental compile inlines less, so it stays one, with an empty cache.
    ...(wasIncremental ? [`-Cincremental=${newDirectory(context)}`] : []),
    // This optimizes every function, also those that nothing calls, and spares LLVM its work.
    '--emit=mir',
    '-Cno-prepopulate-passes',
    `--out-dir=${newDirectory(context)}`,
    `-Zdump-mir=${filter}`,
    `-Zdump-mir-dir=${directory}`,
    // A release without this option always prints spans.
    ...((await hasUnstable(crate.rustc, 'mir-include-spans', context)) ? ['-Zmir-include-spans=yes'] : []),
    '-Zdump-mir-exclude-pass-number=no',
  ];
  return crate.rustc(args, { ...UNSTABLE_OPTIONS, RUSTC_ICE: '0' });
}

const optionOf = ({ args }: Crate, option: RegExp): string | undefined => valuesOf(args, option)[0];
const crateName = (crate: Crate): string | undefined => optionOf(crate, /^--crate-name$/);

/**
 * A package's library and program are crates of one name, whose files would overwrite each other. So the later ones
 * are dumped apart, and their files renamed: `shop.main…` to `shop-bin.main…`.
 */
function takesFor(crates: readonly Crate[], filter: string, directory: string, processes: Processes): Take[] {
  const taken = new Set<string | undefined>();
  return crates.map((crate, at) => {
    const name = crateName(crate);
    const kind = optionOf(crate, /^--crate-type$/) ?? 'test';
    const unique = [name, `${name}-${kind}`].find((each) => !taken.has(each)) ?? `${name}-${kind}-${at}`;
    taken.add(name).add(unique);
    return {
      async run(errors, signal) {
        const apart = name === undefined || unique === name ? undefined : newDirectory(processes);
        const command = await dumpCommand(crate, filter, apart ?? directory, processes);
        const failure = await processes.run(command, { role: 'logged', errors, signal });
        if (apart && !signal.aborted && !processes.signal.aborted)
          for (const file of readdirSync(apart))
            renameSync(
              join(apart, file),
              join(directory, file.startsWith(`${name}.`) ? unique + file.slice(name?.length) : file),
            );
        return failure;
      },
    };
  });
}

async function cratesIn(tool: Tool, context: Context): Promise<Crates> {
  const toolchain = tool.args.slice(0, 1).filter((arg) => arg.startsWith('+'));
  const isNotRust = new InputError(`--mir is for Rust's MIR, from rustc or cargo, and not for ${tool.program}`);
  if (!/^(?:rustc|cargo)(?:-[\d.]+)?$/.test(nameOf(tool.program)) && !showsCompile(tool)) throw isNotRust;
  const { stdout, stderr, succeeded } = await ask(tool.with([...toolchain, '--version']), context);
  if (CARGO_VERSION.test(stdout)) return cratesOf(tool, context);
  if (!succeeded && toolchain.length > 0)
    throw new InputError(`${tool.program} ${toolchain[0]}: ${stderr.split('\n', 1)[0]}`);
  if (!RUSTC_VERSION.test(stdout)) throw isNotRust;
  const crate = await crateOf(tool, context);
  if (!crate.canRepeat)
    throw new InputError('--mir compiles a second time, so its source must be a file and not a pipe');
  return { crates: crate.hasSource ? [crate] : [], jobsFollow: false };
}

async function refuseOldRustc({ rustc }: Crate, context: Context): Promise<void> {
  const [, release, minor] = /^rustc (1\.(\d+)\S*)/m.exec(await printedBy(rustc(['--version']), context)) ?? [];
  if (Number(minor) < OLDEST_RUSTC)
    throw new InputError(`rustc ${release} is too old: --mir needs rustc 1.${OLDEST_RUSTC} or later`);
}

/** `names` are the functions whose passes are wanted; with none, all are. */
export async function mirBuild(command: Command, names: readonly string[], context: Context): Promise<Build> {
  const { crates, jobsFollow, whyNone } = await cratesIn(toolOf(command), context);
  if (crates.length > 0) await refuseOldRustc(crates[0], context);
  const [directory, filter] = [newDirectory(context), dumpFilter(names)];
  return {
    real: command,
    jobsFollow,
    cwd: crates[0]?.cwd,
    logger: {
      labels: [...new Set(crates.map(({ label }) => label))],
      filter: 'none',
      directory,
      whyNoDumps: whyNone,
      notes: [
        filter === 'all'
          ? `${BOOTSTRAP} for a second compile; your own is unchanged`
          : `${BOOTSTRAP}, and dumps all passes only for ${names.join(', ')}`,
      ],
      takes: async (_, processes) => takesFor(crates, filter, directory, processes),
    },
  };
}
