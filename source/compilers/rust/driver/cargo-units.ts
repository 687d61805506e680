/**
 * Every run of rustc in a build of cargo's. Cargo runs none for a crate that is up to date, so after the user's command
 * the build is repeated in a scratch directory, where a wrapper records each command and links to what is already built.
 */

import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { valuesOf, without } from '../../../drive/arguments.js';
import type { Tool } from '../../../drive/command.js';
import { LogFile } from '../../../drive/log-file.js';
import type { Runner } from '../../../drive/runner.js';
import { isFile, newDirectory } from '../../../drive/scratch.js';
import { isSameFile } from '../../../drive/user-files.js';
import { statOf } from '../../../input/stat.js';
import { InputError } from '../../../ir/problems.js';
import { crateOf, type Parts, withoutExtraOutputs, wrapped } from './cargo-command.js';
import { RECORD_FAILING, type Recorded, recordBuilt, recordedBy } from './cargo-wrapper.js';
import type { Crate } from './crate.js';

/** Cargo's name for one run of rustc. */
export interface Unit {
  readonly crate: Crate;
  /** The files of the crates that it uses. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** The names that cargo gives to outputs besides: `release/app` for `release/deps/app-1f2e`. */
  readonly links: readonly { readonly output: string; readonly path: string }[];
  /** Whether it is a build script or a procedural macro, which runs during the build. */
  readonly runsInBuild: boolean;
}

export interface Build {
  /** Each comes after those that it uses. If the build fails: only the one that fails, which writes no file of the user's. */
  readonly units: readonly Unit[];
  /** Where cargo keeps their outputs and fingerprints. */
  readonly directory: string;
}

/** `build` differs from `target` only if the user has set `build.build-dir`. */
interface Directories {
  readonly target: string;
  readonly build: string;
}

const firstError = (stderr: string): string => /^error(?:\[\w+\])?: (.*)/m.exec(stderr)?.[1] ?? 'it gives no reason';

async function directoriesOf(tool: Tool, { global, options }: Parts, runner: Runner): Promise<Directories> {
  const passed = ['manifest-path', 'config'].flatMap((name) =>
    valuesOf(options, new RegExp(`^--${name}$`)).map((value) => `--${name}=${value}`),
  );
  const asking = [...global, 'metadata', '--no-deps', '--format-version=1', ...passed];
  const { stdout, stderr } = await runner.capture(tool.with(asking));
  if (!/^\{.*"target_directory".*\}\s*$/.test(stdout))
    throw new InputError(`"cargo metadata" fails: ${firstError(stderr)}`);
  const { target_directory: usual, build_directory: build = usual } = JSON.parse(stdout);
  const target = resolve(tool.cwd ?? '.', valuesOf(options, /^--target-dir$/).at(-1) ?? usual);
  return { target, build: build === usual ? target : build };
}

/** Cargo makes hard links where it can, and otherwise copies. */
const isCopyOf = (path: string, output: string): boolean =>
  isSameFile(path, output) ||
  (statOf(path)?.size === statOf(output)?.size && readFileSync(path).equals(readFileSync(output)));

function linksTo(output: string, { target, build }: Directories): Unit['links'] {
  const beside = (target + dirname(output).slice(build.length)).replace(/\/deps$/, '');
  const plain = (path: string): string =>
    basename(path)
      .replace(/-[\da-f]{16}\b/, '')
      .replaceAll('-', '_');
  return (statOf(beside) ? readdirSync(beside) : [])
    .filter((name) => name.replaceAll('-', '_') === plain(output))
    .map((name) => ({ output, path: join(beside, name) }))
    .filter(({ path }) => path !== output && isFile(path, undefined) && isCopyOf(path, output));
}

function unitOf({ outputs = [], ...command }: Recorded, directories: Directories): Unit {
  // Cargo asks for messages in JSON.
  const args = without(command.args, /^--(?:json|error-format)$/);
  const [name] = valuesOf(args, /^--crate-name$/);
  const files = outputs.filter((path) => isFile(path, undefined));
  return {
    crate: crateOf({ ...command, args }, name),
    inputs: valuesOf(args, /^--extern$/).flatMap((value) => /=(.*)/s.exec(value)?.[1] ?? []),
    outputs: files,
    links: files.flatMap((output) => linksTo(output, directories)),
    runsInBuild: name.startsWith('build_script_') || valuesOf(args, /^--crate-type$/).includes('proc-macro'),
  };
}

/** Finds the units that one uses directly. */
export function dependenciesAmong(units: readonly Unit[]): (unit: Unit) => Unit[] {
  const makers = new Map(units.flatMap((unit) => unit.outputs.map((path) => [path, unit] as const)));
  return ({ inputs }) => inputs.flatMap((path) => makers.get(path) ?? []);
}

/** `roots` and all that they use, each after its own dependencies. */
export function withDependencies(roots: readonly Unit[], dependenciesOf: (unit: Unit) => Unit[]): Unit[] {
  const ordered = new Set<Unit>();
  const visit = (unit: Unit): void => {
    if (ordered.has(unit)) return;
    dependenciesOf(unit).forEach(visit);
    ordered.add(unit);
  };
  roots.forEach(visit);
  return [...ordered];
}

function moved(recorded: Recorded, from: string, to: string): Recorded {
  const move = (text: string): string => text.replaceAll(from, () => to);
  const env = Object.entries(recorded.env ?? {}).map(([name, value]) => [name, value && move(value)]);
  return { ...recorded, args: recorded.args.map(move), env: Object.fromEntries(env) };
}

/** Runs the user's command, and finds out what it compiles. */
export async function recordBuild(tool: Tool, parts: Parts, runner: Runner): Promise<Build> {
  const directories = await directoriesOf(tool, parts, runner);
  const messages = new LogFile();
  const failure = await runner
    .run(tool.real, { role: 'real', errors: messages.descriptor })
    .finally(() => messages.close());
  const scratch = newDirectory(runner);
  const { wrapper, env } = wrapped(tool, failure ? RECORD_FAILING : recordBuilt(scratch, directories.build), runner);
  const options = [
    ...withoutExtraOutputs(without(parts.options, /^--target-dir$/)),
    `--target-dir=${scratch}`,
    ...(directories.build === directories.target ? [] : [`--config=build.build-dir=${JSON.stringify(scratch)}`]),
  ];
  const args = [
    ...parts.global,
    parts.subcommand,
    ...options,
    ...(parts.extra.length > 0 ? ['--'] : []),
    ...parts.extra,
  ];
  const { succeeded, stderr } = await runner.capture(tool.with(args, env));
  // Cargo's own order changes from one build to the next.
  const keyOf = ({ crate, outputs }: Unit): string => `${crate.label} ${outputs[0]}`;
  const units = recordedBy(wrapper)
    .map((each) => unitOf(failure ? each : moved(each, scratch, directories.build), directories))
    .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  if (failure && units.length > 0) return { units: [{ ...units[0], runsInBuild: false }], directory: scratch };
  if (failure)
    throw new InputError(
      `${tool.program} ${failure}, but ${succeeded ? 'a build in a new directory does not fail' : `not in rustc: ${firstError(stderr)}`}`,
    );
  if (!succeeded) throw new InputError(`the build cannot be repeated in a scratch directory: ${firstError(stderr)}`);
  const lost = units.find(({ outputs }) => outputs.length === 0);
  if (lost) throw new InputError(`cannot find what cargo built for ${lost.crate.label} in ${directories.build}`);
  return { units: withDependencies(units, dependenciesAmong(units)), directory: directories.build };
}
