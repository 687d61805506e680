/** From the command of a build tool to the one file whose passes are searched. */

import { isBisector } from '../../drive/bisect/bisector.js';
import type { BuildTool } from '../../drive/bisect/build/build-tool.js';
import { type BuildCommands, buildCommandsIn, type Compile, type LeftFile } from '../../drive/bisect/build/compiles.js';
import { type FileFinding, searchFiles } from '../../drive/bisect/build/file-search.js';
import { GuiltyFile, subjectOf } from '../../drive/bisect/build/guilty-file.js';
import { BuildTree } from '../../drive/bisect/build/tree.js';
import { lastLines } from '../../drive/bisect/diagnostics.js';
import { outputsOfEntry, outputWatch, type Prepared, restoreOnClose } from '../../drive/bisect/outputs.js';
import type { Ending, TrialResult, Verdict } from '../../drive/bisect/search.js';
import { type BeforeTest, type Criterion, Trials } from '../../drive/bisect/trials.js';
import { type Command, nameOf, toolOf } from '../../drive/command.js';
import { LogFile } from '../../drive/log-file.js';
import type { Runner } from '../../drive/runner.js';
import { isFile, newDirectory } from '../../drive/scratch.js';
import { OutputBackup, type Rewritten, watchFiles } from '../../drive/user-files.js';
import { InputError } from '../../ir/problems.js';
import { count } from '../../text/describe.js';
import type { Output } from '../output.js';
import type { NoCulprit } from './no-culprit.js';

export interface BuildRequest {
  readonly tool: BuildTool;
  readonly command: Command;
  readonly criterion: Criterion;
  readonly runner: Runner;
  readonly output: Output;
}

const MOST_NAMED = 5;
/** Such a test may link programs of its own from a trial's objects. */
const RUNS_BUILD_TOOL = /\b(?:g?make|ninja|cmake|meson)\b/;

const namesOf = (files: readonly { name: string }[]): string => {
  const names = files.slice(0, MOST_NAMED).map(({ name }) => name);
  const all = files.length > MOST_NAMED ? [...names, `${files.length - MOST_NAMED} more`] : names;
  return all.length > 1 ? `${all.slice(0, -1).join(', ')} and ${all.at(-1)}` : all.join();
};

const exists = ({ objects }: Compile): boolean =>
  objects.length > 0 && objects.every((path) => isFile(path, undefined));

export function prepareBuild(request: BuildRequest): Promise<Prepared | NoCulprit> {
  const build = new BuildSearch(request);
  return request.criterion.test === undefined ? build.findFailingCompile() : build.findGuiltyFile();
}

class BuildSearch {
  private readonly name: string;
  private readonly temporary: string;
  /** With no steps, they only link and test. */
  private readonly trials: Trials;
  private readonly left: LeftFile[] = [];
  private gaps: readonly string[] = [];
  private tree: BuildTree | undefined;
  /** The latest trial with each verdict. */
  private readonly results = new Map<Verdict, TrialResult>();

  constructor(private readonly request: BuildRequest) {
    const { command, criterion, runner } = request;
    this.name = nameOf(toolOf(command).program);
    this.temporary = newDirectory(runner);
    this.trials = new Trials(
      [],
      criterion,
      runner,
      this.beforeTest(async () => (this.tree?.needsRestoring ? this.tree.relink() : undefined)),
    );
  }

  /** Without a test, the build is bad if a compile of it fails. */
  async findFailingCompile(): Promise<Prepared | NoCulprit> {
    const { criterion, runner, output } = this.request;
    // A compile that hangs would hold up the build, which has no time limit.
    const built = criterion.timeout === undefined ? await this.runPlain() : undefined;
    if (built && !built.failure)
      return this.none('always-good', `${this.name} succeeds`, ['To test the program, give --test.']);
    const { compiles } = await this.list();
    // A compile that has failed has left no object.
    for (const compile of compiles.toSorted((a, b) => Number(exists(a)) - Number(exists(b)))) {
      output.progress(`compiling ${compile.name}`);
      const backup = new OutputBackup([...compile.objects, ...compile.byproducts], undefined, this.temporary);
      let isRunning = true;
      restoreOnClose(runner, this.tell, () => isRunning && backup.restore('as it was'));
      const { failure } = await this.trials.runPlain(compile.subject.real);
      backup.restore('as it was');
      isRunning = false;
      if (!failure) continue;
      const subject = subjectOf(compile);
      const trials = new Trials(subject.steps, criterion, runner, await outputWatch(subject));
      return { subject, trials, outputs: await outputsOfEntry(subject, runner, this.tell, false), notes: [] };
    }
    const passes = `each of its ${count(compiles.length, 'compile')} succeeds`;
    const message = built ? `${this.name} ${built.failure}, but ${passes}` : `${this.name} was not run, and ${passes}`;
    return this.none(built ? 'cannot-tell' : 'always-good', message, [...(built?.output ?? []), ...this.unsearched()]);
  }

  async findGuiltyFile(): Promise<Prepared | NoCulprit> {
    const { tool, command, runner, output } = this.request;
    const built = await this.runPlain();
    if (built.failure) {
      const message = `${this.name} ${built.failure}, so there is nothing to test; without --test, bisect looks for the pass that makes a compile fail`;
      return this.none('compile-fails', message, built.output);
    }
    const listed = await this.list();
    const compiles = await this.lasting(listed.compiles);
    const users = await tool.usersOf(compiles.flatMap(({ objects }) => objects));
    const tree = new BuildTree({ tool, command, compiles, links: listed.links, users }, runner, this.run);
    this.tree = tree;
    restoreOnClose(runner, this.tell, () => this.restoreAtOnce(tree));

    output.progress('trial 1: the plain build');
    const whole = await this.trials.run(0);
    if (this.trials.rewrittenByTest) return this.undone();
    if (whole.verdict === 'good') return this.none('always-good', `the test passes on what ${this.name} builds`, []);
    if (whole.verdict === 'unknown')
      return this.none('cannot-tell', `on the plain build the test ${whole.failure}`, whole.output);
    this.results.set('bad', whole);

    const { differing, failed } = await tree.compileUnoptimized((done) =>
      output.progress(`compiling with no optional pass: ${done} of ${count(compiles.length, 'file')}`),
    );
    this.left.push(...failed.map(({ name }) => ({ name, why: 'it does not compile without its optional passes' })));
    const finding = await searchFiles(differing, async (optimized, left) => {
      if (this.trials.rewrittenByTest) return 'bad';
      output.progress(
        `trial ${this.trials.count + 1}: ${optimized.length} of ${count(differing.length, 'file')} optimized; about ${count(left, 'trial')} left, then the passes`,
      );
      tree.hold(differing.filter((file) => !optimized.includes(file)));
      const result = await this.trials.run(0);
      this.results.set(result.verdict, result);
      return result.verdict;
    });
    if (finding.is === 'found' && !this.trials.rewrittenByTest)
      return this.handOver(finding.needed, differing, compiles, tree);
    const why =
      finding.is === 'found' || this.trials.rewrittenByTest ? this.undone() : this.noFile(finding, differing, compiles);
    const failure = await this.restore(tree);
    if (failure) output.warning(`with the plain objects back, ${this.name} ${failure}`);
    return why;
  }

  private readonly tell = (text: string): void => this.request.output.note(text);

  /** Ninja prints a compiler's errors on its standard output. */
  private readonly run = async (command: Command): Promise<Ending> => {
    const log = new LogFile();
    try {
      const inScratch = { ...command, env: { ...command.env, TMPDIR: this.temporary } };
      const failure = await this.request.runner.run(inScratch, {
        role: 'real',
        output: log.descriptor,
        errors: log.descriptor,
      });
      return { failure, isTimedOut: false, output: failure ? lastLines(log.text, () => false) : [] };
    } finally {
      log.close();
    }
  };

  private runPlain(): Promise<Ending> {
    this.request.output.progress(`running ${this.name}`);
    return this.run(this.request.command);
  }

  private beforeTest(relink: () => Promise<Ending | undefined>): BeforeTest {
    return async (): Promise<Ending | Rewritten> => {
      const linked = await relink();
      return linked?.failure ? linked : (this.tree as BuildTree).watch();
    };
  }

  private async list(): Promise<BuildCommands> {
    const { tool, runner, output } = this.request;
    output.progress(`listing the commands of ${this.name}`);
    const { lines, gaps } = await tool.list();
    const commands = await buildCommandsIn(lines, runner);
    this.gaps = gaps;
    this.left.push(...commands.left);
    return commands;
  }

  /** The compiles whose objects can be held: the build leaves them, and a second build does not make them again. */
  private async lasting(compiles: readonly Compile[]): Promise<Compile[]> {
    const watches = compiles.map(({ objects }) => watchFiles(objects, undefined));
    await this.runPlain();
    const lasting = compiles.filter((compile, at) => {
      const why = !exists(compile)
        ? 'the build does not keep its object'
        : watches[at]() && `${this.name} compiles it again each time`;
      if (why) this.left.push({ name: compile.name, why });
      return !why;
    });
    if (lasting.length > 0) return lasting;
    const advice = 'Give the command of one compile after --, or a SOURCE of compile_commands.json.';
    throw new InputError(
      [`${this.name} has no compile that bisect can search.`, ...this.unsearched(), advice].join(' '),
    );
  }

  private async handOver(
    needed: readonly Compile[],
    differing: readonly Compile[],
    compiles: readonly Compile[],
    tree: BuildTree,
  ): Promise<Prepared> {
    const { criterion, runner } = this.request;
    const [compile, ...others] = needed;
    const file = new GuiltyFile(
      compile,
      compiles,
      differing.filter((each) => !needed.includes(each)),
      tree,
    );
    await file.holdOthers();
    const trials = new Trials(
      file.subject.steps,
      criterion,
      runner,
      this.beforeTest(() => file.relink()),
    );
    trials.count = this.trials.count;
    const among = `Of the build's ${count(compiles.length, 'file')}`;
    const note =
      others.length === 0
        ? `${among}, it is enough to optimize ${compile.name}.`
        : `${among}, ${namesOf(needed)} are needed together: the test fails only if ${others.length === 1 ? 'both' : 'all'} are optimized. The passes are those of ${compile.name}, with ${namesOf(others)} kept optimized.`;
    return {
      subject: {
        difference: `the command that ${this.name} lists for ${compile.name}, which an older object may not match`,
        ...file.subject,
      },
      trials,
      outputs: { firstTrial: () => trials.runWhole(), finish: () => this.restore(tree) },
      notes: [note],
    };
  }

  /** Returns how the build failed, if it did. */
  private async restore(tree: BuildTree): Promise<string | undefined> {
    const { criterion, runner } = this.request;
    tree.putBack();
    const { failure } = await this.runPlain();
    tree.finish();
    if (!failure && this.testBuilds) await new Trials([], criterion, runner, () => () => undefined).run(0);
    return failure;
  }

  private restoreAtOnce(tree: BuildTree): void {
    if (!tree.needsRestoring) return;
    const { command, runner, output } = this.request;
    output.progress(`running ${this.name} with the plain objects`);
    tree.putBack();
    const succeeded = runner.runToEnd(command);
    tree.finish();
    if (!succeeded)
      this.tell(`the plain objects are back, but ${this.name} failed; run it again before you use its programs`);
    else if (this.testBuilds)
      this.tell(
        "if your test links a program of its own, run the test again before you use that program: it may hold a trial's code",
      );
  }

  private get testBuilds(): boolean {
    return RUNS_BUILD_TOOL.test(this.request.criterion.test ?? '');
  }

  /** Sentences on what the search has left out. */
  private unsearched(): string[] {
    const whys = [...new Set(this.left.map(({ why }) => why))];
    const ofLeft = whys.map(
      (why) => `Not searched: ${namesOf(this.left.filter((each) => each.why === why))} (${why}).`,
    );
    return [...ofLeft.slice(0, MOST_NAMED), ...this.gaps.slice(0, MOST_NAMED)];
  }

  private none(reason: NoCulprit['reason'], message: string, details: readonly string[]): NoCulprit {
    return { reason, message, details, trials: this.trials.count };
  }

  private undone(): NoCulprit {
    return this.none('cannot-tell', `the test writes ${this.trials.rewrittenByTest} again, which undoes each trial`, [
      'The test may run the build tool, but not clean, force a build or change the flags.',
    ]);
  }

  private noFile(
    { finding, needed }: Extract<FileFinding<Compile>, { is: 'none' }>,
    differing: readonly Compile[],
    files: readonly Compile[],
  ): NoCulprit {
    const described = (verdict: Verdict): [string, readonly string[]] => {
      const { failure, isOfCompile, output } = this.results.get(verdict) as TrialResult;
      return [`${isOfCompile ? this.name : 'the test'} ${failure}`, output];
    };
    if (finding.is === 'flaky')
      return this.none(
        'flaky',
        `the test is flaky: with the same ${count(finding.limit + needed.length, 'file')} optimized, it gave two results`,
        [],
      );
    if (finding.is === 'range') {
      const [why, printed] = described('unknown');
      const suspects = namesOf(differing.slice(finding.good ?? 0, finding.bad));
      const besides = needed.length > 0 ? `, together with ${namesOf(needed)}` : '';
      const message =
        finding.good === undefined
          ? `no trial was good, and some could not tell (${why})`
          : `it is one of ${suspects}${besides}, between which the trials could not tell (${why})`;
      return this.none('cannot-tell', message, [...printed, ...this.unsearched()]);
    }
    const [why, printed] = described('bad');
    const hasLto = files.some(({ subject }) => subject.real.args.some((arg) => arg.startsWith('-flto')));
    return this.none('always-bad', `${why} even with every optional pass skipped in ${count(files.length, 'file')}`, [
      ...printed,
      ...this.unsearched(),
      ...new Set(
        files.flatMap(({ subject }) => subject.steps.filter(isBisector).flatMap((job) => job.unskipped ?? [])),
      ),
      ...(hasLto ? ['With -flto the link optimizes too. To search there, give the command of the link after --.'] : []),
      ...(this.testBuilds
        ? [`A file that only the test compiles is not searched; give ${this.name} the target that needs it.`]
        : []),
    ]);
  }
}
