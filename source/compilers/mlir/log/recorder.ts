import { DumpKind, type DumpText, hasText, NO_TEXT, Report } from '../../../dumps/dump-list.js';
import type { Banner } from './banner.js';
import type { Coverage } from './coverage.js';
import { removerOf } from './lifetime.js';
import type { Unit } from './module.js';
import { endsFirLowering, isInliner, runsOthers } from './nesting.js';
import type { Part, PrintedDump } from './printed-dump.js';
import { type Reading, withoutBanner } from './reading.js';
import type { Texts } from './texts.js';

const REMARKS = {
  failed: 'the pass failed',
  form: (form: string) => `the dump turns to ${form} form, so only operations and operands can be compared`,
  last: 'no dump follows, so it changed nothing, unless the log is cut off there',
};

/** A kernel's timeline goes on in LLVM, while MLIR's passes go on with the module around it. */
const isTranslated = ({ source }: Unit): boolean => source.sequels.length > 0;

/** Turns the dumps of a function into its passes. A pass may have a dump before it, after it, or both. */
export class Recorder {
  constructor(
    private readonly coverage: Coverage,
    private readonly texts: Texts,
  ) {}

  record(unit: Unit, printed: DumpText, isGeneric: boolean, given: Reading): void {
    if (isTranslated(unit)) return;
    const reading = given.dump.banner?.isOutput ? withoutBanner(given) : given;
    const { dump, level, module } = reading;
    const { banner, line } = dump;
    const turns = unit.isGeneric !== undefined && unit.isGeneric !== isGeneric;
    let { remarks } = reading;
    if (turns) remarks = [REMARKS.form(isGeneric ? 'generic' : 'custom'), ...remarks];
    if (banner?.failed) remarks = [REMARKS.failed, ...remarks];
    const text = remarks.length > 0 ? { ...printed, remark: remarks.join('; ') } : printed;
    if (level === 'operation' || module.stretch.inliner) unit.gaps.noteStretch(line, module.stretch);
    // MLIR falls back to generic form for what its verifier rejects.
    const report = banner?.failed && turns && isGeneric ? Report.Rejected : Report.None;
    if (banner?.side === 'after') this.recordResult(unit, banner, text, report, reading);
    else if (dump.part) this.recordPart(unit, dump.part, text, reading);
    else this.recordState(unit, text, reading);
    if (unit.isInDoubt) unit.gaps.guesses.add(line);
    if (level !== 'operation') unit.isInDoubt = false;
    // Of several functions with one name, those whose container has had its pass have had their turn.
    if (!dump.part && (level === 'top' || (level === 'container' && !module.hasTwin(unit)))) unit.turn.length = 0;
    else if (banner && level === 'operation' && (banner.side === 'before' || !unit.announced.has(banner.pass)))
      unit.turn.push(banner.pass);
    if (banner?.side === 'before') unit.announced.set(banner.pass, line);
    else if (banner) unit.announced.delete(banner.pass);
    if (!hasText(unit.first)) unit.first = text;
    unit.last = text;
    unit.line = line;
    unit.isGeneric = isGeneric;
  }

  /** A dump stops early, so the log lacks what its pass did to the functions that are missing from it. */
  recordLoss({ banner, line }: PrintedDump, units: readonly (Unit | undefined)[]): void {
    for (const unit of units) {
      if (!banner || banner.isOutput || !unit || unit.line === line || isTranslated(unit)) continue;
      if (banner.side === 'before' || unit.pending?.pass !== banner.pass) this.flush(unit, false);
      unit.pending = banner.side === 'before' ? { pass: banner.pass, line, isWide: true } : undefined;
      if (banner.side === 'after') unit.source.logged.add(DumpKind.Partial, banner.pass, line);
    }
  }

  /** A dump lacks a function. A pass that ran on it inside that of the dump would have had its own dump by now. */
  recordRemoval(unit: Unit, reading: Reading): void {
    if (isTranslated(unit)) return;
    const { banner } = reading.dump;
    const isAnnounced = banner?.side === 'after' && unit.announced.has(banner.pass);
    const remover = removerOf(unit, reading);
    const resumes = remover && unit.announced.has(remover.pass) && unit.pending?.pass !== remover.pass;
    if (remover && unit.pending?.pass === remover.pass) unit.pending = undefined;
    this.flush(unit, isAnnounced && !banner.failed);
    if (!remover) return;
    unit.source.logged.add(DumpKind.Unchanged, remover.pass, remover.line);
    unit.source.notes.add(remover.line, { removesFunction: true, resumes, isOneSided: !isAnnounced });
  }

  /** Records a pass that was announced, and whose result was not printed. */
  private flush(unit: Unit, isQuiet: boolean, text: DumpText = NO_TEXT): void {
    const { pending } = unit;
    if (!pending) return;
    if (pending.resumes) unit.source.notes.add(pending.line, { resumes: true });
    unit.source.logged.add(isQuiet ? DumpKind.Unchanged : DumpKind.Partial, pending.pass, pending.line, text);
    unit.pending = undefined;
  }

  /** As `flush`, at the end of a compile. `hasReturned` if nothing says that the pass was cut short. */
  settle(unit: Unit, hasReturned: boolean, isLastOfLog: boolean): void {
    const { printsChanges, isClosed } = this.coverage;
    const isQuiet = hasReturned && printsChanges;
    this.flush(unit, isQuiet, isQuiet && isLastOfLog && !isClosed ? { ...NO_TEXT, remark: REMARKS.last } : NO_TEXT);
  }

  private recordResult(unit: Unit, { pass }: Banner, text: DumpText, report: Report, reading: Reading): void {
    const { line } = reading.dump;
    const from = unit.announced.get(pass);
    if (unit.pending?.pass === pass) {
      if (unit.pending.resumes) unit.source.notes.add(line, { resumes: true });
      unit.pending = undefined;
    } else if (from !== undefined) {
      unit.gaps.outer.push({ pass, from, to: line });
      unit.source.notes.add(line, { resumes: true });
    } else if (unit.enclosing === pass) unit.source.notes.add(line, { resumes: true });
    unit.enclosing = reading.enclosing;
    // A pass that ran inside this one would have had its dump by now.
    this.flush(unit, from !== undefined || this.isQuiet(unit, reading));
    if (reading.enclosing && from === undefined) {
      // The dump shows the work of both. The outer pass has no banner here, so it is given the line above.
      unit.source.logged.add(DumpKind.After, reading.enclosing, line - 1, text);
      unit.gaps.partial.set(line - 1, [pass]);
    }
    unit.source.logged.add(DumpKind.After, pass, line, text, report);
  }

  /** A dump that a pass has printed itself ends one stretch of that pass, and begins the next. */
  private recordPart(unit: Unit, { pass, side, title }: Part, text: DumpText, { dump: { line } }: Reading): void {
    const { pending, source } = unit;
    const isNew = !hasText(unit.last);
    if (side === 'after' && (isNew || this.texts.likeness(unit.last, text) < 1)) {
      this.flush(unit, true);
      source.logged.add(DumpKind.After, pass, line, text);
      source.notes.add(line, { part: title, resumes: unit.enclosing === pass || unit.announced.has(pass) });
      unit.enclosing = pass;
    } else if (side === 'before' && (isNew || pending?.pass === pass)) {
      if (pending) source.notes.add(pending.line, { part: title });
      this.flush(unit, false);
      source.logged.add(DumpKind.State, pass, line, text);
      unit.gaps.interludes.add(line);
      unit.pending = { pass, line, isWide: pending?.isWide ?? true, resumes: true };
    }
  }

  private recordState(unit: Unit, text: DumpText, reading: Reading): void {
    const { banner, line } = reading.dump;
    const { logged } = unit.source;
    const outer = this.outerPass(unit, text, reading);
    if (unit.pending && banner && !isInliner(unit.pending.pass)) this.coverage.dropsResults = true;
    if (unit.pending && runsOthers(unit.pending.pass) && (reading.level !== 'top' || !isInliner(unit.pending.pass)))
      unit.source.notes.add(unit.pending.line, { mayGoOn: true });
    this.flush(unit, outer ? this.coverage.printedAfter.size > 0 : this.isQuiet(unit, reading));
    if (outer) {
      // It has no banner here, so it is given the line above this one.
      logged.add(DumpKind.Partial, outer, line - 1);
      unit.source.notes.add(line - 1, { resumes: true });
      unit.gaps.interludes.add(line);
    }
    logged.add(DumpKind.State, banner?.pass ?? '', line, text);
    if (banner) unit.pending = { pass: banner.pass, line, isWide: reading.level !== 'operation' };
  }

  /** The pass that has changed the function since its last dump, between two passes that it runs. */
  private outerPass(unit: Unit, text: DumpText, reading: Reading): string | undefined {
    const { module, dump, level } = reading;
    if (!hasText(unit.last)) return undefined;
    if (dump.banner && endsFirLowering(dump.banner.pass)) return module.lowering;
    const { inliner } = module.stretch;
    const isBetweenPasses = level === 'operation' && (!unit.pending || this.isQuiet(unit, reading));
    return inliner && isBetweenPasses && this.texts.likeness(unit.last, text) < 1 ? inliner : undefined;
  }

  /** Whether the pending pass would have had a dump after it by now, had it changed anything. */
  private isQuiet({ pending }: Unit, { level, module }: Reading): boolean {
    // A pass over a container may be running others.
    if (!pending || (pending.isWide && level !== 'top')) return false;
    const { printedAfter } = this.coverage;
    return printedAfter.has(pending.pass) || (printedAfter.size > 0 && !pending.isWide && !!module.stretch.inliner);
  }
}
