/**
 * Compiles again for the whole module at one pass. IR comes from as small a log as the release of LLVM allows. Machine
 * code comes as MIR, from a compile that is stopped with `-stop-after` or `-stop-before`.
 */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Command } from '../../../drive/command.js';
import { correspondingIndex, passNames } from '../../../drive/corresponding-pass.js';
import type { ModuleRequest, PassBoundary } from '../../../drive/job.js';
import { LogFile } from '../../../drive/log-file.js';
import { runOf } from '../../../drive/recording.js';
import type { Runner } from '../../../drive/runner.js';
import { isFile } from '../../../drive/scratch.js';
import { type Extraction, isMissing } from '../../../ir/module.js';
import type { Pass } from '../../../ir/pass.js';
import { excerpt } from '../../../ir/problems.js';
import type { State } from '../../../ir/state.js';
import { canStopAt, optionName, optionsFor, stopPoint } from '../extract/stop-point.js';
import { parseBanner, parseRunning } from '../log/banner.js';
import { functionFilter, Release, withoutGiven } from './flags.js';
import { SELECTION } from './other-routes.js';
import type { LlvmTool } from './tool.js';

/** Each try costs a compile. `LIKE_AN_ANALYSIS` misses some analyses, but never this many in a row. */
const MOST_STOPS_TRIED = 6;
const LIKE_AN_ANALYSIS = /^lazy-|remark|analysis|domtree|loops$|layout|aa$|uniformity|cycles|info$/;
/** This pass runs even after `-stop-after`, and changes nothing. */
const ALWAYS_LAST = 'stack-frame-layout';

/** The register allocators keep their assignments in an analysis, until the rewriter puts them into the code. */
const ALLOCATORS = ['greedy', 'regallocbasic', 'regallocpbqp'];
const REWRITER = 'virtregrewriter';

type Side = PassBoundary['side'];

export const isMachineCode = ({ traits }: State): boolean => traits.language === 'Machine IR';

/** Each command has its own directory in `scratch`, which its arguments name. */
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

export class Recompile {
  private readonly timeline: ModuleRequest['timeline'];
  private readonly filter: string[];

  constructor(
    private readonly tool: LlvmTool,
    private readonly runner: Runner,
    private readonly request: ModuleRequest,
  ) {
    this.timeline = request.timeline;
    this.filter = functionFilter([request.name]);
  }

  async moduleAt(side: Side, at: number): Promise<Extraction> {
    const { passes } = this.timeline;
    const pass: Pass | undefined = passes[at];
    if (!pass) return { reason: 'no pass ran there, so there is none to stop at' };
    if (pass.unnamed) return side === 'after' ? this.moduleAt('before', at + 1) : this.moduleAt('after', at - 1);
    if (isMachineCode(this.timeline.stateAt(side === 'after' ? pass.to : pass.from)))
      return this.machineCode(side === 'after' ? at : at - 1);
    // A selector that crashed has left no machine code.
    const isSelector = SELECTION.test(pass.name) || isMachineCode(this.timeline.stateAt(pass.to));
    return isSelector ? this.moduleAt('after', at - 1) : this.ir(side, at);
  }

  private async ir(side: Side, at: number): Promise<Extraction> {
    const pass = this.timeline.passes[at];
    const option = optionName(pass.name);
    const mayChooseDumps = !this.tool.given.some((each) => /^--?(?:filter-)?print-/.test(each));
    const release = new Release(await this.tool.help());
    if (mayChooseDumps && option !== undefined) {
      const found = await this.fromLog([`-print-${side}=${option}`], side, at);
      // The runs of a loop pass, one for each loop, are told apart only by the passes around them.
      return isMissing(found) ? this.fromLog(['-print-before-all', '-print-after-all'], side, at) : found;
    }
    const number = mayChooseDumps && release.has(`print-${side}-pass-number`) ? await this.numberOf(at) : undefined;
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
    return runs[correspondingIndex(passNames(this.timeline), at, names) ?? -1]?.number;
  }

  private fromLog(flags: readonly string[], side: Side, at: number, isOnlyRun = false): Promise<Extraction> {
    const options = withoutGiven([...flags, '-print-module-scope', ...this.filter], this.tool.given);
    return this.request.fromLog(runOf(this.tool.command(options), this.runner), { side, at }, isOnlyRun);
  }

  /** LLVM cannot stop at an analysis, so this also tries the passes on either side, as far as they change nothing. */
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
    const flags = [`-stop-${side}=${point}`, ...withoutGiven(['-print-after-all', ...this.filter], this.tool.given)];
    const { command, lines } = await this.run(flags, '# *** IR Dump After ');
    // Told to stop at a pass that it does not run, LLVM goes on to the end and reports nothing.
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
      const command = this.tool.command(flags);
      await this.runner.run(command, { role: 'scratch', buffered: true, errors: log.descriptor });
      return { command, lines: [...log.text.linesWith(text)] };
    } finally {
      log.close();
    }
  }
}
