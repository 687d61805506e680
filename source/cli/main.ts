import type { Host } from '../commands/entry.js';
import { ClosedPipe, Output } from '../commands/output.js';
import { InputError } from '../ir/problems.js';
import type { Look } from '../text/span.js';
import { parseArguments } from './arguments.js';
import { helpOf } from './help.js';
import { COMMANDS } from './table.js';
import { checkOptions, inputsOf } from './usage.js';

/**
 * Whether to use colour and characters beyond ASCII. It reads the unparsed arguments, since an error in
 * parsing them has to be printed with these settings too.
 */
function lookOf(argv: readonly string[], env: Host['env'], isTerminal: boolean): Look {
  const own = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  const choice = own.findLast((arg) => /^--(?:no-)?color(?:=|$)/.test(arg)) ?? '--color=auto';
  const forced = env.FORCE_COLOR !== undefined && env.FORCE_COLOR !== '0';
  const automatic = !env.NO_COLOR && (forced || (isTerminal && env.TERM !== 'dumb'));
  // With no locale set at all, as in most containers, the terminal is far more likely to be UTF-8 than not.
  const locale = env.LC_ALL || env.LC_CTYPE || env.LANG;
  return {
    color: choice === '--color=auto' ? automatic : choice === '--color' || choice === '--color=always',
    ascii: own.includes('--ascii') || (Boolean(locale) && !/utf-?8/i.test(locale as string)),
  };
}

async function dispatch(argv: readonly string[], host: Host, output: Output): Promise<number> {
  const parsed = parseArguments(argv, COMMANDS);
  const { command, options } = parsed;
  checkOptions(parsed);
  if (options.help || options.version) {
    output.raw(options.help ? helpOf(command) : `${host.version}\n`);
    return 0;
  }
  output.stopsWhenClosed = command.failsIf === undefined;
  const inputs = inputsOf(parsed, COMMANDS, !host.isTerminal(0));
  return command.run({ command: command.name, ...inputs, options, output, host });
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
