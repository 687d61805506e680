/**
 * GCC's driver, under any name. Where it changes nothing else, the user's command itself is made to dump. But the
 * option that says where dumps go also moves other files, and then the command stays as it is and `cc1` is run again.
 */

import { dirname, join } from 'node:path';
import { without } from '../../../drive/arguments.js';
import { type Command, isCached, type Tool } from '../../../drive/command.js';
import type { Driver, Plan } from '../../../drive/driver.js';
import type { DumpDirectory, Job } from '../../../drive/job.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory } from '../../../drive/scratch.js';
import { InputError } from '../../../ir/problems.js';
import { driverError } from '../../llvm/driver/cc1.js';
import { assemblyBeside, dumpingJob, keepAssembly } from './assembly.js';
import { planBisect } from './bisect-plan.js';
import { clashesWithDumps, dumpFlags, expandedForGcc, hasLto, PREPROCESSES_APART } from './flags.js';
import { dumpsIn, stemsFor } from './job.js';
import { writesModules } from './modules.js';
import { type GccSteps, makesPch, namesStream, sourceOf, stemOf, stepsOf, whyNoDumps } from './steps.js';

/** GCC's version text begins with whatever name it was called by, so it is recognized by its copyright notice. */
const GCC_VERSION =
  /^(?:GNU Fortran|\S+) \(.*\) \d.*\n.*Free Software Foundation.*\n.*see the source for copying conditions/;

const LTO_NOTES = {
  compile: 'with -flto, dumps stop after the early passes; run the link for the rest',
  link: "with -flto, the link's passes over a function are listed as FN#2",
  lacking: (reason: string) => `with -flto, the later passes run in the link, which cannot be dumped with ${reason}`,
};

/** The option or circumstance with which dumping into `directory` would change what the command does; undefined if none. */
function obstacleIn(
  { steps, compiles, links, options, release = Infinity }: GccSteps,
  directory: string,
): string | undefined {
  const clash = options.find(clashesWithDumps);
  if (clash) return clash;
  // An object for LTO records the options, and its link would obey them.
  if (hasLto(options) && (!links || options.includes('-r'))) return links ? '-r' : '-flto';
  // Any object may be for LTO, and these would put the link's dumps beside its output.
  if (links && release < 11) return 'GCC 10 or before';
  const stems = compiles.map(stemOf);
  if (stems.some((stem) => dirname(stem) !== directory)) return 'its own -dumpdir or -dumpbase';
  if (new Set(stems).size < stems.length) return 'two sources of one name';
  const moved = steps.flatMap(({ args }) => without(args, /^-dumpdir$/)).some((arg) => arg.includes(directory));
  return moved ? 'a file that is named after -dumpdir, as by -MD with no -o' : undefined;
}

/** The user's command, with the options that make it dump. */
function dumpingItself(
  command: Command,
  steps: GccSteps,
  directory: string,
  readsStream: boolean,
  runner: Runner,
): Plan {
  const sources = steps.compiles.map((compile): Job => ({ label: sourceOf(compile) }));
  const log: Job['log'] = async (sink) => ({
    failure: await runner.run(command, { role: 'attached', output: 2, ...sink }),
  });
  return {
    real: readsStream ? undefined : command,
    jobs: readsStream ? [...sources, { log }] : sources,
    filter: 'none',
    directory: { ...dumpsIn(directory, !readsStream), complete: assemblyBeside(steps.compiles, runner) },
    notes: hasLto(steps.options) && steps.compiles.length > 0 ? [LTO_NOTES.link] : [],
    whyNoDumps: whyNoDumps(steps),
  };
}

/** The user's command as it is, and a job for each source. */
function dumpingApart(real: Command, steps: GccSteps, directory: string, obstacle: string, runner: Runner): Plan {
  const { links, options } = steps;
  const compiles = steps.compiles.filter((compile) => !makesPch(compile));
  const found = compiles.filter(sourceOf);
  const labels = found.map((compile) => sourceOf(compile) as string);
  const jobs = stemsFor(labels).map((stem, at): Job => {
    const inScratch = (): Command => dumpingJob(found[at], join(directory, stem), runner);
    const log: Job['log'] = async (sink) => {
      const failure = await runner.run(inScratch(), { role: 'scratch', ...sink });
      keepAssembly(join(directory, stem), failure);
      return { failure };
    };
    return { label: labels[at], inScratch, log };
  });
  const stopsEarly = hasLto(options) && (links || !options.includes('-ffat-lto-objects'));
  const unseen = `a script runs it on files that are not here, and it cannot dump by itself with ${obstacle}`;
  return {
    real,
    jobs,
    filter: 'none',
    directory: dumpsIn(directory),
    // A later source may use the modules of an earlier one.
    jobsFollow: found.length > 1 && found.some(writesModules),
    notes: stopsEarly ? [links ? LTO_NOTES.lacking(obstacle) : LTO_NOTES.compile] : [],
    whyNoDumps:
      found.length < compiles.length
        ? unseen
        : links && compiles.length === 0
          ? `it only links, and a link cannot be dumped with ${obstacle}`
          : whyNoDumps(steps),
  };
}

async function planCommand(tool: Tool, runner: Runner): Promise<Plan> {
  const { real, cwd } = tool;
  const directory = newDirectory(runner);
  // Given a response file, the driver would pass options to `cc1` in a temporary one.
  const words = expandedForGcc(tool.args, cwd);
  const readsStream = namesStream(words, cwd);
  // In front, so that a `-dumpdir` of the user's wins, and is seen.
  const moved = ['-dumpdir', `${directory}/`];
  const refused: Plan = { real, jobs: [], filter: 'none', directory: dumpsIn(directory) };

  const dumping = await stepsOf(tool, [...moved, ...words], runner);
  if (!dumping) return refused;
  // A cache may rewrite paths, and has to see the command to be filled. It keeps no compile of a stream.
  const isForCache = dumping.compiles.length > 0 && !dumping.links && !readsStream && isCached(tool);
  const obstacle = obstacleIn(dumping, directory) ?? (isForCache ? 'a cache' : undefined);
  if (obstacle === undefined || (readsStream && dumping.compiles.length === 0)) {
    const added = obstacle === undefined ? [...moved, ...dumpFlags([])] : [];
    return dumpingItself(tool.with([...added, ...tool.args]), dumping, directory, readsStream, runner);
  }
  if (readsStream)
    throw new InputError(
      `with ${obstacle}, run has to compile twice, and a pipe can be read only once; give ${tool.program} a file`,
    );
  const direct = words.filter((word) => !PREPROCESSES_APART.test(word));
  const steps = await stepsOf(tool, direct, runner);
  return steps ? dumpingApart(real, steps, directory, obstacle, runner) : refused;
}

/** For an entry of `compile_commands.json`. Its one job prints GCC's messages too, so it can stand for the command. */
async function planEntry(tool: Tool, runner: Runner): Promise<Plan> {
  const words = expandedForGcc(tool.args, tool.cwd).filter((word) => !PREPROCESSES_APART.test(word));
  const steps = await stepsOf(tool, words, runner);
  if (!steps) {
    const whyNoDumps = driverError(await runner.outputOf(tool.with(['-###', ...words]))) ?? 'it refuses the command';
    return { real: tool.real, jobs: [], filter: 'none', whyNoDumps };
  }
  const directory = newDirectory(runner);
  const apart = dumpingApart(tool.real, steps, directory, 'the outputs of a build', runner);
  if (apart.jobs.length !== 1) return apart;
  const [stem] = stemsFor([apart.jobs[0].label as string]);
  const complete: DumpDirectory['complete'] = async (real) => keepAssembly(join(directory, stem), await real);
  return { ...apart, directory: { ...dumpsIn(directory, true), complete } };
}

/** It has no `fileName`, as a program called gcc may be clang, as it is on macOS. */
export const gccDriver: Driver = {
  title: 'gcc',
  identity: GCC_VERSION,
  example: '--save dumps -- gcc -O2 -c x.c',
  canBisect: true,
  plan: (tool, runner, { forBisect, fromDatabase }) =>
    (forBisect ? planBisect : fromDatabase ? planEntry : planCommand)(tool, runner),
};
