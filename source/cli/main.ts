import type { Host } from '../commands/entry.js';
import { ClosedPipe, Output } from '../commands/output.js';
import { InputError } from '../ir/problems.js';
import { parseArguments } from './arguments.js';
import { helpOf } from './help.js';
import { lookOf } from './look.js';
import { COMMANDS } from './table.js';
import { checkOptions, operandsOf } from './usage.js';

async function dispatch(argv: readonly string[], host: Host, output: Output): Promise<number> {
  const parsed = parseArguments(argv, COMMANDS);
  const { command, options } = parsed;
  checkOptions(parsed);
  if (options.help || options.version) {
    output.raw(options.help ? helpOf(command) : `${host.version}\n`);
    return 0;
  }
  output.stopsWhenClosed = command.failsIf === undefined;
  return command.run({
    command: command.name,
    operands: operandsOf(parsed, COMMANDS, !host.isTerminal(0)),
    options,
    output,
    host,
  });
}

/** Runs the program and returns its exit status. It throws only on a bug. */
export async function main(argv: readonly string[], host: Host): Promise<number> {
  const [results, diagnostics] = ([1, 2] as const).map((descriptor) => ({
    ...lookOf(argv, host.env, host.isTerminal(descriptor)),
    isTerminal: host.isTerminal(descriptor) && host.env.TERM !== 'dumb',
    write: (text: string) => host.write(descriptor, text),
  }));
  const output = new Output(results, diagnostics);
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
