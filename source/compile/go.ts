import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../ir/problems.js';
import { compilerNameOf } from './go-name.js';
import { probe } from './probe.js';
import type { Recipe } from './recipe.js';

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
export const go: Recipe = {
  program: /^go[\d.-]*$/,
  prepare({ program, args, function: name }) {
    if (name === undefined)
      throw new InputError('Go prints one function at a time: name it, as in "irstep run -f sum -- go build"');
    const known = compilerNameOf(name, program, args);
    const hasFlags = [...args, probe(program, ['env', 'GOFLAGS'])].some((arg) => arg.includes('-gcflags'));
    const takesFlags =
      ['build', 'install', 'run', 'test'].includes(args[0]) && !args.some((arg) => /^-C(?:=|$)/.test(arg));
    const stable = takesFlags && !hasFlags ? stableDirectory() : undefined;
    const directory = stable ?? mkdtempSync(join(tmpdir(), 'irstep-'));
    return {
      args: stable ? [args[0], `-gcflags=-D=/irstep${Date.now()}${process.pid}`, ...args.slice(1)] : args,
      env: { GOSSAFUNC: `${known}+`, GOSSADIR: directory },
      logsToOutput: true,
      cleanUp: () => rmSync(directory, { recursive: true, force: true }),
    };
  },
};
