import { Context } from '../commands/context.js';
import { ClosedPipe, Output } from '../commands/output.js';
import { COMMANDS, type CommandEntry } from '../commands/table.js';
import { InputError } from '../ir/problems.js';
import type { Look } from '../text/span.js';
import { Trace } from '../trace/trace.js';
import { parseArguments } from './arguments.js';
import { HELP } from './help.js';
import { lookOf } from './look.js';

export interface StepperRequest {
  readonly trace: Trace;
  readonly function: string | undefined;
  readonly at: string | undefined;
  readonly look: Look;
}

/** The process around the program. Tests pass their own. */
export interface Host {
  readonly version: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  isTerminal(descriptor: 0 | 1 | 2): boolean;
  write(descriptor: 1 | 2, text: string): void;
  /** Runs the stepper until it is quit. False if there is no keyboard for it. */
  step(request: StepperRequest): Promise<boolean>;
}

/** Their exit status is an answer, which holds whether or not anybody reads the rest. */
const ANSWERING = new Set(['check', 'find', 'history']);

/** The FILE among the words; `-` if it is left out. */
function fileOf(words: readonly string[], command: string | undefined, host: Host): string {
  const { takesName } = COMMANDS.get(command ?? '') ?? {};
  const wanted = takesName ? 2 : 1;
  const usage = `usage: irstep ${command ? `${command} ` : ''}FILE${takesName ? ' NAME' : ''}`;
  if (words.length > wanted) {
    throw new InputError(
      command
        ? `unexpected argument ${words[wanted]}; ${usage}`
        : `unknown command ${words[0]}; the commands are ${[...COMMANDS.keys(), 'run'].join(', ')}`,
    );
  }
  if (words.length < wanted - 1 || ((words.length < wanted || words[0] === '-') && host.isTerminal(0))) {
    throw new InputError(
      `${takesName && words.length > 0 ? 'a FILE and a NAME are needed' : 'no input'}; ${usage} ("irstep --help" has more)`,
    );
  }
  return words.length === wanted ? words[0] : '-';
}

async function dispatch(argv: readonly string[], host: Host, output: Output): Promise<number> {
  const { command, words, options } = parseArguments(argv);
  if (options.help || options.version) {
    output.raw(options.help ? HELP : `${host.version}\n`);
    return 0;
  }
  output.stopsWhenClosed = !ANSWERING.has(command ?? '');
  let context: Context;
  if (command === 'run') {
    if (words.length === 0)
      throw new InputError('no compiler; usage: irstep run [--save LOG] [-f FN] -- COMPILER ARGS...');
    context = await (await import('../commands/run.js')).run(words, options, output);
  } else {
    context = new Context(await Trace.begin(fileOf(words, command, host), options), options, output);
  }
  try {
    const printing = COMMANDS.get(command ?? '');
    if (!printing && (await tryStepper(context, host))) return 0;
    if (printing?.reports && host.isTerminal(1)) context.isReported = printing.reports;
    await context.scan();
    context.warn();
    const fallback = COMMANDS.get(command === 'run' ? 'list' : 'show') as CommandEntry;
    return (printing ?? fallback).run(context, words.at(-1) ?? '');
  } finally {
    context.trace.close();
  }
}

async function tryStepper(context: Context, host: Host): Promise<boolean> {
  const { trace, options, output } = context;
  if (!host.isTerminal(1) || options.json) return false;
  if (host.env.TERM === 'dumb') {
    output.remark('this terminal cannot show the stepper (TERM=dumb); "irstep --help" lists the commands that print');
    return false;
  }
  if (options.strict) {
    await context.scan();
    context.warn();
    for (const source of trace.functions) context.load(source);
  }
  output.flush();
  const { color, ascii } = output.results;
  const stepped = await host.step({ trace, function: options.function, at: options.at, look: { color, ascii } });
  if (!stepped) output.remark('there is no terminal to take keys from, so the stepper cannot open');
  return stepped;
}

/** Runs the program and returns its exit status. Only a bug is thrown. */
export async function main(argv: readonly string[], host: Host): Promise<number> {
  const [results, remarks] = ([1, 2] as const).map((descriptor) => ({
    ...lookOf(argv, host.env, host.isTerminal(descriptor)),
    isTerminal: host.isTerminal(descriptor) && host.env.TERM !== 'dumb',
    write: (text: string) => host.write(descriptor, text),
  }));
  const output = new Output(results, remarks);
  try {
    const status = await dispatch(argv, host, output);
    output.flush();
    return status;
  } catch (error) {
    if (error instanceof ClosedPipe) return 0;
    if (!(error instanceof InputError)) throw error;
    output.fail(error.message);
    return 2;
  }
}
