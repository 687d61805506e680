/** `run` for Go. The name is looked up first, then the function is logged, and last the user's command runs, untouched. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from '../../../drive/command.js';
import { LogFile } from '../../../drive/log-file.js';
import type { Build } from '../../../drive/logger.js';
import type { Take } from '../../../drive/recording.js';
import type { Runner } from '../../../drive/runner.js';
import { InputError } from '../../../ir/problems.js';
import { readAssembly } from './assembly.js';
import { parseGoCommand, verbAndArguments } from './command.js';
import { appendText, logTake } from './log.js';
import { type Program, targetsOf } from './name.js';
import { type GoPackage, GoPackages } from './packages.js';
import { refuseOldGo } from './release.js';
import { type Declarations, declarationsIn } from './source.js';

const NO_COVERAGE = 'irstep: the log is of the function without its coverage counters; that needs Go 1.20\n';

function sourceOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    // It is only in an overlay, or the compiler will say why it cannot be read.
    return '';
  }
}

/** The file that `-overlay` puts in the place of each. */
function overlayOf({ all, command: { flags, go } }: GoPackages): Map<string, string> {
  const inDirectory = (path: string): string => resolve(go.cwd ?? '.', path);
  const path = flags.findLast((flag) => flag.startsWith('-overlay='))?.slice('-overlay='.length);
  if (!path || all.length === 0) return new Map();
  // `go list` has accepted it.
  const { Replace: files }: { Replace?: Record<string, string> } = JSON.parse(sourceOf(inDirectory(path)) || '{}');
  return new Map(Object.entries(files ?? {}).map(([from, to]) => [inDirectory(from), inDirectory(to)]));
}

function programOf(packages: GoPackages, runner: Runner): Program {
  const overlay = overlayOf(packages);
  const known = new Map<GoPackage, Declarations>();
  return {
    packages: packages.all,
    declarationsOf(each) {
      const declarations =
        known.get(each) ?? declarationsIn(each.files.map((path) => sourceOf(overlay.get(path) ?? path)).join('\n'));
      known.set(each, declarations);
      return declarations;
    },
    async assemblyOf(some, inlines) {
      // It can be longer than a string may be.
      const output = new LogFile();
      try {
        const command = packages.compile(some, inlines ? '-S' : '-S -l');
        const failure = await runner.run(command, { role: 'scratch', errors: output.descriptor });
        output.checkRoom();
        return { ...readAssembly(output.from(0).lines()), failed: failure !== undefined };
      } finally {
        output.close();
      }
    },
  };
}

async function takesFor(command: Command, typed: string, runner: Runner): Promise<Take[]> {
  const packages = await GoPackages.of(parseGoCommand(command), runner);
  const targets = await targetsOf(typed, programOf(packages, runner)).catch((error: unknown) => {
    // The function may be in a package that could not be loaded.
    if (packages.isBroken && error instanceof InputError) return [];
    throw error;
  });
  const logs = targets.map((target) => logTake(target, typed, packages, runner));
  return [
    {
      async run(log, signal) {
        let crash: string | undefined;
        for (const take of logs) crash ??= await take.run(log, signal);
        // A second report of a crash would read as a second crash.
        const errors = crash ? 2 : log;
        const failure = await runner.runInOwnTmpdir(command, { role: 'attached', output: 2, errors, signal });
        if (!failure) appendText(log, packages.errors + (packages.lacksCoverage ? NO_COVERAGE : ''));
        return failure ?? crash;
      },
    },
  ];
}

/** `go tool compile` has no cache, and writes the same object with a log as without. */
function compilerTake(command: Command, name: string, runner: Runner): Take {
  const logged = { ...command, env: { ...command.env, GOSSAFUNC: `${name}+`, GOSSADIR: runner.scratch } };
  return { run: (log, signal) => runner.run(logged, { role: 'attached', output: log, errors: log, signal }) };
}

/**
 * `command` has any `env` in front applied. It is no `real`, which would lose the terminal and standard input that the
 * program of `go run` may need, and would start before a wrong name is refused.
 */
export const goBuild = (command: Command): Build => ({
  real: undefined,
  logger: {
    labels: [],
    filter: 'one',
    async takes({ only }, runner) {
      if (only?.length !== 1)
        throw new InputError('Go prints one function at a time: name it, as in "irstep run -f sum -- go build"');
      await refuseOldGo(command, runner);
      const [{ name }] = only;
      const [verb, ...args] = verbAndArguments(command);
      if (verb === 'tool' && args.includes('compile')) return [compilerTake(command, name, runner)];
      return takesFor(command, name, runner);
    },
  },
});
