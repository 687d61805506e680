import type { Range } from '../../dumps/dump-list.js';
import { LineScanner } from '../../dumps/line-scanner.js';
import { shortName } from '../../dumps/log-builder.js';
import { decode } from '../../dumps/text.js';
import { excerpt } from '../../ir/problems.js';
import { Compilation } from './compilation.js';
import { ASSEMBLY, GoFunctions, readSymbol } from './functions.js';
import { ASKED_FOR, packageOfHeading } from './names.js';
import { blocksOf, hasAllBlocks } from './parser.js';

const IN_DUMP = /^(?: {4}| {2}b\d+:|name |dependency cycle!)/;
const BLOCK = /^ {2}b\d+:(?: <-.*| DEAD)?$/;
/** A value with its position. Only dumps print this form; the messages of passes do not. */
const VALUE = /^ {4}\([-+\d?]+\) v\d+ = /;
const PASS = /^ {2}pass (.*) (begin|end)(?: \[.*\])?$/;
/** `pass NAME end crashed`. If Go's printer crashed, it follows the position of the value being printed. */
const CRASHED_PASS = /^(?: {4}(?:\(\S+\) )?)? {2}pass (.*) end crashed$/;
/** A name has spaces only inside type arguments, or a type written out. */
const BEGINNING = /^(generating SSA for|compiling) (\S+|\S*(?:\[| \{).*)$/;
/** The syntax trees before the dumps, and the note about ssa.html. */
const CHATTER = /^(?:\.(?: |$)|buildssa-|dumped SSA )/;
const DIAGNOSTIC = /^\S.*\.go:\d+(?::\d+)?: /;
const INTERNAL_ERROR = /^(?:\S.*?: )?internal compiler error: (?:'(.*?)': )?|\/compile(?:\.exe)?: signal: /;
/** The start of a panic. It may also come from a program that `go` ran, such as a test, and is then only a message. */
const PANIC = /^(?:panic: |fatal error: |runtime: goroutine stack exceeds|unexpected fault address|SIG[A-Z]+: )/;
const STRAY_VALUE = 'this value is in no dump of the function being compiled, and was left out';

interface OpenDump {
  readonly start: number;
  readonly line: number;
  /** The `name` lines come after the last block. */
  isPastBlocks: boolean;
  /** Set if a stall of the input made it be recorded before its end was seen. */
  isRead?: boolean;
}

/** Finds the dumps that `GOSSAFUNC='name+'` prints: one at the start, and one after each `pass NAME end`. */
export class GoScanner extends LineScanner {
  private readonly functions = new GoFunctions(this.log);
  private importPath: string | undefined;
  private askedFor: string | undefined;
  private current: Compilation | undefined;
  private dump: OpenDump | undefined;
  /** The last unannounced line that looks like a dump's first. It begins a dump if a block follows. */
  private possibleDump: OpenDump | undefined;
  /** Set while the lines are the assembly of a function. */
  private assembly: { compilation: Compilation | undefined; start: number; isOwn: boolean } | undefined;
  /** The line of a panic outside any compilation, until its stack shows that it is the compiler's. */
  private panicLine: number | undefined;

  stall(): void {
    const { current, dump } = this;
    if (!current || !dump || dump.isRead || current.hasCrashed) return;
    const range = { start: dump.start, end: this.base - 1 };
    if (!dump.isPastBlocks && !this.keepsEveryBlock(range, current.source?.lastWhole)) return;
    current.readDump(range, dump.line, false);
    dump.isRead = true;
  }

  /** Whether an open dump is whole. A block with no edges could still follow, if the previous dump had it. */
  private keepsEveryBlock({ start, end }: Range, previous: Range | undefined): boolean {
    if (!previous) return false;
    const { store } = this.log;
    const text = store.text(start, end);
    const blocks = blocksOf(text);
    return (
      hasAllBlocks(text) && [...blocksOf(store.text(previous.start, previous.end))].every((block) => blocks.has(block))
    );
  }

  protected beginText(): void {
    if (this.dump) this.limitDump(this.dump.start);
  }

  protected line(start: number, end: number): void {
    const line = this.text.slice(start, end).replace(/(?<! ) +$/, '');
    if (line === '' || (this.dump && this.continuesDump(this.dump, line, this.base + start - 1))) return;
    if (line[0] === '.' && this.current && !this.current.source) this.current.positions.readTree(decode(line));
    if (CHATTER.test(line) || (this.assembly && this.continuesAssembly(line, this.base + end))) return;
    const { current, lineNumber } = this;
    const beginning = BEGINNING.exec(line);
    const pass = PASS.exec(line);
    const crashed = CRASHED_PASS.exec(line);
    if (beginning) this.begin(beginning[2], beginning[1] === 'compiling');
    else if (current && pass) current.readPass(decode(pass[1]), pass[2] === 'end', lineNumber);
    else if (current && crashed) current.readCrashedPass(decode(crashed[1]), lineNumber);
    else if (line.startsWith('genssa ')) this.beginAssembly(line, this.base + end);
    else if (current?.expectsDump && line.startsWith(`${current.heading} `)) this.dump = this.dumpAt(start);
    else if (current && !current.hasCrashed && line.startsWith(`${current.heading} `))
      this.possibleDump = this.dumpAt(start);
    else if (this.possibleDump?.line === lineNumber - 1 && BLOCK.test(line)) this.dump = this.possibleDump;
    else if (!current?.hasCrashed && VALUE.test(line)) this.warn('stray-ir', STRAY_VALUE);
    else if (line.startsWith('# ')) this.readHeading(decode(line));
    else if (line.startsWith(ASKED_FOR)) this.askedFor = decode(line.slice(ASKED_FOR.length));
    else this.readMessage(line);
  }

  protected finish(_unfinished: string, stopped: boolean): void {
    const { current, dump } = this;
    if (stopped) return;
    if (dump?.isPastBlocks && !dump.isRead) current?.readDump({ start: dump.start, end: this.base }, dump.line, false);
    current?.end(this.lineNumber, dump?.isPastBlocks === false);
  }

  private dumpAt(start: number): OpenDump {
    return { start: this.base + start, line: this.lineNumber, isPastBlocks: false };
  }

  /** Whether a line is part of the open dump. If it is not, the dump ends at `end`, and is recorded if it is whole. */
  private continuesDump(dump: OpenDump, line: string, end: number): boolean {
    const current = this.current as Compilation;
    const crashes = line.endsWith(' crashed') && CRASHED_PASS.test(line);
    if (!crashes && IN_DUMP.test(line)) {
      dump.isPastBlocks ||= line.startsWith('name ');
      return true;
    }
    const report = INTERNAL_ERROR.exec(line);
    const isNextStage = PASS.test(line) || line.startsWith('genssa ');
    // If the input ends in the middle of this line, the dump may be incomplete.
    if (this.isUnfinished && !crashes && !report && !isNextStage && !dump.isPastBlocks) return true;
    this.dump = undefined;
    if (dump.isRead) {
      if (crashes) current.reopenPass();
      return false;
    }
    const printerCrashed = crashes && (current.hasCrashed || IN_DUMP.test(line));
    const mayBeInterrupted = PANIC.test(line) || (report !== null && report[1] !== decode(current.heading));
    const range = { start: dump.start, end };
    const isWhole = () => dump.isPastBlocks || hasAllBlocks(this.log.store.text(range.start, range.end));
    if (printerCrashed) return false;
    const isOwnEnding = isNextStage || (report !== null && !mayBeInterrupted);
    if (isOwnEnding || isWhole()) current.readDump(range, dump.line, crashes);
    else if (!mayBeInterrupted && !crashes) {
      this.warn('cut-off', `a dump is broken off by "${excerpt(decode(line))}", and was left out`);
      current.loseDump();
    }
    return false;
  }

  private beginAssembly(line: string, start: number): void {
    this.assembly = { compilation: this.current, start, isOwn: line === `genssa ${this.current?.heading}` };
    if (!this.current?.hasCrashed) this.current = undefined;
  }

  private continuesAssembly(line: string, end: number): boolean {
    const { compilation, start, isOwn } = this.assembly as NonNullable<typeof this.assembly>;
    compilation?.positions.readAssembly(decode(line));
    // The file that the next instructions come from. It is empty for those with no position.
    if (line === '#' || line.startsWith('# ')) return true;
    const instruction = ASSEMBLY.exec(line);
    readSymbol(instruction, compilation?.source);
    if (isOwn && instruction?.[1] === 'END') compilation?.readListing({ start, end });
    if (!instruction || instruction[1] === 'END') this.assembly = undefined;
    return instruction !== null;
  }

  private begin(name: string, isSecondNotice: boolean): void {
    const { current, importPath, askedFor } = this;
    if (isSecondNotice && current?.heading === name && !current.source) return;
    current?.interrupt(name, this.lineNumber);
    this.current = new Compilation(name, this.log, this.functions, { importPath, askedFor });
  }

  private readHeading(line: string): void {
    const path = packageOfHeading(line);
    if (path === undefined) return;
    this.importPath = path;
    this.askedFor = undefined;
    if (!this.current?.hasCrashed && !this.current?.hasError) return;
    this.current.end(this.lineNumber, false);
    this.current = undefined;
  }

  private readMessage(line: string): void {
    const { current, lineNumber } = this;
    const report = INTERNAL_ERROR.exec(line);
    const subject = report?.[1] === undefined ? undefined : decode(report[1]);
    if (current) {
      if (report || PANIC.test(line)) current.readCrashReport(lineNumber, subject);
      else current.hasError ||= DIAGNOSTIC.test(line);
    } else if (report) this.reportCrashOutside(lineNumber, subject);
    else if (PANIC.test(line)) this.panicLine = lineNumber;
    else if (this.panicLine !== undefined && line.startsWith('cmd/compile/')) this.reportCrashOutside(this.panicLine);
    // During a healthy compile, other lines are the passes' debug output, and not messages for the user.
    if (!current || current.hasCrashed || current.hasError) this.log.keepMessage(line);
  }

  private reportCrashOutside(line: number, subject?: string): void {
    this.panicLine = undefined;
    const where = subject === undefined ? '' : ` on ${shortName(subject)},`;
    this.warn('compiler-crash', `the compiler crashed${where} outside the passes that the log shows`, line);
  }
}
