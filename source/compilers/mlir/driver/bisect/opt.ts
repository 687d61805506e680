import type { Command, Tool } from '../../../../drive/command.js';
import type { CompilerRun } from '../../../../drive/job.js';

/** A command of an `*-opt` tool that can be repeated. */
export interface OptCommand {
  readonly tool: Tool;
  /** The module's file, as the user gave it, and its whole path. */
  readonly input: string;
  readonly path: string;
  /** The value of `-o`. */
  readonly result: string | undefined;
  /** The arguments of a trial, but for the limit. */
  readonly words: readonly string[];
  /** The command with further flags, writing only to the scratch directory. */
  inScratch(flags: readonly string[]): Command;
  /** The run of that, for flags that make it log. */
  logging(flags: readonly string[]): CompilerRun;
}

/** With threads, the passes would not run in one order. */
export const ONE_THREAD = '--mlir-disable-threading';

/** Lets the first `count` executions of a pass run, adaptors included, and the first `patterns` attempts of a pattern. */
export function counterOption(count: number, patterns?: number): string {
  const ofPatterns = patterns === undefined ? '' : `,apply-pattern-skip=0,apply-pattern-count=${patterns}`;
  return `--mlir-debug-counter=pass-execution-skip=0,pass-execution-count=${count}${ofPatterns}`;
}
