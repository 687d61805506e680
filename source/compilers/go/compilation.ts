import { DumpKind, type Range } from '../../dumps/dump-list.js';
import type { Gaps } from '../../dumps/gaps.js';
import { type LogBuilder, shortName } from '../../dumps/log-builder.js';
import { decode } from '../../dumps/text.js';
import { excerpt } from '../../ir/problems.js';
import type { Shapes } from '../../match/snapshot.js';
import { LLVM_LIKE } from '../llvm/syntax.js';
import { goEdgeLabels } from './edge-labels.js';
import { GoFunction, type GoFunctions } from './functions.js';
import { tieListing } from './genssa.js';
import { SourcePositions } from './locations.js';
import { GoParser, type Milestones } from './parser.js';

/** A crash in code generation is still reported as `pass trim end crashed`. */
const LAST_PASS = 'trim';
/** The passes from `regalloc` on, and from `schedule` on. A directory of single phases may lack those two. */
const ALLOCATED = ['regalloc', 'loop rotate', 'stackframe', LAST_PASS];
const SCHEDULED = ['schedule', 'late nilcheck', 'flagalloc', ...ALLOCATED];
const INTERLEAVED = 'the likely cause is parallel builds writing to one log';

interface PassRun {
  readonly name: string;
  readonly line: number;
  ended: boolean;
  /** Whether the function was printed while it ran. */
  hasInnerDump?: boolean;
  /** The function as the pass left it. */
  dump?: Range;
}

interface Crash {
  /** The line of Go's report; until that comes, of `pass NAME end crashed`. */
  line: number;
  isReported: boolean;
  /** The function that the report names, if it is not this one. Go compiles several functions at once. */
  other?: string;
}

/**
 * Follows one function through the passes: which pass each dump belongs to, and how the compile ended.
 *
 * A crash is attributed as follows:
 * - `pass P end crashed` and a dump: the dump is P's result. The same goes if P had just ended, as under
 *   `-d=ssa/check/on`.
 * - Inside P, with no whole dump: P is partial.
 * - Before the first pass, after the last, or on another function: no pass is named.
 */
export class Compilation {
  source: GoFunction | undefined;
  /** Whether the last thing printed is an error in the program, with which Go ends a compile early. */
  hasError = false;
  readonly positions = new SourcePositions();
  private readonly name: string;
  private readonly milestones: Milestones = { schedule: Infinity, regalloc: Infinity };
  private run: PassRun | undefined;
  private lastRun: PassRun | undefined;
  private crash: Crash | undefined;

  /** `heading` is the name as bytes, with which each dump begins. `gaps` is left out if every pass is printed. */
  constructor(
    readonly heading: string,
    private readonly log: LogBuilder,
    private readonly functions: GoFunctions,
    private readonly about: { importPath?: string; askedFor?: string; gaps?: Gaps },
  ) {
    this.name = decode(heading);
  }

  get expectsDump(): boolean {
    return !this.crash?.isReported && (this.run ? this.run.ended && !this.run.dump : !this.source);
  }

  get hasCrashed(): boolean {
    return this.crash !== undefined;
  }

  readPass(name: string, ended: boolean, line: number): void {
    // If a pass printed a dump and the next begins, only its `end` line was in an unknown form. Its result is not
    // missing.
    if (!ended && this.run?.hasInnerDump) this.run = undefined;
    const { run } = this;
    if (ended ? run?.name !== name : run) this.warnInterleaved(`the pass ${excerpt(name)} is out of order`, line);
    this.hasError = false;
    this.log.trackLatestPass(() => ({ source: this.source, pass: name, isRunning: !ended }));
    if (ended && run?.name === name) {
      run.ended = true;
      return;
    }
    if (run) this.source?.dump(DumpKind.Partial, run.name, run.line);
    this.run = { name, line, ended };
  }

  /** `pass NAME end crashed`: in the pass, in the check of what it left, or in the printing of that. */
  readCrashedPass(name: string, line: number): void {
    this.crash ??= { line, isReported: false };
    if (this.run?.name === name) this.run.ended = true;
    else if (name !== LAST_PASS || this.lastRun?.name !== name) this.run = { name, line, ended: true };
  }

  /** The report of a crash. `subject` is the function that it names, if any. */
  readCrashReport(line: number, subject: string | undefined): void {
    if (this.crash?.isReported) return;
    const other = this.crash || subject === this.name ? undefined : subject;
    this.crash = { line, isReported: true, other };
  }

  /** Records a whole dump. A crash follows it at once when, for example, Go's check of the result fails. */
  readDump(dump: Range, line: number, crashFollows: boolean): void {
    const source = this.source ?? this.addSource();
    const { run } = this;
    if (!run) {
      source.dump(DumpKind.State, '', line, dump);
      return;
    }
    const { milestones } = this;
    if (SCHEDULED.includes(run.name)) milestones.schedule = Math.min(milestones.schedule, dump.start);
    if (ALLOCATED.includes(run.name)) milestones.regalloc = Math.min(milestones.regalloc, dump.start);
    if (!run.ended) {
      run.hasInnerDump = true;
      source.dump(DumpKind.After, run.name, line, { ...dump, remark: 'this was printed while the pass was running' });
      return;
    }
    run.dump = dump;
    if (this.crash || (crashFollows && run.name !== LAST_PASS)) return;
    source.dump(DumpKind.After, run.name, run.line, dump);
    this.lastRun = run;
    this.run = undefined;
  }

  /** Records the whole listing of `genssa`. Its names are those of the last pass, so it needs that pass's dump. */
  readListing({ start, end }: Range): void {
    const { source, lastRun, log } = this;
    if (source && lastRun?.name === LAST_PASS && !this.crash)
      source.assembly = (last) => tieListing(log.store.text(start, end), last);
  }

  /** The dump of the pass that has just ended cannot be read. */
  loseDump(): void {
    if (this.run?.ended === false) return;
    if (this.run) this.source?.dump(DumpKind.Partial, this.run.name, this.run.line);
    this.run = undefined;
  }

  /** A crash came right after a dump that a stall had already recorded, so the crash belongs to that dump's pass. */
  reopenPass(): void {
    if (this.lastRun?.name !== LAST_PASS) this.run ??= this.lastRun;
  }

  /** Another compilation begins before this one has printed its assembly. */
  interrupt(next: string, line: number): void {
    if (this.crash) this.reportCrash(this.crash);
    else if (this.source && !this.hasError)
      this.warnInterleaved(`${excerpt(decode(next))} begins before ${excerpt(this.name)} is done`, line);
  }

  /** The input ends before this compilation has printed its assembly. */
  end(line: number, isInDump: boolean): void {
    if (this.crash) this.reportCrash(this.crash);
    if (!isInDump && (this.crash || this.hasError)) return;
    const where = `${shortName(this.name)}${this.run ? ` at ${this.run.name}` : ''}`;
    const message = `the input is cut off here, in ${where}; the dumps before it are whole`;
    this.log.warn('cut-off', message, line);
  }

  private reportCrash({ line, other }: Crash): void {
    const { log, run, source, lastRun } = this;
    const name = shortName(this.name);
    if (other !== undefined) {
      log.warn('compiler-crash', `the compiler crashed on ${shortName(other)}, before it had finished ${name}`, line);
    } else if (run) {
      log.crash(line, { pass: run.name, source, name: this.name });
      source?.dump(DumpKind.Crashed, run.name, run.line, run.dump);
    } else {
      const when = lastRun ? `after ${lastRun.name}, outside any pass,` : 'before its first pass';
      log.fail('compiler-crash', `the compiler crashed ${when} on ${name}`, line, source);
    }
  }

  private addSource(): GoFunction {
    const { importPath, askedFor, gaps } = this.about;
    const parser = (shapes?: Shapes): GoParser => new GoParser(this.name, this.milestones, this.positions, shapes);
    const syntax = { ...LLVM_LIKE, edgeLabels: goEdgeLabels };
    this.source = new GoFunction(this.name, importPath, askedFor, this.log, { syntax, parser, gaps });
    this.functions.add(this.source);
    return this.source;
  }

  private warnInterleaved(what: string, line: number): void {
    this.log.warn('interleaved', `${what}; ${INTERLEAVED}`, line);
  }
}
