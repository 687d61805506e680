import { devNull } from 'node:os';
import { mirBuild } from '../compilers/rust/driver/mir.js';
import { isSourceName } from '../drive/arguments.js';
import { type Command, commandFrom, toolOf } from '../drive/command.js';
import { Compilation } from '../drive/compilation.js';
import { commandFor } from '../drive/database.js';
import { resolveBuild, resolveInScratch } from '../drive/identify.js';
import { Runner } from '../drive/runner.js';
import { type Saved, SavedDirectory, SavedLog } from '../drive/save.js';
import { isSameFile } from '../drive/user-files.js';
import { statOf } from '../input/stat.js';
import { InputError } from '../ir/problems.js';
import { QUIET_MILLISECONDS } from './context.js';
import type { Invocation } from './entry.js';
import { list } from './list.js';
import { showsStepper, stepping } from './open.js';
import type { Options } from './options.js';
import { stepWhileCompiling } from './run-live.js';
import { compileToTrace } from './run-whole.js';
import { sourcesOfCompile } from './source-files.js';

/** The compile that `run` or `bisect` is given, or finds for a source file. */
export function commandOf({ command, operands, options, output }: Invocation): Command & { isEntry?: boolean } {
  const [first, second] = operands;
  if (second === undefined && /\s-/.test(first) && !statOf(first))
    throw new InputError('the command is in quotes; give it as separate words after --');
  if (second === undefined && (isSourceName(first) || options.buildPath !== undefined)) {
    const { note, ...found } = commandFor(first, options.buildPath);
    if (note) output.note(note);
    return { ...found, isEntry: true };
  }
  const given = commandFrom(operands);
  if (isSourceName(given.program))
    throw new InputError(`unexpected argument ${second}; ${command} takes one SOURCE, or a compiler`);
  if (options.buildPath !== undefined) throw new InputError('-p goes with a SOURCE, not with a compiler');
  return given;
}

const savedAt = (path: string, command: Command, { logger, runner }: Compilation): Saved =>
  logger.directory === undefined || isSameFile(path, devNull)
    ? new SavedLog(path, command, runner.scratch)
    : new SavedDirectory(path, command, logger.directory);

/** What `--save` keeps has every function, whichever is opened. */
const dumpedNames = ({ only, function: name, save }: Options): readonly string[] =>
  only ?? (name === undefined || save !== undefined ? [] : [name]);

export async function run(invocation: Invocation): Promise<number> {
  const { options, output } = invocation;
  const command = commandOf(invocation);
  if (options.mir && command.isEntry)
    throw new InputError('--mir goes with a command of rustc or cargo, not with a SOURCE');
  const runner = new Runner();
  try {
    const isLive = showsStepper(invocation) && !options.strict;
    // The compiler's standard output stays off the results, and off the stepper's screen.
    const slow = setTimeout(
      () => output.progress(`asking ${toolOf(command).program} what it compiles`),
      QUIET_MILLISECONDS,
    );
    const usual = command.isEntry ? resolveInScratch : resolveBuild;
    const resolve = options.mir ? () => mirBuild(command, dumpedNames(options), runner) : usual;
    const compilation = await Compilation.of(command, runner, isLive ? undefined : 2, resolve).finally(() =>
      clearTimeout(slow),
    );
    output.flush();
    const sources = sourcesOfCompile(compilation.cwd ?? toolOf(command).cwd, options);
    const saved = options.save === undefined ? undefined : savedAt(options.save, command, compilation);
    for (const note of compilation.logger.notes ?? []) output.note(note);
    const parts = { compilation, runner, saved, sources };
    if (isLive && compilation.isRepeatable && (await stepWhileCompiling(invocation, parts))) return 0;
    return await stepping(() => compileToTrace(invocation, parts), list)(invocation);
  } finally {
    runner.close();
  }
}
