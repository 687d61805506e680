import { changeValues } from '../../../drive/arguments.js';
import type { Command } from '../../../drive/command.js';

/** One run of LLVM inside a program such as clang, opt, llc, lld, rustc or flang, and how to pass options to it. */
export interface LlvmTool {
  /** The source file, crate or output, for messages. */
  readonly label: string;
  /** The options that the user has given to LLVM itself, such as `-print-after-all`. */
  readonly given: readonly string[];
  /** Whether it may start in the middle of the pipeline, as llc may. */
  readonly startsAnywhere?: boolean;
  /**
   * The command that runs it with further options for LLVM. It logs to standard error, in one thread. Options that ask
   * for remarks are translated into the tool's own, and also make it track source locations. With `assemblyIn`, it
   * writes assembly with comments to `.s` files in that directory.
   */
  command(options: readonly string[], assemblyIn?: string): LlvmCommand;
  /** Which run may be given `assemblyIn`: the one that logs, or, if that would change the log, another. By default, none. */
  readonly assemblyRun?: 'logged' | 'separate';
  /** What its LLVM prints for `-help-hidden`; empty if that fails. */
  help(): Promise<string>;
  /** A quick command that writes the IR before any pass to `path`, with each function's source file where it can. */
  listing?(path: string): Command;
}

/** A command, and where its remarks go if not to standard error. */
export interface LlvmCommand extends Command {
  readonly remarksOnOutput?: boolean;
  /** The directory in which it leaves them as YAML records. */
  readonly records?: string;
}

export const mllvm = (options: readonly string[]): string[] => options.flatMap((option) => ['-mllvm', option]);

/** The options of LLVM's own that name an output. */
export const LLVM_OUTPUTS = /^--?(?:ir-dump-directory|info-output-file|print-on-crash-path)$/;

/** Removes those options from what is passed on with `-mllvm`. They would also take the dumps away from standard error. */
export const withoutLlvmOutputs = (args: readonly string[]): string[] =>
  changeValues(args, /^--?mllvm$/, (option) =>
    option.includes('=') && LLVM_OUTPUTS.test(option.split('=')[0]) ? undefined : option,
  );

/** How opt and llc describe themselves at the top of their help. */
export const OVERVIEWS = { opt: /^OVERVIEW: llvm \.bc -> \.bc/m, llc: /^OVERVIEW: llvm system compiler/m };

/** Looking up the symbols for a crash's backtrace takes far longer than most compiles. */
export const NO_SYMBOLS = { LLVM_DISABLE_SYMBOLIZATION: '1' };
