/**
 * GCC's driver, under any name. Where it changes nothing else, the user's command itself is made to dump. But the
 * option that says where dumps go also moves other files, and then the command stays as it is and `cc1` is run again.
 */

import { dirname, join } from 'node:path';
import { without } from '../../../drive/arguments.js';
import { type Command, isCached, type Tool } from '../../../drive/command.js';
import type { Build, Logger } from '../../../drive/logger.js';
import type { Runner } from '../../../drive/runner.js';
import { isStream, newDirectory } from '../../../drive/scratch.js';
import { InputError } from '../../../ir/problems.js';
import { driverError } from '../../llvm/driver/cc1.js';
import { clashesWithDumps, dumpFlags, expandedForGcc, hasLto } from './flags.js';
import { dumpingJob, stemsFor } from './job.js';
import { writesModules } from './modules.js';
import { type GccPlan, planOf, sourceOf, stemOf } from './plan.js';

/** GCC gives the name that it was called by, so it is known by the wording of its notice. */
export const GCC_VERSION =
  /^(?:GNU Fortran|\S+) \(.*\) \d.*\n.*Free Software Foundation.*\n.*see the source for copying conditions/;

/** With these, `cc1` reads what an earlier step wrote, and cannot be run by itself. */
const PREPROCESSES_APART = /^--?(?:save-temps(?:=.*)?|no-integrated-cpp)$/;

const LTO_NOTES = {
  compile: 'with -flto, dumps stop after the early passes; run the link for the rest',
  link: "with -flto, the link's passes over a function are listed as FN#2",
  lacking: (reason: string) => `with -flto, the later passes run in the link, which cannot be dumped with ${reason}`,
};

/** What stops the user's command from dumping into `directory` and doing all else as before; undefined if nothing does. */
function obstacleIn(
  { steps, compiles, links, options, release = Infinity }: GccPlan,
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

function whyNoDumps({ compiles, links, options }: GccPlan): string | undefined {
  if (options.includes('-fsyntax-only')) return 'with -fsyntax-only it runs no pass';
  if (compiles.length > 0) return undefined;
  return links ? 'it only links, and no object was compiled with -flto' : 'it only preprocesses or assembles';
}

/** The user's command, with the options that make it dump. */
function dumpingItself(command: Command, plan: GccPlan, directory: string, readsStream: boolean): Build {
  const logger: Logger = {
    filter: 'none',
    directory,
    labels: plan.compiles.flatMap((compile) => sourceOf(compile) ?? []),
    notes: hasLto(plan.options) && plan.compiles.length > 0 ? [LTO_NOTES.link] : [],
    whyNoDumps: whyNoDumps(plan),
  };
  if (!readsStream) return { real: command, logger };
  const takes: Logger['takes'] = async (_, runner) => [
    { run: (errors, signal) => runner.run(command, { role: 'attached', output: 2, errors, signal }) },
  ];
  return { real: undefined, logger: { ...logger, takes } };
}

/** The user's command as it is, and a job for each source. */
function dumpingApart(real: Command, plan: GccPlan, directory: string, obstacle: string, runner: Runner): Build {
  const { links, options } = plan;
  const compiles = plan.compiles.filter(({ args }) => !args.some((arg) => arg.startsWith('--output-pch')));
  const found = compiles.filter(sourceOf);
  const labels = found.map((compile) => sourceOf(compile) as string);
  const jobs = (): Command[] =>
    stemsFor(labels).map((stem, at) => dumpingJob(found[at], join(directory, stem), runner));
  const stopsEarly = hasLto(options) && (links || !options.includes('-ffat-lto-objects'));
  const unseen = `a script runs it on files that are not here, and it cannot dump by itself with ${obstacle}`;
  const logger: Logger = {
    filter: 'none',
    directory,
    labels,
    notes: stopsEarly ? [links ? LTO_NOTES.lacking(obstacle) : LTO_NOTES.compile] : [],
    whyNoDumps:
      found.length < compiles.length
        ? unseen
        : links && compiles.length === 0
          ? `it only links, and a link cannot be dumped with ${obstacle}`
          : whyNoDumps(plan),
    takes: async (_, runner) =>
      jobs().map((job) => ({ run: (errors, signal) => runner.run(job, { role: 'scratch', errors, signal }) })),
  };
  // A later source may use the modules of an earlier one.
  const jobsFollow = found.length > 1 && found.some(writesModules);
  return { real, logger, jobsFollow, inScratch: found.length > 0 ? () => jobs()[0] : undefined };
}

export async function gccBuild(tool: Tool, runner: Runner): Promise<Build> {
  const { real, cwd } = tool;
  const directory = newDirectory(runner);
  // Given a response file, the driver would pass options to `cc1` in a temporary one.
  const words = expandedForGcc(tool.args, cwd);
  const readsStream = without(words, /^-(?:o|MF)$/).some((word) => word === '-' || isStream(word, cwd));
  // In front, so that a `-dumpdir` of the user's wins, and is seen.
  const moved = ['-dumpdir', `${directory}/`];
  const refused: Build = { real, logger: { filter: 'none', directory, labels: [], takes: async () => [] } };

  const dumping = await planOf(tool, [...moved, ...words], runner);
  if (!dumping) return refused;
  // A cache may rewrite paths, and has to see the command to be filled. It keeps no compile of a stream.
  const isForCache = dumping.compiles.length > 0 && !dumping.links && !readsStream && isCached(tool);
  const obstacle = obstacleIn(dumping, directory) ?? (isForCache ? 'a cache' : undefined);
  if (obstacle === undefined || (readsStream && dumping.compiles.length === 0)) {
    const added = obstacle === undefined ? [...moved, ...dumpFlags([])] : [];
    return dumpingItself(tool.with([...added, ...tool.args]), dumping, directory, readsStream);
  }
  if (readsStream)
    throw new InputError(
      `with ${obstacle}, run has to compile twice, and a pipe can be read only once; give ${tool.program} a file`,
    );
  const direct = words.filter((word) => !PREPROCESSES_APART.test(word));
  const plan = await planOf(tool, direct, runner);
  return plan ? dumpingApart(real, plan, directory, obstacle, runner) : refused;
}

/** A compile of a database's. Its one job prints GCC's messages too, so it stands for the command. */
export async function gccApart(tool: Tool, runner: Runner): Promise<Build> {
  const words = expandedForGcc(tool.args, tool.cwd).filter((word) => !PREPROCESSES_APART.test(word));
  const plan = await planOf(tool, words, runner);
  if (!plan) {
    const whyNoDumps = driverError(await runner.outputOf(tool.with(['-###', ...words]))) ?? 'it refuses the command';
    return { real: tool.real, logger: { filter: 'none', labels: [], whyNoDumps } };
  }
  const build = dumpingApart(tool.real, plan, newDirectory(runner), 'the outputs of a build', runner);
  return build.logger.labels.length === 1 ? { ...build, logger: { ...build.logger, takes: undefined } } : build;
}
