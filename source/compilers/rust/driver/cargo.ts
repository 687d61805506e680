/**
 * `cargo build` and `cargo rustc`. Cargo runs no rustc for a target that is up to date, but an added argument makes it
 * out of date. So each target is built once with a mark, and a wrapper records its rustc command instead of running it.
 */

import { resolve } from 'node:path';
import { valuesOf } from '../../../drive/arguments.js';
import type { Command, Tool } from '../../../drive/command.js';
import type { Driver } from '../../../drive/driver.js';
import type { Runner } from '../../../drive/runner.js';
import { removeFingerprint } from '../../../drive/user-files.js';
import { InputError } from '../../../ir/problems.js';
import { LlvmJob, llvmPlan } from '../../llvm/driver/job.js';
import { cargoBisectPlan } from './cargo-bisect.js';
import { BUILDS, crateOf, type Parts, partsOf, withoutExtraOutputs, wrapped } from './cargo-command.js';
import { type Metadata, selectTargets, withoutSelection } from './cargo-targets.js';
import { MARK, RECORD_MARKED, recordedBy } from './cargo-wrapper.js';
import { type Crate, crateJobs, LEFT_TO_CALLERS } from './crate.js';

export const CARGO_VERSION = /^cargo \d/;

async function metadataOf(tool: Tool, { global, options }: Parts, runner: Runner): Promise<Metadata | undefined> {
  const manifest = valuesOf(options, /^--manifest-path$/).map((path) => `--manifest-path=${path}`);
  const answerTo = async <Answer>(...args: string[]): Promise<Partial<Answer> | undefined> => {
    const { stdout } = await runner.capture(tool.with([...global, ...args, ...manifest]));
    try {
      return JSON.parse(stdout);
    } catch {
      return undefined;
    }
  };
  const { packages, workspace_default_members: members } =
    (await answerTo<Metadata>('metadata', '--no-deps', '--format-version=1')) ?? {};
  if (!Array.isArray(packages)) return undefined;
  if (members) return { packages, workspace_default_members: members };
  // An older release does not say what it builds by default: the package of the nearest manifest, if that has one.
  const nearest = await answerTo<{ root: string }>('locate-project');
  const own = packages.find(({ manifest_path }) => manifest_path === nearest?.root);
  return { packages, workspace_default_members: own && [own.id] };
}

/** Cargo makes a directory under `.fingerprint` for each set of arguments that it tries. The marked ones build nothing. */
function removeFingerprints(recorded: readonly Command[]): void {
  for (const { args, cwd = '.' } of recorded) {
    const [hash] = valuesOf(args, /^-C$/).flatMap((setting) => /^extra-filename=(.+)/.exec(setting)?.[1] ?? []);
    const [directory] = valuesOf(args, /^--out-dir$/);
    if (hash && directory) removeFingerprint(resolve(cwd, directory, '../.fingerprint'), hash);
  }
}

/** Records the rustc commands of a target, or returns cargo's error. This builds its dependencies, as the real command would. */
async function capture(
  tool: Tool,
  parts: Parts,
  target: readonly string[],
  runner: Runner,
): Promise<Command[] | string> {
  const { wrapper, env } = wrapped(tool, RECORD_MARKED, runner);
  const options = withoutExtraOutputs(withoutSelection(parts.options));
  const args = [...parts.global, 'rustc', ...options, ...target, '--', ...parts.extra, MARK];
  runner.onClose(() => removeFingerprints(recordedBy(wrapper)));
  const { stderr } = await runner.capture(tool.with(args, env));
  const recorded = recordedBy(wrapper);
  removeFingerprints(recorded);
  return recorded.length > 0 ? recorded : (/^error: (.*)/m.exec(stderr)?.[1] ?? 'it ran no rustc');
}

export interface Crates {
  readonly crates: readonly Crate[];
  /** Whether they can be compiled again only after the command itself. */
  readonly jobsFollow: boolean;
  /** Why there are none. */
  readonly whyNone?: string;
}

/** The crates that a command selects. */
export async function cratesOf(tool: Tool, runner: Runner): Promise<Crates> {
  const parts = partsOf(tool.args);
  if (!BUILDS.includes(parts.subcommand))
    throw new InputError(`run knows cargo build and cargo rustc, but not cargo ${parts.subcommand || 'by itself'}`);
  const metadata = await metadataOf(tool, parts, runner);
  const crates: Crate[] = [];
  let jobsFollow = false;
  let whyNone = metadata ? 'it selects no library or program' : '"cargo metadata" fails, so its targets are not known';
  // One at a time, as cargo locks the target directory.
  for (const { name, options } of metadata ? selectTargets(parts.options, metadata) : []) {
    const commands = await capture(tool, parts, options, runner);
    if (typeof commands === 'string') {
      whyNone = `"cargo rustc", which tells how ${name} is compiled, fails: ${commands}`;
      continue;
    }
    for (const recorded of commands) {
      crates.push(crateOf(recorded, name));
      // The real build may write a dependency or a build script's output again.
      jobsFollow ||= recorded.args.includes('--extern') || recorded.env?.OUT_DIR !== undefined;
    }
  }
  return { crates, jobsFollow, whyNone: crates.length === 0 ? whyNone : undefined };
}

export const cargo: Driver = {
  title: 'cargo',
  fileName: /^cargo(?:-[\d.]+)?$/,
  identity: CARGO_VERSION,
  canBisect: true,
  async plan(tool, runner, { forBisect }) {
    if (forBisect) return cargoBisectPlan(tool, runner);
    const { crates, jobsFollow, whyNone } = await cratesOf(tool, runner);
    const jobs: LlvmJob[] = [];
    for (const crate of crates) for (const each of await crateJobs(crate, runner)) jobs.push(new LlvmJob(each, runner));
    return llvmPlan(tool.real, jobs, { jobsFollow, whyNoDumps: whyNone ?? LEFT_TO_CALLERS });
  },
};
