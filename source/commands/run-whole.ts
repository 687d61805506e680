import type { Compilation } from '../compile/compilation.js';
import { affordsLocations } from '../compile/llvm-plan.js';
import type { LogFile } from '../compile/log-file.js';
import type { Processes } from '../compile/processes.js';
import { Recording } from '../compile/recording.js';
import type { Saved } from '../compile/saved.js';
import { InputError, UnusableLog } from '../ir/problems.js';
import { symbolOf } from '../ir/source.js';
import { functionMeant, LISTER, symbolMeant } from '../run/names.js';
import { messagesIn, noDumps, outcomeOf, PARTIAL_LOOPS } from '../run/outcome.js';
import { functionsNamed, selectFunction } from '../trace/select.js';
import type { SourceFiles } from '../trace/source-files.js';
import { Trace } from '../trace/trace.js';
import { Context } from './context.js';
import type { Invocation } from './entry.js';
import type { Output } from './output.js';

/** Four updates a second show that the compile is alive. */
const PROGRESS_MILLISECONDS = 250;

const NO_REMARKS =
  'remarks, and the locations that come with them, were not asked for, as they are slow for this much code; log fewer functions, use the stepper, or add -Rpass=. -Rpass-missed=. -Rpass-analysis=loop to a command of clang';

export interface RunParts {
  readonly compilation: Compilation;
  readonly processes: Processes;
  readonly saved: Saved | undefined;
  readonly sources: SourceFiles;
}

export function echo(output: Output, lines: readonly string[]): void {
  for (const line of lines) output.note(line.replaceAll('\t', '  '), '');
}

/** Has `--save` keep what there is of a log if irstep is interrupted. */
export function saveOnClose({ processes, saved }: RunParts, output: Output, log: () => LogFile | undefined): void {
  processes.onClose(() => {
    const partial = log();
    const failure = partial && saved?.salvage(partial);
    if (failure) output.warning(failure);
  });
}

/** Waits for a log, and for the more exact one that it may call for. */
async function recordExactly(first: Recording, parts: RunParts, output: Output): Promise<Recording> {
  const { compilation } = parts;
  let [best, current] = [first, first];
  saveOnClose(parts, output, () => best.log);
  const report = (): void =>
    output.progress(
      `${compilation.program}: ${(current.size / 1e6).toFixed(1)} MB of ${current.directory ? 'dumps' : 'log'}`,
    );
  const timer = setInterval(report, PROGRESS_MILLISECONDS);
  try {
    await first.done;
    if (first.retakes) {
      current = new Recording(first.retakes);
      await current.done;
      if (current.failure === first.failure) best = current;
    }
    await compilation.runReal();
    return best;
  } finally {
    clearInterval(timer);
  }
}

/** Compiles to the end, echoes the compiler's own messages, and returns the scanned log. */
export async function compileToTrace({ options, output }: Invocation, parts: RunParts): Promise<Context> {
  const { compilation, saved } = parts;
  const { program, logger } = compilation;
  const picksOne = logger.filter === 'one';
  const names = options.only ?? (picksOne && options.function !== undefined ? [options.function] : undefined);
  const listed = names || logger.listsQuickly ? await compilation.list() : undefined;
  const only = names?.map((name) => functionMeant(name, listed));
  // The stepper shows the optimizer's passes before the wait for machine code begins. Here the user waits for all.
  const isBare = listed !== undefined && !affordsLocations(listed, only?.length);
  const first = compilation.record({ only, isPatient: only !== undefined, isBare });
  const [recording, outcome] = await Promise.all([recordExactly(first, parts, output), outcomeOf(compilation)]);
  const label = saved?.path ?? compilation.logName;
  const trace = await Trace.begin(recording.directory?.path ?? { descriptor: recording.log.descriptor }, {
    label,
    inOrderOfTime: true,
    debugInfo: options.debugInfo,
    keepsRemarks: logger.logsOwnRemarks,
  });
  const context = new Context(trace, options, output, parts.sources);
  const failure = outcome.failure ?? recording.failure;
  let hasDumps = true;
  try {
    await context.scan();
  } catch (error) {
    // The reader's own message is better than the general one below, which is for a log with no dumps.
    if (!(error instanceof InputError) || error instanceof UnusableLog) throw error;
    hasDumps = false;
  }
  // Where the user's command went well, only the log can tell why its own compile did not.
  const isInLog = !compilation.isRepeatable || (recording.failure && !outcome.failure);
  const wereScanned = !recording.directory && (trace.messages.length > 0 || hasDumps);
  if (!isInLog) echo(output, outcome.messages);
  else echo(output, wereScanned ? trace.messages : await messagesIn(recording.log));
  if (!hasDumps) throw noDumps(compilation, failure, only?.[0].name ?? options.function);
  const unsaved = await saved?.write(recording.log);
  if (unsaved) output.warning(unsaved);
  if (only && !picksOne) {
    const wanted = only.map(({ name }) => (logger.filter === 'none' ? symbolMeant(name, trace.functions) : name));
    context.chosen = trace.functions.filter((source) => wanted.includes(symbolOf(source.name)));
    const missing = wanted.find((name) => !context.chosen?.some((source) => symbolOf(source.name) === name));
    if (missing) throw noDumps(compilation, failure, missing);
  }
  const { function: typed } = options;
  const functions = context.chosen ?? trace.functions;
  if (typed !== undefined && !picksOne && !failure && functionsNamed(functions, typed).length === 0)
    selectFunction(functions, typed, LISTER);
  if (failure) output.warning(`${program} ${failure}; the passes up to there can be opened`);
  if (recording.hasPartialLoops) output.note(PARTIAL_LOOPS);
  if (isBare && !trace.functions.some(({ hasRemarks }) => hasRemarks)) output.note(NO_REMARKS);
  return context;
}
