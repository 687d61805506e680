/** GNU Libtool, which stands between an Automake build and its compiler. */

import { resolve } from 'node:path';
import { valuesOf } from '../../arguments.js';
import type { Command } from '../../command.js';
import type { Runner } from '../../runner.js';
import type { ShellLine } from './shell-line.js';

export function libtoolMode(words: readonly string[]): string | undefined {
  return words.slice(0, 2).some((word) => /libtool$/.test(word)) ? valuesOf(words, /^--mode$/)[0] : undefined;
}

/**
 * The compiles behind `libtool --mode=compile`: one for the shared library and one for the static. `wrapper` is the
 * `.lo` file, which stands for both objects in the makefile.
 */
export async function behindLibtool(
  command: Command,
  runner: Runner,
): Promise<{ lines: ShellLine[]; wrapper?: string }> {
  const { cwd = '.', env } = command;
  const loud = command.args.filter((arg) => !/^--(?:silent|quiet)$/.test(arg));
  const mode = loud.findIndex((arg) => arg.startsWith('--mode'));
  const { stdout } = await runner.capture({ ...command, args: loud.toSpliced(mode, 0, '--dry-run') });
  const [named] = valuesOf(loud, /^-o$/);
  return {
    lines: [...stdout.matchAll(/^\S*libtool: compile: +(.*)/gm)].map(([, text]) => ({ text, cwd, env })),
    wrapper: named && resolve(cwd, named),
  };
}
