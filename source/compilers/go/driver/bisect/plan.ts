/** What `bisect` searches in a command of `go`: the packages that it names, and the others of the main module. */

import { resolve } from 'node:path';
import type { BisectPlan } from '../../../../drive/bisect/bisector.js';
import type { Command } from '../../../../drive/command.js';
import type { Runner } from '../../../../drive/runner.js';
import { excerpt, InputError } from '../../../../ir/problems.js';
import { onlyBuilds, parseGoCommand, withBuildFlags } from '../command.js';
import { type GoPackage, GoPackages, gcflagsFor } from '../packages.js';
import { GoBisector } from './bisector.js';
import type { GoBuild, Unit } from './build.js';
import { checkSource } from './check-source.js';
import { optionalPasses } from './passes.js';

/** How `go build -n` shows that a result leaves the work directory. The path is not quoted. */
const INSTALLS = /^(?:mv|cp) \$WORK\/\S+ (?!\$WORK\/)(.+)$/gm;

async function unitsOf({ all, command }: GoPackages, runner: Runner): Promise<Unit[]> {
  const paths = new Set(all.flatMap((each) => (each.isNamed || each.isInMainModule ? each.flagPath : [])));
  const passesByFlags = new Map<string, string[]>();
  const units: Unit[] = [];
  for (const path of paths) {
    const members: GoPackage[] = all.filter(({ flagPath }) => flagPath === path);
    const gcflags = gcflagsFor(members[0], command);
    const passes = passesByFlags.get(gcflags) ?? (await optionalPasses(command.go, gcflags, runner));
    passesByFlags.set(gcflags, passes);
    units.push({ path, members, gcflags, passes });
  }
  return units;
}

export async function goBisectPlan(command: Command, runner: Runner): Promise<BisectPlan> {
  if (!onlyBuilds(command))
    throw new InputError(
      `bisect takes go build, go install or go test -c, and runs the program with --test, as in: irstep bisect --test ./lib.test -- go test -c ./lib`,
    );
  const packages = await GoPackages.of(parseGoCommand(command), runner);
  // With `-a` it shows the outputs that are up to date too.
  const dryRun = await runner.capture(withBuildFlags(command, ['-n', '-a']));
  if (packages.all.length === 0 || (packages.isBroken && !dryRun.succeeded))
    throw new InputError(`go has nothing to build: ${excerpt((packages.errors || dryRun.stderr).trim(), 600)}`);
  const directory = packages.command.go.cwd ?? '.';
  const outputs = [...dryRun.stderr.matchAll(INSTALLS)].map(([, path]) => resolve(directory, path));
  const units = await unitsOf(packages, runner);
  if (units.every(({ passes }) => passes.length === 0))
    throw new InputError('this command of go runs no optional pass; take -N out of -gcflags');
  const version = (await runner.outputOf({ ...packages.command.go, args: ['version'] })).trim();
  const build: GoBuild = { command, packages, units, version };
  return {
    steps: [new GoBisector(build, runner)],
    outputs: async () => outputs,
    checkSource: (experiments) => checkSource(build, experiments),
  };
}
