/** Compiles a job again for the whole module at one pass, with as small a log as its release of LLVM allows. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { diffArrays } from 'diff';
import { Release, withoutGiven } from '../../compilers/llvm/driver/flags.js';
import { canStopAt, optionName, optionsFor, stopPoint } from '../../compilers/llvm/extract/stop-point.js';
import { parseBanner, parseRunning } from '../../compilers/llvm/log/banner.js';
import { type Extraction, isMissing, type Missing, type Moment } from '../../ir/extract.js';
import type { Pass } from '../../ir/pass.js';
import { excerpt } from '../../ir/problems.js';
import { symbolOf } from '../../ir/source.js';
import { blocksOf, type State } from '../../ir/state.js';
import { extractModule } from '../../queries/extract.js';
import { hasChangingStep } from '../../queries/passes.js';
import type { Timeline } from '../../replay/timeline.js';
import type { Job } from '../build.js';
import type { Command } from '../command.js';
import { LogFile } from '../log-file.js';
import { Recording } from '../recording.js';
import type { Runner } from '../runner.js';
import { isFile } from '../scratch.js';
import { LiveLog } from './live-log.js';

/** A log of every pass is stopped this many passes beyond the wanted one, as two logs may count a few differently. */
const SPARE_PASSES = 10;
/** Each try is a compile. An analysis is not surely told by its name, but so many do not stand in a row. */
const MOST_STOPS_TRIED = 6;
const LIKE_AN_ANALYSIS = /^lazy-|remark|analysis|domtree|loops$|layout|aa$|uniformity|cycles|info$/;
/** It runs wherever the code generator is told to stop, and changes nothing. */
const ALWAYS_LAST = 'stack-frame-layout';

/** They keep their choices in an analysis, until the rewriter puts them into the code. */
const ALLOCATORS = ['greedy', 'regallocbasic', 'regallocpbqp'];
const REWRITER = 'virtregrewriter';

type Side = 'before' | 'after';

export const isMachineCode = ({ traits }: State): boolean => traits.language === 'Machine IR';

/** What two compiles of a function agree on, even if only one tracks locations. */
const opcodesOf = (state: State): string =>
  blocksOf(state)
    .map(({ instructions }) => instructions.flatMap(({ body }) => (body.kind === 'debug' ? [] : body.opcode)))
    .join(';');

/** The remarks that irstep asks for make the compiler track locations, which the user's command may not. */
export const mayHaveAddedTo = (module: string): boolean => module.includes(' !dbg !');

const namesOf = ({ passes }: Timeline): string[] => passes.map(({ name }) => name);

/** Which of another log's passes is `names[at]`: the same run of it if both have as many, else by the passes around it. */
function counterpart(names: readonly string[], at: number, others: readonly string[]): number | undefined {
  const runsIn = (list: readonly string[]): number[] =>
    list.flatMap((name, index) => (name === names[at] ? index : []));
  const [runs, otherRuns] = [runsIn(names), runsIn(others)];
  if (runs.length === otherRuns.length) return otherRuns[runs.indexOf(at)];
  let [own, other] = [0, 0];
  for (const { added, removed, count } of diffArrays([...names], [...others])) {
    if (!added && at < own + count) return removed ? undefined : other + at - own;
    if (!added) own += count;
    if (!removed) other += count;
  }
  return undefined;
}

/** Where two logs count the runs of a pass differently: the one run in `other` that changes the function as `pass` does. */
function sameChange(timeline: Timeline, pass: Pass, other: Timeline): Pass | undefined {
  const changeOf = (of: Timeline, run: Pass): string =>
    [run.from, run.to].map((step) => opcodesOf(of.stateAt(step))).join(hasChangingStep(of, run) ? '>' : '=');
  const change = changeOf(timeline, pass);
  const alike = other.passes.filter((each) => each.name === pass.name && changeOf(other, each) === change);
  return alike.length === 1 ? alike[0] : undefined;
}

/** A job is run in a scratch directory of its own, which its arguments name. */
function mirWrittenBy({ args }: Command, scratch: string): string | undefined {
  const paths = args.flatMap((arg) => (arg.includes(scratch) ? arg.slice(arg.indexOf(scratch)) : []));
  const directories = new Set(paths.map((path) => join(scratch, relative(scratch, path).split(sep)[0])));
  return [...directories]
    .filter((path) => existsSync(path) && !isFile(path, undefined))
    .flatMap((directory) => readdirSync(directory).map((name) => join(directory, name)))
    .filter((path) => isFile(path, undefined))
    .map((path) => readFileSync(path, 'utf8'))
    .find((text) => text.startsWith('--- |'));
}

/**
 * Reads a second log as far as the counterpart of `timeline.passes[at]`, and takes the module from it. `name` is the
 * function's in that log. `isAlone` says that the log has only that one run of the pass.
 */
async function moduleIn(
  recording: Recording,
  name: string,
  timeline: Timeline,
  side: Side,
  at: number,
  isAlone = false,
): Promise<Extraction> {
  const pass = timeline.passes[at];
  const log = new LiveLog(recording, undefined);
  const logged = () => log.trace?.functions.find((source) => source.name === name);
  const notFound = (): Missing => {
    const { failure } = recording;
    const what = `${excerpt(pass.name, 200)} on ${excerpt(name, 200)}`;
    return { reason: `a second compile ${failure ? `${failure} before it printed` : 'printed no dump of'} ${what}` };
  };
  try {
    await log.read('a second log', {}, () => (logged()?.countPasses() ?? 0) > at + SPARE_PASSES && recording.stop());
    const source = logged();
    if (log.error) throw log.error;
    if (!source || !log.trace) return notFound();
    const again = log.trace.timeline(source);
    const names = namesOf(again);
    const index = isAlone ? names.indexOf(pass.name) : counterpart(namesOf(timeline), at, names);
    const same = again.passes[index ?? -1] ?? sameChange(timeline, pass, again);
    if (!same) return notFound();
    const isShown = (each: Pass): boolean => side === 'after' && !each.partial;
    if (isShown(pass) && isShown(same) && opcodesOf(timeline.stateAt(pass.to)) !== opcodesOf(again.stateAt(same.to)))
      return { reason: `a second compile left other code after ${pass.name}; has the source changed?` };
    const found = extractModule(again, { side, pass: same });
    return isMissing(found) ? found : { ...found, line: undefined };
  } finally {
    log.close();
    await recording.done.catch(() => {});
    recording.log.close();
  }
}

class Recompile {
  private readonly name: string;
  private readonly filter: string[];

  constructor(
    private readonly job: Job,
    private readonly runner: Runner,
    private readonly timeline: Timeline,
  ) {
    this.name = symbolOf(timeline.name);
    // The option takes a list with commas, and cannot name a function that has only a number.
    this.filter = /,|^\d+$/.test(this.name) ? [] : [`-filter-print-funcs=${this.name}`];
  }

  async moduleAt(side: Side, at: number): Promise<Extraction> {
    const { passes } = this.timeline;
    const pass: Pass | undefined = passes[at];
    if (!pass) return { reason: 'no pass ran there, so there is none to stop at' };
    if (pass.unnamed) return side === 'after' ? this.moduleAt('before', at + 1) : this.moduleAt('after', at - 1);
    if (isMachineCode(this.timeline.stateAt(side === 'after' ? pass.to : pass.from)))
      return this.machineCode(side === 'after' ? at : at - 1);
    const isSelector = isMachineCode(this.timeline.stateAt(pass.to));
    return isSelector ? this.moduleAt('after', at - 1) : this.ir(side, at);
  }

  private async ir(side: Side, at: number): Promise<Extraction> {
    const pass = this.timeline.passes[at];
    const option = optionName(pass.name);
    const isOwnChoice = !this.job.given.some((each) => /^--?(?:filter-)?print-/.test(each));
    const release = new Release(await this.job.help());
    if (isOwnChoice && option !== undefined) return this.fromLog([`-print-${side}=${option}`], side, at);
    const number = isOwnChoice && release.has(`print-${side}-pass-number`) ? await this.numberOf(at) : undefined;
    if (number === undefined) return this.fromLog([`-print-${side}-all`], side, at);
    return this.fromLog([`-print-${side}-pass-number=${number}`], side, at, true);
  }

  private async numberOf(at: number): Promise<string | undefined> {
    const { lines } = await this.run(['-print-pass-numbers', ...this.filter], 'Running pass ');
    const runs = lines.flatMap((line) => {
      const [number, banner] = [/Running pass (\d+) /.exec(line)?.[1], parseRunning(line)];
      return number && banner ? { number, name: banner.pass } : [];
    });
    const names = runs.map(({ name }) => name);
    return runs[counterpart(namesOf(this.timeline), at, names) ?? -1]?.number;
  }

  /** `isAlone` says that the flags print that one run of the pass. */
  private async fromLog(flags: readonly string[], side: Side, at: number, isAlone = false): Promise<Extraction> {
    const { job, runner, timeline } = this;
    const command = job.command(withoutGiven([...flags, '-print-module-scope', ...this.filter], job.given));
    const recording = new Recording([
      { run: (errors, signal) => runner.run(command, { role: 'scratch', buffered: true, errors, signal }) },
    ]);
    return moduleIn(recording, this.name, timeline, side, at, isAlone);
  }

  /** An analysis is no place to stop, so this also tries the passes on either side, as far as they change nothing. */
  private async machineCode(from: number): Promise<Extraction> {
    const { passes } = this.timeline;
    if (from < 0) return { reason: 'the machine code before the first pass is the input itself' };
    const stops: [Side, number][] = [];
    const { to } = passes[from];
    const lastChange = this.timeline.changingStep(to + 1, -1) ?? 0;
    const nextChange = this.timeline.changingStep(to, 1) ?? Infinity;
    for (let at = from; at >= 0 && passes[at].to >= lastChange; at--) stops.push(['after', at]);
    for (let at = from + 1; at < passes.length && passes[at].from < nextChange; at++) stops.push(['before', at]);
    const mayStop = ([, at]: [Side, number]): boolean =>
      canStopAt(passes[at].name) && !LIKE_AN_ANALYSIS.test(optionName(passes[at].name) ?? '');
    const nearest = stops.filter(mayStop).sort(([, a], [, b]) => Math.abs(a - from) - Math.abs(b - from));
    for (const [side, at] of nearest.slice(0, MOST_STOPS_TRIED)) {
      const found = await this.stopped(side, at);
      if (found) return found;
    }
    return { reason: `LLVM cannot stop at ${excerpt(passes[from].name, 200)} to write MIR; try a pass near it` };
  }

  /** The MIR that the job writes when it is stopped beside a pass; undefined if it cannot be stopped there. */
  private async stopped(side: Side, at: number): Promise<Extraction | undefined> {
    const options = this.timeline.passes.map(({ name }) => optionName(name));
    const option = options[at];
    if (option === undefined) return undefined;
    const runsOf = (name: string | undefined, list: readonly (string | undefined)[]): number =>
      list.filter((each) => each === name).length;
    const point = stopPoint(option, runsOf(option, options.slice(0, at)));
    const flags = [`-stop-${side}=${point}`, ...withoutGiven(['-print-after-all', ...this.filter], this.job.given)];
    const { command, lines } = await this.run(flags, '# *** IR Dump After ');
    // Told to stop at a pass that it does not run, LLVM goes on to the end without a word.
    const ran = lines.map((line) => optionName(parseBanner(line.replace(/^.*?\*\*\* | \*\*\*.*/g, ''))?.pass ?? ''));
    const allowed = options.slice(0, side === 'after' ? at + 1 : at);
    const wentOn = (name: string | undefined): boolean =>
      name !== undefined && name !== ALWAYS_LAST && runsOf(name, ran) > runsOf(name, allowed);
    if (this.filter.length > 0 ? ran.some(wentOn) : side === 'before' || !ran.slice(-2).includes(option))
      return undefined;
    const text = mirWrittenBy(command, this.runner.scratch);
    if (text === undefined) return undefined;
    if (allowed.findLastIndex((name) => ALLOCATORS.includes(name ?? '')) > allowed.lastIndexOf(REWRITER)) {
      const notes = [`MIR does not hold the allocator's choices, so llc cannot go on from here before ${REWRITER}`];
      return { text, extension: 'mir', command: ['llc', '-run-pass=none', ...optionsFor(text)], notes };
    }
    const notes = text.includes('landing-pad')
      ? ['llc may refuse to emit its exception tables; -run-pass=PASS runs one pass']
      : [];
    return { text, extension: 'mir', command: ['llc', `-start-${side}=${point}`, ...optionsFor(text)], notes };
  }

  /** Runs the job, and returns the lines of its log that hold `text`. */
  private async run(flags: readonly string[], text: string): Promise<{ command: Command; lines: string[] }> {
    const log = new LogFile();
    try {
      const command = this.job.command(flags);
      await this.runner.run(command, { role: 'scratch', buffered: true, errors: log.descriptor });
      return { command, lines: [...log.from(0).linesWith(text)] };
    } finally {
      log.close();
    }
  }
}

const placeOf = ({ passes }: Timeline, moment: Moment): [Side, number] =>
  moment === 'start' ? ['before', 0] : [moment.side, passes.indexOf(moment.pass as Pass)];

/** The module at a moment of `timeline`, which is from a log of the same job. The job must be one that can be repeated. */
export const compileModule = (job: Job, runner: Runner, timeline: Timeline, moment: Moment): Promise<Extraction> =>
  new Recompile(job, runner, timeline).moduleAt(...placeOf(timeline, moment));

/** The same from a second log of the same passes, whose dumps are whole modules. */
export const moduleFromLog = (recording: Recording, timeline: Timeline, moment: Moment): Promise<Extraction> =>
  moduleIn(recording, timeline.name, timeline, ...placeOf(timeline, moment));

export function isMlirAt(timeline: Timeline, moment: Moment): boolean {
  const [side, at] = placeOf(timeline, moment);
  const pass = timeline.passes[at];
  return (
    pass !== undefined &&
    timeline.stateAt(side === 'after' ? pass.to : Math.max(pass.from, timeline.opening)).traits.language === 'MLIR'
  );
}
