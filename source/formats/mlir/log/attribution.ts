import { excerpt } from '../../../ir/problems.js';
import { DumpKind, type DumpText, hasText, NO_TEXT, piecesOf, Report } from '../../dumps/dump-list.js';
import type { LatestPass, ScanContext } from '../../format.js';
import { type Head, outsideOf, rootOf } from '../outline/outline.js';
import { isInliner } from './banner.js';
import { Coverage } from './gaps.js';
import { Module, type Unit } from './module.js';
import type { PrintedDump } from './printed-dump.js';
import { startsOver } from './restart.js';
import { Rank, Roster } from './roster.js';
import { type Placed, place, type Subjects, subjectsOf } from './subjects.js';
import { Texts } from './texts.js';

const REMARKS = {
  failed: 'the pass failed',
  form: (form: string) => `the dump turns to ${form} form, so only operations and operands can be compared`,
  guess: 'several functions have this name and text, and the log does not say which of them this dump is of',
  restart: 'the function goes back towards its first dump, so this may be the start of another compile',
  last: 'no dump follows, so it changed nothing, unless the log is cut off there',
};
/** All that a module has outside its functions when it has nothing to show. */
const WRAPPER = /\/\/.*|loc\(.*|"builtin\.module"|\b(?:builtin\.)?module\b|->|[\s(){}:]/g;

/** One dump, as it is being read. */
interface Reading extends Pick<Subjects, 'level'> {
  readonly dump: PrintedDump;
  readonly remarks: readonly string[];
}

/** Records, for each dump of a log, what it says of the functions in it. */
export class Attribution {
  readonly roster: Roster;
  private readonly coverage = new Coverage();
  private readonly texts: Texts;
  module: Module;
  /** The latest dump that has a banner, and the functions that its pass ran on. */
  private last: (Reading & { readonly units: readonly Unit[] }) | undefined;
  /** Set once a function has had two turns at one pipeline, as it does when threads share the log. */
  private isShuffled = false;

  constructor(private readonly context: ScanContext) {
    this.roster = new Roster(context);
    this.texts = new Texts(context.store);
    this.module = new Module(this.roster, this.coverage, this.texts);
  }

  get latest(): LatestPass | undefined {
    const { last } = this;
    if (!last?.dump.banner) return undefined;
    const source = last.level === 'operation' ? last.units[0]?.source : undefined;
    return { source, pass: last.dump.banner.pass, isRunning: last.dump.banner.side === 'before' };
  }

  read(dump: PrintedDump): void {
    const { banner } = dump;
    if (banner) this.coverage.read(banner);
    let placed = place(this.module, dump);
    const restart = startsOver(this.module, dump, placed, this.texts);
    if (restart === 'yes') {
      this.beginModule();
      placed = place(this.module, dump);
    }
    const { module } = this;
    module.opening ??= banner;
    module.journal.add(dump, placed.scope === '');
    const units = this.enter(dump, placed);
    const { positions, level } = subjectsOf(dump, { ...placed, units }, this.texts);
    const remarks = [...(placed.isGuess ? [REMARKS.guess] : []), ...(restart === 'maybe' ? [REMARKS.restart] : [])];
    const reading = { dump, level, remarks };
    const inliner = banner && level !== 'operation' && isInliner(banner.pass) ? banner.pass : undefined;
    if (inliner && banner?.side === 'after') module.stretch.inliner = inliner;
    const subjects = new Set(positions);
    dump.contents.functions.forEach(({ head, text }, at) => {
      const unit = units[at];
      if (unit && text) this.readFunction(unit, head, text, reading, subjects.has(at));
    });
    if (!dump.isWhole) this.readLoss(dump, placed.scope === undefined ? units : module.within(placed.scope));
    this.readOutside(reading, placed.scope === '', positions.length === 0);
    if (level !== 'operation') module.stretch = { inliner: banner?.side === 'before' ? inliner : undefined };
    if (banner) this.noteLatest({ ...reading, units: positions.flatMap((at) => units[at] ?? []) });
  }

  /** Reads the module that a tool printed after its last dump, if it is the one that the dumps are of. */
  readResult(dump: PrintedDump): void {
    if (!this.module.hasEnded && place(this.module, dump).units.some((unit) => unit)) this.read(dump);
    this.module.hasEnded = true;
  }

  /** What follows is of another compile. */
  beginModule(): void {
    this.settle(true);
    this.module = new Module(this.roster, this.coverage, this.texts);
    this.last = undefined;
  }

  /** Records the passes that were announced and have no result. `isComplete` if nothing says that the log was cut. */
  settle(isComplete: boolean): void {
    const { coverage, module } = this;
    const dropsQuiet = coverage.dropsResults && coverage.printedAfter.size > 0;
    for (const unit of [...module.live, module.outside]) {
      const { pending, source } = unit;
      if (!pending) continue;
      const isLast = pending.line === this.last?.dump.line;
      const isQuiet = dropsQuiet && (isComplete || !(isLast || this.isShuffled));
      const text = isQuiet && isLast ? { ...NO_TEXT, remark: REMARKS.last } : NO_TEXT;
      source.logged.add(isQuiet ? DumpKind.Unchanged : DumpKind.Partial, pending.pass, pending.line, text);
      unit.pending = undefined;
    }
  }

  /** The compiler's crash report begins at a line. */
  readCrash(line: number): void {
    const { last, module } = this;
    const { catalog } = this.context;
    const banner = last?.dump.banner;
    let where = banner ? ` after the dump at ${banner.pass}` : '';
    if (last && banner?.side === 'before' && !(this.isShuffled && last.level === 'operation')) {
      for (const unit of last.level === 'top' ? [...last.units, module.outside] : last.units) {
        unit.source.logged.add(DumpKind.Crashed, banner.pass, last.dump.line);
        unit.pending = undefined;
      }
      const [unit] = last.level === 'operation' ? last.units : [];
      catalog.crashedIn ??= unit?.source;
      where = ` in ${banner.pass}${unit ? `, on ${excerpt(unit.source.name, 200)}` : ''}`;
    }
    catalog.problems.add('compiler-crash', `the compiler crashed${where}`, { line });
    this.settle(false);
    module.hasEnded = true;
  }

  /** Brings the module's functions up to date with those of a dump, and gives the unit of each. */
  private enter(dump: PrintedDump, { scope, units: known }: Placed): (Unit | undefined)[] {
    const { module } = this;
    const { functions, scopes } = dump.contents;
    const units = functions.map((found, at) => known[at] ?? (found.text && module.add(found)));
    if (scope === undefined) return units;
    const printed = new Set(units);
    for (const unit of dump.isWhole ? module.within(scope) : []) {
      if (printed.has(unit)) continue;
      this.flush(unit, dump.banner?.side === 'after' && unit.pending?.pass === dump.banner.pass);
      module.remove(unit);
    }
    functions.forEach((found, at) => {
      const unit = units[at];
      if (!unit) return;
      if (unit.scope === undefined && unit.line > 0 && module.named(found.name).length > 1 && !scope)
        this.doubt(unit, dump.line);
      module.place(unit, found.name, scope + found.scope);
    });
    if (scope === '') [module.top, module.scopes] = [rootOf(dump.outline)?.head, scopes];
    return units;
  }

  /** Its dumps so far were taken for those of one function, before the log showed that there are several. */
  private doubt(unit: Unit, line: number): void {
    unit.gaps.mixedUntil = line;
    const message = `several functions are called ${excerpt(unit.name, 200)}, and their dumps before this one are shown as those of one; add --mlir-print-ir-module-scope and --mlir-disable-threading`;
    this.context.catalog.problems.add('same-name', message, { line });
  }

  private readFunction(unit: Unit, head: Head, text: DumpText, reading: Reading, isSubject: boolean): void {
    if (unit.operations.at(-1) !== head.name) unit.operations.push(head.name);
    if (isSubject) this.record(unit, text, head.isGeneric, reading);
    // With module scope, the dump for another function shows this one too.
    else if (!hasText(unit.last) || unit.pending?.isWide === false)
      this.record(unit, text, head.isGeneric, {
        ...reading,
        dump: { ...reading.dump, banner: undefined },
        remarks: [],
      });
  }

  private record(unit: Unit, printed: DumpText, isGeneric: boolean, { dump, level, remarks }: Reading): void {
    const { banner, line } = dump;
    const { logged } = unit.source;
    const { stretch } = this.module;
    const turns = unit.isGeneric !== undefined && unit.isGeneric !== isGeneric;
    const all = [
      ...(banner?.failed ? [REMARKS.failed] : []),
      ...(turns ? [REMARKS.form(isGeneric ? 'generic' : 'custom')] : []),
      ...remarks,
    ];
    const text = all.length > 0 ? { ...printed, remark: all.join('; ') } : printed;
    if (level === 'operation' || stretch.inliner) unit.gaps.stretches.set(line, stretch);
    if (banner?.side === 'after') {
      if (unit.pending?.pass === banner.pass && unit.pending.isWide === (level !== 'operation'))
        unit.pending = undefined;
      this.flush(unit, this.isQuiet(unit, level));
      // MLIR falls back to generic form for what its verifier rejects.
      logged.add(
        DumpKind.After,
        banner.pass,
        line,
        text,
        banner.failed && turns && isGeneric ? Report.Rejected : Report.None,
      );
    } else {
      const isBetweenPasses = !unit.pending || this.isQuiet(unit, level);
      this.flush(unit, isBetweenPasses);
      if (
        stretch.inliner &&
        level === 'operation' &&
        isBetweenPasses &&
        hasText(unit.last) &&
        this.texts.likeness(unit.last, text) < 1
      )
        logged.add(DumpKind.Partial, stretch.inliner, line - 1);
      logged.add(DumpKind.State, banner?.pass ?? '', line, text);
      if (banner) unit.pending = { pass: banner.pass, line, isWide: level !== 'operation' };
    }
    if (level !== 'operation') unit.turn = [];
    else if (banner?.side === 'after' || (banner && this.coverage.printedAfter.size === 0)) unit.turn.push(banner.pass);
    if (!hasText(unit.first)) unit.first = text;
    [unit.last, unit.line, unit.isGeneric] = [text, line, isGeneric];
  }

  /** Whether the pending pass would have had a dump after it by now, had it changed anything. */
  private isQuiet({ pending }: Unit, level: Reading['level']): boolean {
    // A pass over a container may be running others.
    if (!pending || (pending.isWide && level !== 'top')) return false;
    const { printedAfter } = this.coverage;
    return (
      printedAfter.has(pending.pass) ||
      (printedAfter.size > 0 && this.module.stretch.inliner !== undefined && !pending.isWide)
    );
  }

  /** Records a pass that was announced, and whose result was not printed. */
  private flush(unit: Unit, isQuiet: boolean): void {
    const { pending } = unit;
    if (!pending) return;
    unit.source.logged.add(isQuiet ? DumpKind.Unchanged : DumpKind.Partial, pending.pass, pending.line);
    unit.pending = undefined;
    this.coverage.dropsResults ||= !isInliner(pending.pass);
  }

  /** A dump stops early, so the log lacks what its pass did to the functions that are missing from it. */
  private readLoss({ banner, line }: PrintedDump, units: readonly (Unit | undefined)[]): void {
    for (const unit of units) {
      if (!banner || !unit || unit.line === line) continue;
      if (banner.side === 'before' || unit.pending?.pass !== banner.pass) this.flush(unit, false);
      unit.pending = banner.side === 'before' ? { pass: banner.pass, line, isWide: true } : undefined;
      if (banner.side === 'after') unit.source.logged.add(DumpKind.Partial, banner.pass, line);
    }
  }

  private readOutside(reading: Reading, isPrinted: boolean, hasNoFunction: boolean): void {
    const { module } = this;
    const { outside, outsidePasses } = module;
    const { dump, level } = reading;
    if (level !== 'top' || !dump.isWhole) {
      if (dump.banner && (level !== 'operation' || hasNoFunction)) outsidePasses.add(dump.banner.pass);
      if (!isPrinted || !dump.isWhole || hasText(outside.last)) return;
    }
    const text = outsideOf(dump.outline, dump.contents);
    if (outsidePasses.size > 0) outside.gaps.partial.set(dump.line, [...outsidePasses]);
    outsidePasses.clear();
    const state = level === 'top' ? reading : { ...reading, dump: { ...dump, banner: undefined } };
    this.record(outside, text, rootOf(dump.outline)?.head.isGeneric === true, state);
    if (module.isOutsideListed) return;
    module.isOutsideListed = piecesOf(text).some(
      (piece) => hasText(piece) && this.texts.of(piece).replace(WRAPPER, '') !== '',
    );
    if (module.isOutsideListed) this.roster.list(outside.source, Rank.Outside);
  }

  private noteLatest(latest: Reading & { readonly units: readonly Unit[] }): void {
    const { dump, level, units } = latest;
    const [unit] = level === 'operation' ? units : [];
    const previous = this.last?.level === 'operation' ? this.last.units[0] : undefined;
    this.isShuffled ||=
      previous !== undefined &&
      unit !== undefined &&
      unit !== previous &&
      unit.turn.length > 1 &&
      !this.module.stretch.inliner;
    this.last = latest;
    if (!dump.banner?.failed) return;
    const { catalog } = this.context;
    const on = unit ? ` on ${excerpt(unit.source.name, 200)}` : '';
    catalog.problems.add('pass-failed', `${dump.banner.pass} failed${on}`, { line: dump.line });
    this.module.hasEnded = true;
  }
}
