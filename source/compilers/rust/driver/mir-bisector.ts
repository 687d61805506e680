/**
 * Bisects MIR's passes. All of LLVM's run: wrong MIR often reads an undefined local, and without them fails only at times.
 *
 * `-Zmir-opt-bisect-limit` also skips AddCallGuards, without which rustc rejects its own MIR for many ordinary functions.
 * So the trials turn passes off by name, for the whole crate, which older releases can do too. The limit is used only
 * afterwards, to find the function.
 */

import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { changeValues, valuesOf } from '../../../drive/arguments.js';
import type {
  Bisector,
  Experiments,
  Limit,
  LimitedLog,
  OptionalPass,
  OutputCheck,
} from '../../../drive/bisect/bisector.js';
import type { ReportFacts } from '../../../drive/bisect/replayer.js';
import type { Verdict } from '../../../drive/bisect/search.js';
import type { Command } from '../../../drive/command.js';
import type { LogFile } from '../../../drive/log-file.js';
import { Recording } from '../../../drive/recording.js';
import type { Runner } from '../../../drive/runner.js';
import { isFile, newDirectory } from '../../../drive/scratch.js';
import type { Pass } from '../../../ir/pass.js';
import {
  hasUnstable,
  kindsOf,
  llvmArgs,
  NO_LINKER,
  ONE_UNIT,
  sameSymbols,
  UNSTABLE_OPTIONS,
  withoutOutputs,
} from './crate.js';
import { dumpFilter, dumpOptions, FIRST_DUMPS, stoppedEarly } from './mir-dumps.js';
import {
  MIR_LIMIT,
  type MirRun,
  mirLimit,
  mirRunsIn,
  NO_MIR_LIMIT,
  optionalMirPasses,
  turningOff,
} from './mir-passes.js';
import type { TrialCompile } from './trial-compile.js';

const WITHOUT_LLVM = llvmArgs(['-opt-bisect-limit=0']);
/** How rustc rejects a function for which AddCallGuards was skipped. */
const UNGUARDED = 'encountered critical edge in `Call`';
/** It undoes an earlier run of AddCallGuards. Without it, a function that skips all later passes is valid. */
const UNDOES_GUARDS = 'SimplifyCfg-pre-optimizations';
/** Up to this many bodies, all passes of each are dumped. A body takes about 100 files and 1 MB. */
const MOST_DUMPED_BODIES = 30;
/** A test that depends on one undefined bit passes so many times in a row once in 256. */
const RUNS_OF_UNDEFINED = 8;
/** irstep sets these for its own ends, so a reproducer does without them. */
const OWN_VARIABLES = ['CCACHE_DISABLE', 'RUSTC_WRAPPER', 'CARGO_CACHE_RUSTC_INFO'];

const WHOLE_CRATE =
  'It could be stopped only for the whole crate. Callers inline what it makes, so it may only prepare the code for a faulty pass that comes earlier.';

/** Two compiles that differ only in the guilty pass. */
interface Boundary {
  readonly pass: string;
  readonly good: readonly string[];
  readonly bad: readonly string[];
  /** Undefined if they differ in that pass for every function. */
  readonly run?: MirRun & { readonly limit: number; readonly total: number };
}

/** The bodies that differ between their dumps before and after a pass. A dump begins ``// MIR for `f` before GVN``. */
function changedBy(pass: string, directory: string): string[] {
  const read = (file: string): string => (isFile(file, directory) ? readFileSync(join(directory, file), 'utf8') : '');
  return readdirSync(directory)
    .filter((file) => file.endsWith(`.${pass}.before.mir`))
    .flatMap((file) => {
      const [before, after] = [read(file), read(file.replace(/before\.mir$/, 'after.mir'))];
      return before.replace(/.*/, '') === after.replace(/.*/, '') ? [] : (/`(.*)`/.exec(before)?.[1] ?? file);
    });
}

export class MirBisector implements Bisector {
  readonly label: string;
  /** These two are known after `passesIn`. */
  private passes: readonly string[] = [];
  private symbols: readonly string[] = [];

  constructor(
    private readonly compile: TrialCompile,
    /** The crate's name, if it is one of the crates of a build. */
    private readonly name: string | undefined,
    /** The same compile, with a limit on LLVM's passes. */
    private readonly llvm: Bisector,
    private readonly runner: Runner,
  ) {
    this.label = llvm.label;
  }

  upTo(at: Limit | undefined): readonly Command[] {
    return at && at.limit < at.passes.length ? [this.trial(this.after(at.limit))] : this.llvm.upTo(undefined);
  }

  async passesIn(): Promise<OptionalPass[]> {
    const { compile, runner } = this;
    [this.passes, this.symbols] = await Promise.all([
      optionalMirPasses(compile, runner),
      sameSymbols(compile.crate.rustc, compile.words, runner),
    ]);
    return this.passes.map((pass, at) => ({ number: at + 1, text: `${pass} on the MIR of ${this.label}` }));
  }

  isTracing(line: string): boolean {
    return this.llvm.isTracing?.(line) === true;
  }

  async logUpTo({ limit: count }: Limit, experiments: Experiments): Promise<LimitedLog> {
    const byName = { pass: this.passes[count - 1], good: this.after(count - 1), bad: this.after(count) };
    const boundary: Boundary = (await this.findRun(count, experiments)) ?? byName;
    const { pass, run, bad } = boundary;
    const { log, path } = await this.dump(boundary, experiments.hangSeconds);
    const last = mirRunsIn(log.text).at(-1);
    const prefix = run ? `${run.crate}.${run.path.replaceAll('::', '-')}.` : '';
    const isTheRun = ({ name, file = '' }: Pass): boolean => name === pass && basename(file).startsWith(prefix);
    const functions = run ? [run.path] : changedBy(pass, path);
    return {
      log,
      isAmongFunctions: functions.length !== 1,
      directory: { path, stoppedEarly },
      job: {},
      description: run
        ? `${bad.join(' ')} of ${run.total}`
        : `MIR's optimization ${count} of ${this.passes.length}, by -Zmir-enable-passes`,
      own: run && { limit: run.limit, total: run.total },
      pass,
      functions,
      soleFunction: undefined,
      isTheRun: !run || (last?.pass === pass && last.path === run.path) ? isTheRun : undefined,
      notes: [`It is a pass over MIR. ${await this.confirmation(pass, experiments)}`, ...(run ? [] : [WHOLE_CRATE])],
      label: this.name,
      checkOutput: async () => {
        const check = await this.checkOutput(boundary, experiments);
        const others = run || check.output === 'right' ? [] : await this.alsoNeeded(count, experiments);
        if (others.length === 0) return check;
        const needed = `The failure also needs each of ${others.join(', ')}, any of which may be at fault.`;
        return { output: 'unknown', evidence: [...check.evidence, needed] };
      },
      reportFacts: () => this.reportFacts(boundary),
    };
  }

  /** A change of MIR may also only lead LLVM into a bug, or into undefined behaviour that the source has. */
  private async checkOutput({ good, bad }: Boundary, experiments: Experiments): Promise<OutputCheck> {
    const route = `With none of LLVM's optional passes${this.name ? ` in ${this.name}` : ''}`;
    const verdictOf = async (options: readonly string[]): Promise<Verdict> =>
      (await experiments.trial([this.trial([...options, ...WITHOUT_LLVM])], "the MIR without LLVM's passes")).verdict;
    const unknown: OutputCheck = {
      output: 'unknown',
      evidence: [`${route} the test tells nothing, so a fault of LLVM's is not ruled out.`],
    };
    if ((await verdictOf(good)) !== 'good') return unknown;
    for (let runs = 1; runs <= RUNS_OF_UNDEFINED; runs++) {
      const verdict = await verdictOf(bad);
      if (verdict === 'unknown') return unknown;
      if (verdict === 'good') continue;
      const when = runs > 1 ? ', though not every time, as for an undefined value' : '';
      return { output: 'wrong', evidence: [`${route}, the test passes before the pass and fails after it${when}.`] };
    }
    return {
      output: 'right',
      evidence: [
        `${route}, the test passes after the pass, in all of ${RUNS_OF_UNDEFINED} runs. MIR that reads an undefined local can do that by luck.`,
      ],
      later: this.llvm,
      mayBeLuck: true,
    };
  }

  /** The earlier passes without any one of which the trial at `count` is good. */
  private async alsoNeeded(count: number, experiments: Experiments): Promise<string[]> {
    const needed: string[] = [];
    for (const pass of this.passes.slice(0, count - 1)) {
      const without = this.trial(turningOff([pass, ...this.passes.slice(count)]));
      if ((await experiments.trial([without], `without ${pass}`)).verdict === 'good') needed.push(pass);
    }
    return needed;
  }

  private after(count: number): string[] {
    return turningOff(this.passes.slice(count));
  }

  private trial(options: readonly string[]): Command {
    return this.compile.with([...this.symbols, ...options], UNSTABLE_OPTIONS);
  }

  /** The kinds of output stay, as they decide the order in which functions are optimized. */
  private async inScratch(options: readonly string[], seconds?: number, dumps?: string): Promise<Recording> {
    const { runner, symbols } = this;
    const { crate } = this.compile;
    const outputs = [`--emit=${kindsOf(crate).join(',')}`, `--out-dir=${newDirectory(runner)}`, NO_LINKER];
    const args = [...withoutOutputs(crate).words, ONE_UNIT, ...outputs, ...symbols, ...options, ...WITHOUT_LLVM];
    const command = crate.rustc(args, { ...UNSTABLE_OPTIONS, RUSTC_ICE: '0' });
    const recording = new Recording(
      [async (sink) => ({ failure: await runner.run(command, { role: 'scratch', ...sink }) })],
      dumps,
    );
    await recording.finish(seconds);
    return recording;
  }

  private async probe(options: readonly string[], seconds?: number): Promise<{ runs: MirRun[]; isValid: boolean }> {
    const { log } = await this.inScratch(options, seconds);
    try {
      return { runs: mirRunsIn(log.text), isValid: !log.text.has(UNGUARDED) };
    } finally {
      log.close();
    }
  }

  /** The first bad run of a pass on a function: by the limit alone, or else with as few passes as are known to fail. */
  private async findRun(count: number, experiments: Experiments): Promise<Boundary | undefined> {
    if (!(await hasUnstable(this.compile.crate.rustc, MIR_LIMIT, this.runner))) return undefined;
    const { hangSeconds } = experiments;
    for (const others of [[], turningOff([UNDOES_GUARDS, ...this.passes.slice(count)])]) {
      const at = (limit: number): string[] => [...others, mirLimit(limit)];
      if (!(await this.probe(at(0), hangSeconds)).isValid) continue;
      const { runs } = await this.probe([...others, NO_MIR_LIMIT], hangSeconds);
      const commandsAt = (limit: number): Command[] => [this.trial(at(limit))];
      const limit = await experiments.firstBad(runs.length, commandsAt, "MIR's passes, function by function");
      // Where it is the compile that fails, a trial is also bad if the limit itself breaks it.
      if (limit === undefined || !(await this.probe(at(limit), hangSeconds)).isValid) continue;
      const run = { ...runs[limit - 1], limit, total: runs.length };
      return { pass: run.pass, good: at(limit - 1), bad: at(limit), run };
    }
    return undefined;
  }

  private async dump(
    { pass, bad, run }: Boundary,
    seconds: number | undefined,
  ): Promise<{ log: LogFile; path: string }> {
    const dumpWith = async (filter: string): Promise<{ log: LogFile; path: string }> => {
      const path = newDirectory(this.runner);
      const options = await dumpOptions(this.compile.crate, filter, path, this.runner);
      return { log: (await this.inScratch([...bad, ...options], seconds, path)).log, path };
    };
    const few = await dumpWith(run ? dumpFilter([run.path]) : [pass, ...FIRST_DUMPS].join(' | '));
    const bodies = readdirSync(few.path).filter((file) => FIRST_DUMPS.some((name) => file.includes(`.${name}.`)));
    if (bodies.length > MOST_DUMPED_BODIES) return few;
    few.log.close();
    return dumpWith('all');
  }

  private async confirmation(pass: string, experiments: Experiments): Promise<string> {
    const [option] = turningOff([pass]);
    const { verdict, isOfCompile, failure } = await experiments.trial([this.trial([option])], option);
    const outcome = `With ${option} and no limit, the ${isOfCompile ? 'compile' : 'test'}`;
    if (verdict === 'good') return `${outcome} passes.`;
    return verdict === 'bad'
      ? `${outcome} still fails, so another pass does the same harm.`
      : `${outcome} ${failure}, so that confirms nothing.`;
  }

  private async reportFacts({ good, bad }: Boundary): Promise<ReportFacts> {
    const { crate, words } = this.compile;
    const version = (await this.runner.outputOf(crate.rustc(['-vV']))).trim();
    // Cargo would trust what these commands left among its own outputs.
    const apart = changeValues(words, /^--out-dir$/, (path) => join(path, '../irstep-repro'));
    // rustc writes dep-info before it has made the directory.
    const own = this.name ? changeValues(apart, /^--emit$/, (kinds) => kinds.replace('dep-info,', '')) : words;
    const commandWith = (options: readonly string[]): Command => {
      const command = crate.rustc([...own, ...this.symbols, ...options], UNSTABLE_OPTIONS);
      const isNeeded = ([name, value]: [string, string | undefined]): boolean =>
        value !== undefined && value !== process.env[name] && !OWN_VARIABLES.includes(name);
      return { ...command, env: Object.fromEntries(Object.entries(command.env ?? {}).filter(isNeeded)) };
    };
    return {
      version,
      target: valuesOf(words, /^--target$/)[0] ?? /^host: (.*)/m.exec(version)?.[1],
      commands: { good: commandWith(good), bad: commandWith(bad) },
    };
  }
}
