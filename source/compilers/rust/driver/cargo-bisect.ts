/** `bisect` for a build of cargo's. Each crate is a job, so one search finds first the crate and then its pass. */

import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { BisectPlan } from '../../../drive/bisect/bisector.js';
import type { Tool } from '../../../drive/command.js';
import type { Plan } from '../../../drive/driver.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory } from '../../../drive/scratch.js';
import { OutputBackup, removeOutputs } from '../../../drive/user-files.js';
import { statOf } from '../../../input/stat.js';
import { InputError } from '../../../ir/problems.js';
import { LlvmJob, llvmPlan } from '../../llvm/driver/job.js';
import { type BisectedCrate, stepsFor } from './bisector.js';
import { BUILDS, type Parts, partsOf } from './cargo-command.js';
import { unitCompile } from './cargo-trial.js';
import { dependenciesAmong, recordBuild, type Unit, withDependencies } from './cargo-units.js';
import { crateJobs } from './crate.js';
import { checkCrates } from './source-check.js';

function refuseToRun({ subcommand, options }: Parts): void {
  if (BUILDS.includes(subcommand) || (/^(?:t|test|bench)$/.test(subcommand) && options.includes('--no-run'))) return;
  throw new InputError(
    `bisect takes a command that only builds: cargo build, cargo rustc, or cargo test or bench with --no-run; ${subcommand ? `give "cargo ${subcommand}" to --test` : 'this has no subcommand'}`,
  );
}

const entriesOf = (directory: string): string[] =>
  statOf(directory)?.isDirectory() ? readdirSync(directory).map((name) => join(directory, name)) : [];

/** When cargo last compiled each unit, in any profile and for any target. The keys are such as `calc-1f2e`. */
function compileTimes(directory: string): Map<string, number | undefined> {
  const profiles = entriesOf(directory).flatMap((each) => [each, ...entriesOf(each)]);
  const fingerprints = profiles.flatMap((profile) => entriesOf(join(profile, '.fingerprint')));
  return new Map(fingerprints.map((path) => [basename(path), statOf('invoked.timestamp', path)?.mtimeMs]));
}

const filesOf = ({ outputs, links }: Unit): string[] => [...outputs, ...links.map(({ path }) => path)];

/** Cargo would trust a trial's outputs, so copies of the plain build's are put back. */
function keepOutputs(
  units: readonly Unit[],
  directory: string,
  runner: Runner,
): Pick<BisectPlan, 'restore' | 'aboutTest'> {
  let backup: OutputBackup | undefined = new OutputBackup(units.flatMap(filesOf), undefined, newDirectory(runner));
  const before = compileTimes(directory);
  const compiledByTest = (): string[] =>
    [...compileTimes(directory)].flatMap(([name, time]) => (time === before.get(name) ? [] : name));
  return {
    restore() {
      if (!backup) return;
      const compiled = compiledByTest();
      // What the test has built from a trial's library is out of date only if that library is newer.
      backup.restore(compiled.length > 0 || before.size === 0 ? 'now' : 'as it was');
      backup = undefined;
      // Where cargo has compiled a unit again, as after an edit, its fingerprint no longer describes the copy.
      const hashes = compiled.map((name) => name.slice(name.lastIndexOf('-')));
      removeOutputs(
        units.flatMap(({ outputs }) => outputs.filter((path) => hashes.some((hash) => basename(path).includes(hash)))),
      );
    },
    aboutTest() {
      const packages = new Set(compiledByTest().map((name) => name.slice(0, name.lastIndexOf('-'))));
      return packages.size === 0
        ? undefined
        : `the test has cargo compile ${[...packages].join(', ')}, which no trial limits; bisect the command that builds what the test runs, with the same profile and features, such as "cargo test --release --no-run"`;
    },
  };
}

export async function cargoBisectPlan(tool: Tool, runner: Runner): Promise<Plan> {
  const parts = partsOf(tool.args);
  refuseToRun(parts);
  const { units: all, directory } = await recordBuild(tool, parts, runner);
  const dependenciesOf = dependenciesAmong(all);
  const asBuilt = new Set(
    withDependencies(
      all.filter(({ runsInBuild }) => runsInBuild),
      dependenciesOf,
    ),
  );
  const units = all.filter((unit) => !asBuilt.has(unit));
  const linked = withDependencies(units, (unit) => dependenciesOf(unit).filter(({ runsInBuild }) => !runsInBuild));
  const shared = linked.filter((unit) => asBuilt.has(unit)).map(({ crate }) => crate.label);
  const crates: BisectedCrate[] = [];
  for (const unit of units) {
    const [compile, [job]] = await Promise.all([unitCompile(unit, runner), crateJobs(unit.crate, runner)]);
    if (job) crates.push({ compile, job, name: job.label });
  }
  const searches = await stepsFor(crates, runner);
  const bisect: BisectPlan = {
    ...searches,
    outputs: async () => units.flatMap(({ outputs }) => outputs),
    ...keepOutputs(units, directory, runner),
    async checkSource(experiments) {
      const check = await checkCrates(
        crates.map(({ compile }) => compile),
        shared,
        experiments,
        runner,
      );
      // Further logs of a crate read its dependencies, which the checks have built in another way.
      for (const command of searches.steps.slice(0, -1).flatMap((step) => step.upTo(undefined)))
        await runner.outputOf(command);
      return check;
    },
  };
  const jobs = crates.map(({ job }) => new LlvmJob(job, runner));
  return llvmPlan(tool.real, jobs, { bisect, whyNoDumps: 'it builds no library or program' });
}
