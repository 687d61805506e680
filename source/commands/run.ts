import { fstatSync, readSync } from 'node:fs';
import { compile } from '../compile/compile.js';
import { InputError, UnusableLog } from '../ir/problems.js';
import { Trace } from '../trace/trace.js';
import { Context, type Options } from './context.js';
import type { Output } from './output.js';

const MOST_SHOWN_BYTES = 64 * 1024;

function linesOf(descriptor: number): string[] {
  const bytes = Buffer.alloc(Math.min(MOST_SHOWN_BYTES, fstatSync(descriptor).size));
  readSync(descriptor, bytes, 0, bytes.length, 0);
  return bytes
    .toString()
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('Pass Arguments: '));
}

/** Compiles, passes on the compiler's own messages, and returns the scanned log. */
export async function run([program, ...args]: readonly string[], options: Options, output: Output): Promise<Context> {
  const report = (bytes: number): void => output.progress(`${program}: ${(bytes / 1e6).toFixed(1)} MB of log`);
  const { descriptor, failure } = await compile({ program, args, function: options.function }, options.save, report);
  const trace = await Trace.begin(
    { descriptor },
    { label: options.save ?? `the log of ${program}`, debugInfo: options.debugInfo },
  );
  const context = new Context(trace, options, output);
  const pass = (lines: readonly string[]): void => {
    for (const line of lines) output.remark(line.replaceAll('\t', '  '), '');
  };
  try {
    await context.scan();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The reader has its reason, if it is more than that there is no dump.
    if (error instanceof UnusableLog) throw error;
    pass(trace.messages.length > 0 ? trace.messages : linesOf(descriptor));
    const hint =
      options.function === undefined
        ? 'does it compile any function?'
        : `does it compile a function called ${options.function}?`;
    throw new InputError(
      failure ? `${program} ${failure} before it printed any function` : `${program} printed no function; ${hint}`,
    );
  }
  pass(trace.messages);
  if (failure)
    output.remark(`${program} ${failure}; the passes up to there can be opened`, 'irstep: warning: ', 'changed');
  return context;
}
