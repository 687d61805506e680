/** The parts of a command of cargo's, and the commands of rustc's that it leads to. */

import { without } from '../../../drive/arguments.js';
import type { Command, Tool } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { writeWrapper } from './cargo-wrapper.js';
import type { Crate } from './crate.js';

const GLOBAL_VALUE = /^(?:--config|--color|-Z|-C)$/;
/** `cargo rustc` lacks these options of `cargo build`, or would write a report for them. */
const REPORTS = /^--(?:timings|future-incompat-report)(?:=|$)/;

export const BUILDS: readonly string[] = ['build', 'b', 'rustc'];

export interface Parts {
  /** The toolchain and the options before the subcommand. */
  readonly global: readonly string[];
  /** Empty if there is none. */
  readonly subcommand: string;
  readonly options: readonly string[];
  /** What follows `--`, for rustc or a test. */
  readonly extra: readonly string[];
}

export function partsOf(args: readonly string[]): Parts {
  const at = args.findIndex((arg, index) => !/^[-+]/.test(arg) && !GLOBAL_VALUE.test(args[index - 1] ?? ''));
  const end = args.includes('--', at) ? args.indexOf('--', at) : args.length;
  const options = args.slice(at + 1, end).flatMap((arg) => (/^-p[^=]/.test(arg) ? ['-p', arg.slice(2)] : arg));
  return { global: args.slice(0, at), subcommand: args[at] ?? '', options, extra: args.slice(end + 1) };
}

export const withoutExtraOutputs = (options: readonly string[]): string[] =>
  without(options, /^--artifact-dir$/).filter((arg) => !REPORTS.test(arg));

/** A new wrapper, and the environment in which cargo runs it. */
export function wrapped(tool: Tool, body: string, runner: Runner): { wrapper: string; env: Command['env'] } {
  const wrapper = writeWrapper({ ...process.env, ...tool.env }.RUSTC_WRAPPER, body, runner);
  // Build scripts see the environment, so ccache is left as the user has it.
  const { CCACHE_DISABLE } = { ...process.env, ...tool.env };
  // Cargo would keep what the wrapper answers in `target`.
  const env = { RUSTC_WRAPPER: wrapper, CCACHE_DISABLE, CARGO_CACHE_RUSTC_INFO: '0' };
  return { wrapper, env };
}

export function crateOf(recorded: Command, label: string): Crate {
  // Under a `RUSTC_WORKSPACE_WRAPPER`, rustc itself is the first argument.
  const first = Math.max(0, recorded.args.indexOf('--crate-name'));
  const rustc: Tool['with'] = (args, env) => ({
    ...recorded,
    args: [...recorded.args.slice(0, first), ...args],
    env: { ...recorded.env, ...env },
  });
  return { rustc, args: recorded.args.slice(first), cwd: recorded.cwd, label };
}
