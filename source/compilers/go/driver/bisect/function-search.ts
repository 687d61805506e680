/**
 * Finds the function that matters among those that a pass changed. Each trial links some of them as they are with the
 * pass, and the rest as they are without it.
 *
 * A wrapper, which `go` runs as its `-toolexec`, first keeps the package's archive of each kind, and in a trial puts a
 * hybrid of the two in place of the compiler's. A made-up flag marks those compiles. It is never the same twice, so no
 * build finds a hybrid in Go's cache.
 */

import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Experiments } from '../../../../drive/bisect/bisector.js';
import { search, type Verdict } from '../../../../drive/bisect/search.js';
import type { Command } from '../../../../drive/command.js';
import type { Runner } from '../../../../drive/runner.js';
import { newDirectory, newFile } from '../../../../drive/scratch.js';
import type { Code } from '../assembly.js';
import { withBuildFlags } from '../command.js';
import { shellScript } from '../log.js';
import { buildWith, type GoBuild, type Settings, type Unit } from './build.js';
import { debugFlag } from './gcflags.js';
import { hybridOf } from './hybrid.js';

/** A compile that is kept is failed, as nothing else needs to be built. */
const WRAPPER = `is_marked= output= previous=
for word do
  shift
  if [ "$word" = "$IRSTEP_GO_MARK" ]; then is_marked=1; else set -- "$@" "$word"; fi
  [ "$previous" != -o ] || output=$word
  previous=$word
done
[ -n "$is_marked" ] && [ "$TOOLEXEC_IMPORTPATH" = "$IRSTEP_GO_PACKAGE" ] || exec "$@"
"$@" || exit
[ -z "$IRSTEP_GO_HYBRID" ] || exec cp "$IRSTEP_GO_HYBRID" "$output"
cp "$output" "$IRSTEP_GO_KEEP"
exit 1
`;

export interface FunctionSearch {
  readonly build: GoBuild;
  readonly unit: Unit;
  /** At the last good limit, and at the first bad one. */
  readonly good: Settings;
  readonly bad: Settings;
  /** The test's variables at the last good limit. */
  readonly testEnv: Command['env'];
}

export interface GuiltyFunction {
  readonly code: Code;
  /** Whether the test fails with the pass on it alone. */
  readonly isEnough: boolean;
}

/** `changed` are of one member of the unit. Undefined if the trials cannot tell. */
export async function searchFunctions(
  { build, unit, good, bad, testEnv }: FunctionSearch,
  changed: readonly Code[],
  experiments: Experiments,
  runner: Runner,
): Promise<GuiltyFunction | undefined> {
  const { packages } = build;
  const wrapper = shellScript(newFile(runner, 'toolexec', WRAPPER));
  const marked = (settings: Settings, env: Command['env'], make: (flags: string) => Command): Command => {
    const mark = `-irstep=${randomUUID()}`;
    const command = make(`${debugFlag(unit.gcflags, settings(unit))} -linkshared ${mark}`);
    return { ...command, env: { ...command.env, ...env, IRSTEP_GO_MARK: mark, IRSTEP_GO_PACKAGE: changed[0].id } };
  };
  const archiveWith = async (settings: Settings): Promise<Buffer | undefined> => {
    const path = join(newDirectory(runner), 'package.a');
    await runner.capture(
      marked(settings, { IRSTEP_GO_KEEP: path }, (flags) => packages.compile(unit.members, flags, wrapper)),
    );
    return existsSync(path) ? readFileSync(path) : undefined;
  };
  const [without, withPass] = [await archiveWith(good), await archiveWith(bad)];
  if (!without || !withPass) return undefined;

  const verdictWith = async (some: readonly Code[], other: Buffer = withPass): Promise<Verdict> => {
    const hybrid = hybridOf(without, other, new Set(some.map(({ symbol }) => symbol)));
    if (!hybrid) return 'unknown';
    const command = marked(good, { IRSTEP_GO_HYBRID: newFile(runner, 'hybrid.a', hybrid) }, (flags) =>
      withBuildFlags(buildWith(build, good), [
        `-gcflags=${unit.path}=${unit.gcflags} ${flags}`,
        `-toolexec=${wrapper} ${packages.command.toolexec}`,
      ]),
    );
    const purpose = `the pass on ${some.length} of ${changed.length} functions`;
    const { verdict, failure } = await experiments.trialOfAll([command], purpose, testEnv);
    // Another kind of failure may be the hybrid's fault.
    return verdict === 'bad' && failure !== experiments.failure.failure ? 'unknown' : verdict;
  };
  // Linking a function from a second object must not itself break the program.
  if ((await verdictWith(changed)) !== 'bad' || (await verdictWith(changed, without)) !== 'good') return undefined;
  const finding = await search(changed.length, 'bad', (count) => verdictWith(changed.slice(0, count)));
  if (finding.is !== 'found') return undefined;
  const code = changed[finding.limit - 1];
  return { code, isEnough: finding.limit === 1 || (await verdictWith([code])) === 'bad' };
}
