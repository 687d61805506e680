import { mkdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../ir/problems.js';
import type { Command } from './build.js';
import { compilerNameOf } from './go-name.js';
import type { Build } from './logger.js';
import type { Processes } from './processes.js';
import type { Take } from './recording.js';
import { ask } from './tools/ask.js';

function stableDirectory(): string | undefined {
  try {
    const directory = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'irstep-go-html');
    mkdirSync(directory, { recursive: true });
    return directory;
  } catch {
    return undefined;
  }
}

/**
 * Go always writes an HTML page too, so `GOSSADIR` sends that to a directory that is removed afterwards. And Go prints
 * nothing for a package that it finds in its cache, so each run must differ. A new `GOSSADIR` does that, but for every
 * package, the runtime too; an unused compiler flag does it for only those named, where it overrides none of the user's.
 */
async function goTake(command: Command, name: string, processes: Processes): Promise<Take> {
  const { args } = command;
  const { stdout: flags } = await ask({ ...command, args: ['env', 'GOFLAGS'] }, processes);
  const known = compilerNameOf(name, command);
  const hasFlags = [...args, flags].some((arg) => arg.includes('-gcflags'));
  const takesFlags =
    ['build', 'install', 'run', 'test'].includes(args[0]) && !args.some((arg) => /^-C(?:=|$)/.test(arg));
  const stable = takesFlags && !hasFlags ? stableDirectory() : undefined;
  if (stable) processes.onClose(() => rmSync(stable, { recursive: true, force: true }));
  const logged = {
    ...command,
    args: stable ? [args[0], `-gcflags=-D=/irstep${Date.now()}${process.pid}`, ...args.slice(1)] : args,
    env: { ...command.env, GOSSAFUNC: `${known}+`, GOSSADIR: stable ?? processes.scratch },
  };
  return { run: (log, signal) => processes.run(logged, { role: 'attached', output: log, errors: log, signal }) };
}

/** `command` has any `env` in front applied. It runs once, with the variables that make it log. */
export const goBuild = (command: Command): Build => ({
  real: undefined,
  logger: {
    labels: [],
    filter: 'one',
    async takes({ only }, processes) {
      if (only?.length !== 1)
        throw new InputError('Go prints one function at a time: name it, as in "irstep run -f sum -- go build"');
      return [await goTake(command, only[0].name, processes)];
    },
  },
});
