/**
 * Bisects Go with `-d=ssa/PASS/off`. Go has no limit of its own, so the optional passes of the packages are laid end to
 * end, and a limit turns off all after it:
 *
 *     limit 30 of 2 × 28     m/lib: no flag     m: -d=ssa/short_circuit/off,…,ssa/trim/off
 */

import type { Bisector, Experiments, Limit, LimitedLog, OptionalPass } from '../../../../drive/bisect/bisector.js';
import type { ReportFacts } from '../../../../drive/bisect/replayer.js';
import type { Command } from '../../../../drive/command.js';
import { Recording } from '../../../../drive/recording.js';
import type { Runner } from '../../../../drive/runner.js';
import { append } from '../../../../ir/collections.js';
import { type Code, crashedFunction } from '../assembly.js';
import { logRun } from '../log.js';
import type { Target } from '../lookup.js';
import { buildWith, type GoBuild, goflagsWith, type Settings, type Unit } from './build.js';
import { changedFunctions } from './changed-functions.js';
import { type GuiltyFunction, searchFunctions } from './function-search.js';
import { debugFlag, turningOff } from './gcflags.js';

/** Each function's log takes a compile of its package. The report shows three. */
const MOST_LOGGED_FUNCTIONS = 6;
const MOST_LISTED_FUNCTIONS = 30;

interface Suspects {
  readonly targets: readonly Target[];
  readonly notes: readonly string[];
}

export class GoBisector implements Bisector {
  readonly label = 'the packages';
  readonly unskipped: string;
  private readonly all: readonly { readonly unit: Unit; readonly pass: string }[];
  private readonly canTellTest: boolean;

  constructor(
    private readonly build: GoBuild,
    private readonly runner: Runner,
  ) {
    this.all = build.units.flatMap((unit) => unit.passes.map((pass) => ({ unit, pass })));
    // A test that got the flags at only some limits would lead the search astray.
    this.canTellTest = goflagsWith(build, this.settingsAt(0)) !== undefined;
    this.unskipped = [
      'Inlining, escape analysis and the required passes, such as opt, lower and regalloc, still ran.',
      'The standard library and other modules were left as built; to search a package of theirs, name it in the command.',
      this.canTellTest
        ? 'A test that runs go undoes the trial if it sets GOFLAGS or -gcflags.'
        : "A test that runs go undoes the trial, as GOFLAGS cannot hold this build's flags.",
    ].join(' ');
  }

  upTo(at: Limit | undefined): Command[] {
    return [buildWith(this.build, this.settingsAt(at?.limit ?? this.all.length))];
  }

  testEnvAt({ limit }: Limit): Command['env'] {
    return this.canTellTest ? goflagsWith(this.build, this.settingsAt(limit)) : undefined;
  }

  async passesIn(): Promise<OptionalPass[]> {
    return this.all.map(({ unit, pass }, at) => ({ number: at + 1, text: `${pass} on ${unit.path}` }));
  }

  async logUpTo(at: Limit, experiments: Experiments): Promise<LimitedLog> {
    const { build, runner } = this;
    const { unit, pass } = this.all[at.limit - 1];
    const { targets, notes } = experiments.failure.isOfCompile
      ? await this.failingFunction(at, experiments)
      : await this.suspects(at, experiments);
    const names = [...new Set(targets.map(({ name }) => name))];
    const runs = targets
      .filter(({ name }) => !name.includes(':'))
      .slice(0, MOST_LOGGED_FUNCTIONS)
      .map((target) => logRun(target, target.name, build.packages, runner, this.flagAt(unit, at.limit)));
    return {
      log: await new Recording(runs).finish(),
      job: {},
      label: unit.path,
      description: `optional pass ${unit.passes.indexOf(pass) + 1} of ${unit.passes.length}`,
      pass,
      functions: names,
      soleFunction: names.length === 1 ? names[0] : undefined,
      isAmongFunctions: names.length !== 1,
      isTheRun: ({ name }) => name === pass,
      notes,
      reportFacts: () => this.reportFacts(at.limit),
    };
  }

  private settingsAt(limit: number): Settings {
    const skipped = new Map<Unit, string[]>();
    for (const { unit, pass } of this.all.slice(limit)) append(skipped, unit, pass);
    return (unit) => turningOff(skipped.get(unit) ?? []);
  }

  private flagAt(unit: Unit, limit: number): string {
    return debugFlag(unit.gcflags, this.settingsAt(limit)(unit));
  }

  private async failingFunction({ limit }: Limit, { hangSeconds }: Experiments): Promise<Suspects> {
    const { unit } = this.all[limit - 1];
    const { members } = unit;
    // A trial keeps only the end of a crash report, and the name is at its start.
    const compile = this.build.packages.compile(members, this.flagAt(unit, limit));
    const name = hangSeconds === undefined ? crashedFunction(await this.runner.outputOf(compile)) : undefined;
    if (name === undefined) return { targets: [], notes: ['The compiler does not say which function it failed on.'] };
    return { targets: members.map((member) => ({ package: member, name })), notes: [] };
  }

  private async suspects(at: Limit, experiments: Experiments): Promise<Suspects> {
    const { build, runner } = this;
    const { unit, pass } = this.all[at.limit - 1];
    const flags = { good: this.flagAt(unit, at.limit - 1), bad: this.flagAt(unit, at.limit) };
    let changed = await changedFunctions(build, unit, flags, runner);
    const notes: string[] = [];
    const guilty = changed.length > 1 ? await this.guiltyAmong(changed, at, experiments) : undefined;
    if (guilty) {
      const { code, isEnough } = guilty;
      notes.push(
        isEnough
          ? `Of the ${changed.length} functions that ${pass} changes, the test fails with only ${code.name} changed.`
          : `${code.name} is not enough: the test fails only if ${pass} also changes another function of the package.`,
      );
      changed = [code];
    }
    const names = [...new Set(changed.map(({ name }) => name))];
    const rest = names.length - MOST_LISTED_FUNCTIONS;
    if (names.length > 1)
      notes.push(
        `The trials cannot tell which function matters: that takes Go 1.19, and a test that runs what the command builds, as after go test -c. ${pass} changes the code of ${names.length}: ${names.slice(0, MOST_LISTED_FUNCTIONS).join(', ')}${rest > 0 ? ` and ${rest} more` : ''}.`,
      );
    if (names.length === 0)
      notes.push(
        `${pass} changes the instructions of no function that the command builds. It may change line numbers, or code that only the test builds; for a test of Go's, bisect go test -c.`,
      );
    const targets = changed.map(({ id, name }) => ({
      package: unit.members.find((member) => member.id === id) ?? unit.members[0],
      name,
    }));
    return { targets, notes };
  }

  private async guiltyAmong(
    changed: readonly Code[],
    at: Limit,
    experiments: Experiments,
  ): Promise<GuiltyFunction | undefined> {
    const { build, runner } = this;
    const [good, bad] = [at.limit - 1, at.limit].map((limit) => this.settingsAt(limit));
    const testEnv = this.testEnvAt({ ...at, limit: at.limit - 1 });
    const search = { build, unit: this.all[at.limit - 1].unit, good, bad, testEnv };
    for (const id of new Set(changed.map((code) => code.id))) {
      const guilty = await searchFunctions(
        search,
        changed.filter((code) => code.id === id),
        experiments,
        runner,
      );
      if (guilty) return guilty;
    }
    return undefined;
  }

  private async reportFacts(limit: number): Promise<ReportFacts> {
    const { build } = this;
    const { stdout } = await this.runner.capture({ ...build.packages.command.go, args: ['env', 'GOOS', 'GOARCH'] });
    const [good, bad] = [limit - 1, limit].map((each) => buildWith(build, this.settingsAt(each)));
    return { version: build.version, target: stdout.trim().replace('\n', '/'), commands: { good, bad } };
  }
}
