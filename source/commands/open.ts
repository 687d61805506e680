/** Opens the input of a command, and runs the command on it or starts the stepper. */

import { type Stats, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, type Problem } from '../ir/problems.js';
import type { Feed, Origin } from '../trace/feed.js';
import { SourceFiles } from '../trace/source-files.js';
import { type OpenOptions, Trace } from '../trace/trace.js';
import { type Command, Context } from './context.js';
import type { CommandEntry, Invocation, StepperRequest } from './entry.js';
import { longFlag, type OptionName, type Options } from './options.js';

type Run = CommandEntry['run'];

function rootOf({ sourceRoot }: Options): string | undefined {
  if (sourceRoot !== undefined && !statSync(sourceRoot, { throwIfNoEntry: false }))
    throw new InputError(`--source-root ${sourceRoot}: no such file or directory`);
  return sourceRoot;
}

/** The status of a file or directory; undefined for a pipe, a device or a missing path. */
function storedStats(path: string): Stats | undefined {
  const stats = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() || stats?.isDirectory() ? stats : undefined;
}

/** The source files of the log at `path`. A log is often saved where the compiler ran, and plain files beside their source. */
export function sourcesOfLog(path: string, options: Options): SourceFiles {
  const stats = storedStats(path);
  const directories = stats ? [dirname(path), ...(stats.isDirectory() ? [path] : [])] : [];
  return new SourceFiles({ root: rootOf(options), directories, compiledAt: stats?.mtimeMs ?? Date.now() });
}

/** The source files of a compile that begins now, in `directory`. */
export const sourcesOfCompile = (directory: string | undefined, options: Options): SourceFiles =>
  new SourceFiles({ root: rootOf(options), directories: [directory ?? '.'], compiledAt: Date.now() });

/** The stepper adds the function and position itself, and a second run should not overwrite the saved log. */
const OMITTED_OPTIONS: readonly string[] = ['function', 'at', 'follow', 'save', 'color'] satisfies OptionName[];

/** `/dev/stdin` and similar paths may be a file now, but would be something else for the next command. */
const canReopen = (path: string): boolean =>
  !/^\/(dev\/(stdin|fd\/)|proc\/)/.test(resolve(path)) && storedStats(path) !== undefined;

function commandWords({ command, options }: Invocation): string[] {
  const flags = Object.entries(options).flatMap(([name, value]) => {
    if (OMITTED_OPTIONS.includes(name) || !value) return [];
    if (name === 'profile' && storedStats(String(value))) return `${longFlag(name)}=${resolve(String(value))}`;
    return value === true ? [longFlag(name)] : [value].flat().map((each) => `${longFlag(name)}=${each}`);
  });
  return command === undefined ? flags : [command, ...flags];
}

/** The command that `Y` copies, where the operands are logs. A pipe is given as `-`, unless it is the only operand. */
export function originOfLogs(invocation: Invocation): Origin {
  const words = commandWords(invocation);
  const operands = (invocation.files ?? invocation.operands).map((path) => (canReopen(path) ? resolve(path) : '-'));
  if (!operands.includes('-')) return { words, operands };
  return operands.length > 1
    ? { words, operands, caveat: 'each - was a pipe, so give the same log in its place' }
    : { words, operands: [], caveat: 'the input was a pipe, so pipe the same log into it' };
}

/** The operands of `run` and `bisect` are a compiler's command line, which may hold relative paths. */
const originOf = (invocation: Invocation): Origin =>
  invocation.command === undefined
    ? originOfLogs(invocation)
    : { words: commandWords(invocation), operands: invocation.operands, caveat: 'run it in the same directory' };

/** Opens FILE, without reading it. */
export async function openFile(invocation: Invocation, reading: OpenOptions = {}): Promise<Context> {
  const { operands, files, options, output } = invocation;
  if (options.follow && (options.strict || !showsStepper(invocation)))
    throw new InputError('--follow needs the stepper: it goes with a terminal, and not with --json or --strict');
  return new Context(
    await Trace.begin(files ?? operands[0], { ...options, ...reading }),
    options,
    output,
    sourcesOfLog(operands[0], options),
  );
}

async function scanAndPrint(command: Command, context: Context, name = ''): Promise<number> {
  await context.scan();
  context.warn();
  return command(context, name);
}

/** Runs a printing command on FILE. `isReported` picks the problems with the input that are among its results. */
export function printing(
  command: Command,
  { isReported, ...reading }: OpenOptions & { isReported?: (problem: Problem) => boolean } = {},
): Run {
  return async (invocation) => {
    const context = await openFile(invocation, reading);
    // On a terminal, results and warnings appear together, so such a problem would be seen twice.
    if (isReported && invocation.host.isTerminal(1)) context.isReported = isReported;
    try {
      return await scanAndPrint(command, context, invocation.operands[1]);
    } finally {
      context.trace.close();
    }
  };
}

/** Runs the stepper on what `open` gives; or `fallback`, where the stepper cannot be shown. */
export function stepping(open: (invocation: Invocation) => Promise<Context>, fallback: Command): Run {
  return async (invocation) => {
    const context = await open(invocation);
    try {
      return (await tryStepper(context, invocation)) ? 0 : await scanAndPrint(fallback, context);
    } finally {
      context.trace.close();
    }
  };
}

export const showsStepper = ({ host, options }: Invocation): boolean =>
  host.isTerminal(1) && !options.json && host.env.TERM !== 'dumb';

export function stepperRequest(trace: Feed, sources: SourceFiles, invocation: Invocation): StepperRequest {
  const { options, output } = invocation;
  const { color, ascii } = output.results;
  return {
    trace,
    sources,
    function: options.function,
    at: options.at,
    follow: options.follow,
    mouse: options.mouse,
    origin: originOf(invocation),
    look: { color, ascii },
  };
}

async function tryStepper(context: Context, invocation: Invocation): Promise<boolean> {
  const { trace, options, output } = context;
  const { host } = invocation;
  if (!showsStepper(invocation)) {
    if (host.isTerminal(1) && !options.json)
      output.note('this terminal cannot show the stepper (TERM=dumb); "irstep --help" lists the commands that print');
    return false;
  }
  if (options.strict) {
    await context.scan();
    context.warn();
    for (const source of trace.functions) context.load(source);
  }
  output.flush();
  const request = stepperRequest(trace, context.sources, invocation);
  const stepped = await host.step({ ...request, function: request.function ?? context.chosen?.[0]?.name });
  if (!stepped) output.note('there is no terminal to read keys from, so the stepper cannot open');
  return stepped;
}
