/** A command of `go`, and how to repeat it with debug settings for the compiler. Go's cache reuses every other package. */

import type { Command } from '../../../../drive/command.js';
import { withBuildFlags, withGoflags } from '../command.js';
import { type GoPackage, type GoPackages, gcflagsFor } from '../packages.js';
import { gcflagsWith } from './gcflags.js';

/** The least that `-gcflags` can single out: a package, together with its tests. */
export interface Unit {
  /** The import path. */
  readonly path: string;
  readonly members: readonly GoPackage[];
  /** The user's flags for its compiler. */
  readonly gcflags: string;
  /** Its optional passes. */
  readonly passes: readonly string[];
}

export interface GoBuild {
  readonly command: Command;
  readonly packages: GoPackages;
  /** Those that are searched, each after those that it imports. */
  readonly units: readonly Unit[];
  /** What `go version` prints. */
  readonly version: string;
}

/** The values of `-d` for a unit. */
export type Settings = (unit: Unit) => readonly string[];

/** Linux allows one variable 128 KiB. */
const MOST_GOFLAGS_BYTES = 120_000;

/** `flags` are further flags of `go`. */
export function buildWith({ command, units }: GoBuild, settings: Settings, flags: readonly string[] = []): Command {
  const changed = units.filter((unit) => settings(unit).length > 0);
  return withBuildFlags(command, [
    ...changed.map((unit) => gcflagsWith(unit.path, unit.gcflags, settings(unit))),
    ...flags,
  ]);
}

/** The same as `GOFLAGS`, for a test that runs `go` itself. Undefined if that variable cannot hold them. */
export function goflagsWith(build: GoBuild, settings: Settings, flags: readonly string[] = []): Command['env'] {
  const { command, goflags } = build.packages;
  // The test's `go` does not get the flags of the user's command line.
  const ofTest = withGoflags({ ...command, gcflags: [] }, goflags);
  const added = build.units
    .filter((unit) => settings(unit).length > 0)
    .map((unit) => gcflagsWith(unit.path, gcflagsFor(unit.members[0], ofTest), settings(unit)));
  // Before Go 1.20, GOFLAGS has no quotes.
  if (/ go1\.1\d\b/.test(build.version) && added.some((flag) => flag.includes(' '))) return undefined;
  const quoted = added.map((flag) => (!flag.includes(' ') ? flag : flag.includes("'") ? `"${flag}"` : `'${flag}'`));
  const all = [goflags, ...quoted, ...flags].join(' ').trim();
  return Buffer.byteLength(all) > MOST_GOFLAGS_BYTES ? undefined : { GOFLAGS: all };
}
