import { InputError, type Problem } from '../ir/problems.js';
import type { Feed } from '../trace/feed.js';
import type { SourceFiles } from '../trace/source-files.js';
import { Trace } from '../trace/trace.js';
import { type Command, Context } from './context.js';
import type { CommandEntry, Invocation, StepperRequest } from './entry.js';
import { originOf } from './origin.js';
import { sourcesOfLog } from './source-files.js';

type Run = CommandEntry['run'];

/** Opens the first operand, without reading it. */
export async function openFile(invocation: Invocation): Promise<Context> {
  const { operands, options, output } = invocation;
  if (options.follow && (options.strict || !showsStepper(invocation)))
    throw new InputError('--follow needs the stepper: it goes with a terminal, and not with --json or --strict');
  return new Context(await Trace.begin(operands[0], options), options, output, sourcesOfLog(operands[0], options));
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
  if (!stepped) output.note('there is no terminal to take keys from, so the stepper cannot open');
  return stepped;
}
