import { excerpt } from '../../ir/problems.js';
import type { ScanContext } from '../format.js';
import { PassNames, Sighting } from '../snapshots/dump-list.js';
import { decode, LineScanner } from '../snapshots/line-scanner.js';
import { LoggedFunction } from '../snapshots/logged-function.js';
import { keepMessage } from '../snapshots/messages.js';
import { UniqueNames } from '../snapshots/unique-names.js';
import { GoParser, type Milestones } from './parser.js';

const IN_DUMP = /^(?: {4}| {2}b\d+:|name |dependency cycle!)/;
const PASS = /^ {2}pass (.*) (begin|end)(?: \[.*\])?$/;
/** The syntax trees before the dumps, the assembly after them, and the note about ssa.html. */
const CHATTER = /^(?:\.|buildssa-|generating SSA for |# |dumped SSA |\s*(?:[vb]\d+\s+)?\d{5} )/;
const INTERLEAVED = 'the likely cause is parallel builds writing to one log';

interface Compilation {
  /** As bytes: each dump begins with it. */
  readonly name: string;
  readonly milestones: Milestones;
  source: LoggedFunction | undefined;
  pass: { name: string; line: number; ended: boolean } | undefined;
}

/** Finds the dumps that `GOSSAFUNC='name+'` prints: one at the start, and one after each `pass NAME end`. */
export class GoScanner extends LineScanner {
  private readonly names = new UniqueNames();
  private readonly passNames = new PassNames();
  private current: Compilation | undefined;
  private dumpStart: number | undefined;
  private dumpLine = 0;
  private crashLine: number | undefined;

  constructor(private readonly context: ScanContext) {
    super();
  }

  protected beginText(): void {
    if (this.dumpStart !== undefined) this.limitDump(this.dumpStart);
  }

  protected line(start: number, end: number): void {
    const line = this.text.slice(start, end).replace(/(?<! ) +$/, '');
    const { current } = this;
    if (this.dumpStart !== undefined) {
      if (IN_DUMP.test(line) || line === '') return;
      // A line that the input ends in the middle of says nothing about whether the dump is whole.
      if (this.isUnfinished && !PASS.test(line) && !line.startsWith('genssa ')) return;
      this.endDump(current as Compilation, this.dumpStart, this.base + start - 1);
    }
    const pass = PASS.exec(line);
    if (/^compiling \S+$/.test(line)) this.begin(line.slice('compiling '.length));
    else if (current && pass) this.readPass(current, decode(pass[1]), pass[2] === 'end');
    else if (line.startsWith('genssa ')) this.current = undefined;
    else if (current && (current.pass?.ended ?? !current.source) && line.startsWith(current.name)) {
      this.dumpStart = this.base + start;
      this.dumpLine = this.lineNumber;
    } else if (line !== '' && !CHATTER.test(line)) {
      if (line.includes('internal compiler error')) this.crashLine ??= this.lineNumber;
      // Passes log their reasoning, which is no message to the user.
      if (!current || this.crashLine !== undefined) keepMessage(this.context.catalog, line);
    }
  }

  protected finish(_unfinished: string, stopped: boolean): void {
    const { current, crashLine } = this;
    const { catalog } = this.context;
    if (!current || stopped) return;
    const name = excerpt(decode(current.name), 200);
    const { pass, source } = current;
    if (crashLine === undefined) {
      const message = `the input is cut off here, in ${name}${pass ? ` at ${pass.name}` : ''}; the dumps before it are whole`;
      catalog.problems.add('cut-off', message, { line: this.lineNumber });
      return;
    }
    catalog.problems.add('compiler-crash', `the compiler crashed${pass ? ` in ${pass.name}` : ''} on ${name}`, {
      line: crashLine,
    });
    catalog.crashedIn = source;
    if (pass) source?.add(Sighting.Crashed, pass.name, pass.line);
  }

  private begin(name: string): void {
    if (this.current?.source)
      this.warnInterleaved(`${excerpt(decode(name))} is begun before ${excerpt(decode(this.current.name))} is done`);
    this.current = { name, milestones: { schedule: Infinity, regalloc: Infinity }, source: undefined, pass: undefined };
  }

  private readPass(current: Compilation, name: string, ended: boolean): void {
    const { pass } = current;
    if (ended ? pass?.name !== name : pass) this.warnInterleaved(`the pass ${excerpt(name)} is out of turn`);
    if (pass && (pass.name !== name || !ended)) current.source?.add(Sighting.Partial, pass.name, pass.line);
    current.pass = { name, line: ended && pass?.name === name ? pass.line : this.lineNumber, ended };
  }

  private endDump(current: Compilation, start: number, end: number): void {
    if (!current.source) {
      const log = {
        store: this.context.store,
        passNames: this.passNames,
        parser: () => new GoParser(current.milestones),
      };
      current.source = new LoggedFunction(this.names.claim(decode(current.name)), log);
      this.context.catalog.functions.push(current.source);
    }
    const { pass, source, milestones } = current;
    if (pass?.name === 'schedule' || pass?.name === 'regalloc') milestones[pass.name] = start;
    if (pass) source.add(Sighting.After, pass.name, pass.line, { start, end });
    else source.add(Sighting.State, '', this.dumpLine, { start, end });
    current.pass = undefined;
    this.dumpStart = undefined;
  }

  private warnInterleaved(what: string): void {
    this.context.catalog.problems.add('interleaved', `${what}; ${INTERLEAVED}`, { line: this.lineNumber });
  }
}
