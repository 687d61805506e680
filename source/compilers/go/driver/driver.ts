/** `run` for Go. The name is looked up first, then the function is logged, and last the user's command runs, untouched. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from '../../../drive/command.js';
import type { Driver } from '../../../drive/driver.js';
import type { Job, LogResult, LogSink } from '../../../drive/job.js';
import { appendText, LogFile } from '../../../drive/log-file.js';
import type { Runner } from '../../../drive/runner.js';
import { InputError } from '../../../ir/problems.js';
import { readAssembly } from './assembly.js';
import { goBisectPlan } from './bisect/plan.js';
import { parseGoCommand, verbAndArguments } from './command.js';
import { logRun } from './log.js';
import { type Program, targetsOf } from './lookup.js';
import { type GoPackage, GoPackages } from './packages.js';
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
        return { ...readAssembly(output.text.lines()), failed: failure !== undefined };
      } finally {
        output.close();
      }
    },
  };
}

async function logAndBuild(
  command: Command,
  typed: string,
  { errors: log, signal }: LogSink,
  runner: Runner,
): Promise<LogResult> {
  const packages = await GoPackages.of(parseGoCommand(command), runner);
  const targets = await targetsOf(typed, programOf(packages, runner)).catch((error: unknown) => {
    // The function may be in a package that could not be loaded.
    if (packages.isBroken && error instanceof InputError) return [];
    throw error;
  });
  const runs = targets.map((target) => logRun(target, typed, packages, runner));
  let crash: string | undefined;
  for (const run of runs) crash ??= (await run({ errors: log, signal })).failure;
  // A second report of a crash would read as a second crash.
  const errors = crash ? 2 : log;
  const failure = await runner.runInOwnTmpdir(command, { role: 'attached', output: 2, errors, signal });
  if (!failure) appendText(log, packages.errors + (packages.lacksCoverage ? NO_COVERAGE : ''));
  return { failure: failure ?? crash };
}

/** `go tool compile` has no cache, and writes the same object with a log as without. */
async function logCompiler(command: Command, name: string, sink: LogSink, runner: Runner): Promise<LogResult> {
  const logged = { ...command, env: { ...command.env, GOSSAFUNC: `${name}+`, GOSSADIR: runner.scratch } };
  return { failure: await runner.run(logged, { role: 'attached', output: sink.errors, ...sink }) };
}

/** 12 for Go 1.12, the first in which `GOSSAFUNC` takes the `+` that asks for a log. */
export const OLDEST_GO = 12;

/** A release that does not give its number, as one built from a commit, is taken to be new enough. */
async function refuseOldGo(go: Command, runner: Runner): Promise<void> {
  const [, release, minor] = / go(1\.(\d+)\S*)/.exec(await runner.outputOf({ ...go, args: ['version'] })) ?? [];
  if (Number(minor) < OLDEST_GO) throw new InputError(`Go ${release} is too old: run needs Go 1.${OLDEST_GO} or later`);
}

/**
 * The user's command is run by the job, and not as the plan's `real`. As that it would lose the terminal and standard
 * input, which the program of `go run` may need, and would start before a wrong name is refused.
 */
export const goDriver: Driver = {
  title: 'go',
  fileName: /^go[\d.-]*$/,
  example: '-f sum -- go build',
  canBisect: true,
  async plan({ program, args, env, cwd, real }, runner, { forBisect }) {
    const command = { program, args, env, cwd };
    if (forBisect) {
      await refuseOldGo(command, runner);
      return { real, jobs: [{}], filter: 'one', bisect: await goBisectPlan(command, runner) };
    }
    const log: Job['log'] = async (sink, { only }) => {
      if (only?.length !== 1)
        throw new InputError('Go prints one function at a time: name it, as in "irstep run -f sum -- go build"');
      await refuseOldGo(command, runner);
      const [verb, ...rest] = verbAndArguments(command);
      const isCompiler = verb === 'tool' && rest.includes('compile');
      return (isCompiler ? logCompiler : logAndBuild)(command, only[0].name, sink, runner);
    };
    return { real: undefined, jobs: [{ log }], filter: 'one' };
  },
};
