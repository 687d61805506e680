import type { Problem } from '../ir/problems.js';
import { Trace } from '../trace/trace.js';
import { type Command, Context } from './context.js';
import type { CommandEntry, Host, Invocation } from './entry.js';

type Run = CommandEntry['run'];

/** Opens the first operand, without reading it. */
export async function openFile({ operands, options, output }: Invocation): Promise<Context> {
  return new Context(await Trace.begin(operands[0], options), options, output);
}

async function scanAndPrint(command: Command, context: Context, name = ''): Promise<number> {
  await context.scan();
  context.warn();
  return command(context, name);
}

/** Runs a printing command on FILE. `isReported` picks the problems with the input that are among its results. */
export function printing(command: Command, isReported?: (problem: Problem) => boolean): Run {
  return async (invocation) => {
    const context = await openFile(invocation);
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
      return (await tryStepper(context, invocation.host)) ? 0 : await scanAndPrint(fallback, context);
    } finally {
      context.trace.close();
    }
  };
}

async function tryStepper(context: Context, host: Host): Promise<boolean> {
  const { trace, options, output } = context;
  if (!host.isTerminal(1) || options.json) return false;
  if (host.env.TERM === 'dumb') {
    output.note('this terminal cannot show the stepper (TERM=dumb); "irstep --help" lists the commands that print');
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
  if (!stepped) output.note('there is no terminal to take keys from, so the stepper cannot open');
  return stepped;
}
