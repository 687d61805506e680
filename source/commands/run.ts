import { fstatSync, readSync } from 'node:fs';
import { compile } from '../compile/compile.js';
import { InputError, UnusableLog } from '../ir/problems.js';
import { Trace } from '../trace/trace.js';
import { Context } from './context.js';
import type { Invocation } from './entry.js';

/** How much of a log with no dumps is echoed: room for a compiler's errors, but not for a flood. */
const MAX_ECHOED_BYTES = 64 * 1024;

function linesOf(descriptor: number): string[] {
  const bytes = Buffer.alloc(Math.min(MAX_ECHOED_BYTES, fstatSync(descriptor).size));
  readSync(descriptor, bytes, 0, bytes.length, 0);
  return bytes
    .toString()
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('Pass Arguments: '));
}

/** Compiles, echoes the compiler's own messages, and returns the scanned log. */
export async function compileToTrace({ operands: [program, ...args], options, output }: Invocation): Promise<Context> {
  const report = (bytes: number): void => output.progress(`${program}: ${(bytes / 1e6).toFixed(1)} MB of log`);
  const { descriptor, failure } = await compile({ program, args, function: options.function }, options.save, report);
  const trace = await Trace.begin(
    { descriptor },
    { label: options.save ?? `the log of ${program}`, debugInfo: options.debugInfo },
  );
  const context = new Context(trace, options, output);
  const echo = (lines: readonly string[]): void => {
    for (const line of lines) output.note(line.replaceAll('\t', '  '), '');
  };
  try {
    await context.scan();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The reader's own message is better than the general one below, which is for a log with no dumps.
    if (error instanceof UnusableLog) throw error;
    echo(trace.messages.length > 0 ? trace.messages : linesOf(descriptor));
    const hint =
      options.function === undefined
        ? 'does it compile any function?'
        : `does it compile a function called ${options.function}?`;
    throw new InputError(
      failure ? `${program} ${failure} before it printed any function` : `${program} printed no function; ${hint}`,
    );
  }
  echo(trace.messages);
  if (failure) output.warning(`${program} ${failure}; the passes up to there can be opened`);
  return context;
}
