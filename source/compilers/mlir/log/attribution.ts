import { DumpKind, type DumpText, hasText, type Range } from '../../../dumps/dump-list.js';
import type { LatestPass, ScanContext } from '../../../dumps/format.js';
import { RemarkList } from '../../../dumps/remark-list.js';
import { LIMITS } from '../../../input/limits.js';
import { excerpt } from '../../../ir/problems.js';
import type { Remark } from '../../../ir/remark.js';
import { type Head, rootOf } from '../outline/outline.js';
import { awaitsLowering, withoutAdaptor } from './adaptor.js';
import type { Banner } from './banner.js';
import { Coverage } from './coverage.js';
import { recordCreation } from './lifetime.js';
import { doubtMerged, enter } from './members.js';
import { Module, type Unit } from './module.js';
import { endsFirLowering, isFirLowering, isInliner } from './nesting.js';
import { OutsideReader } from './outside.js';
import type { PrintedDump } from './printed-dump.js';
import { type Reading, withoutBanner } from './reading.js';
import { Recorder } from './recorder.js';
import { remarkReader } from './remarks.js';
import { startsOver } from './restart.js';
import { Roster } from './roster.js';
import { isSibling, mayBeginSibling, Siblings } from './siblings.js';
import { isAmbiguous, type Placed, place, subjectsOf } from './subjects.js';
import { Texts } from './texts.js';
import { asPart, isStrangeBanner, leadsTo } from './unannounced.js';

const REMARKS = {
  guess: 'several functions have this name and text, and the log does not say which of them this dump is of',
  restart: 'the function goes back towards its first dump, so this may be the start of another compile',
};

interface Latest extends Pick<Reading, 'dump' | 'level'> {
  readonly units: readonly Unit[];
}

/** Follows a log from dump to dump: which compile each is of, and which functions its pass ran on. */
export class Attribution {
  readonly roster: Roster;
  private readonly coverage = new Coverage();
  private readonly texts: Texts;
  private readonly recorder: Recorder;
  private readonly outside: OutsideReader;
  module: Module;
  private readonly siblings = new Siblings();
  /** Set while dumps of functions wait for that of a module, which tells whose they are. */
  private awaitsModule = false;
  /** The latest dump that has a banner, and the functions that its pass ran on. */
  private last: Latest | undefined;
  /** Set once a function has had two turns at one pipeline, as it does when threads share the log. */
  private isShuffled = false;
  /** The dumps that cannot be read without the next, each with the remarks that follow it. */
  private readonly waiting: { readonly dump: PrintedDump; readonly remarks: Range[] }[] = [];
  /** The dumps with no banner since the last that had one. */
  private readonly unannounced: PrintedDump[] = [];
  /** The remarks since the last dump. */
  private readonly remarks: Range[] = [];
  private readonly unplaced: RemarkList;

  constructor(private readonly context: ScanContext) {
    this.roster = new Roster(context);
    this.texts = new Texts(context.store);
    this.recorder = new Recorder(this.coverage, this.texts);
    this.outside = new OutsideReader(this.recorder, this.texts, this.roster);
    this.unplaced = new RemarkList(remarkReader(context.store));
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
    this.reportDepth(dump);
    if (banner) this.placeUnannounced(dump);
    if (banner?.isOutput && this.coverage.announcesPrinting) return;
    this.coverage.read(dump, this.texts);
    if (this.awaitsModule && rootOf(dump.outline)) {
      if (isSibling(this.module, dump)) this.beginSibling();
      this.catchUp(dump);
    }
    this.awaitsModule ||= this.last?.level === 'top' && mayBeginSibling(this.module, dump);
    const isHeld =
      this.awaitsModule || this.needsNext(dump) || awaitsLowering([...this.waiting.map((each) => each.dump), dump]);
    if (isHeld) this.waiting.push({ dump, remarks: [] });
    else {
      this.catchUp(dump);
      this.readNow(dump, undefined, () => []);
    }
  }

  private reportDepth({ outline: { tooDeep } }: PrintedDump): void {
    const { store, catalog } = this.context;
    if (tooDeep === undefined || catalog.problems.has('too-deep')) return;
    const message = `modules are nested more than ${LIMITS.modules} deep, which is irstep's limit, so the functions in here are not listed`;
    catalog.problems.add('too-deep', message, { line: store.locate(tooDeep).line });
  }

  /** Notes a remark that follows the dumps read so far. */
  readRemark(remark: Range): void {
    (this.waiting.at(-1)?.remarks ?? this.remarks).push(remark);
  }

  /** The remarks whose function the log does not show. */
  otherRemarks(): Remark[] {
    return [...this.unplaced.all(), ...this.remarks.map(remarkReader(this.context.store))];
  }

  /** Whether it takes a later dump to tell whose change this one shows. */
  private needsNext(dump: PrintedDump): boolean {
    const { banner, outline } = dump;
    if (banner?.side !== 'before') return banner !== undefined && endsFirLowering(banner.pass);
    if (isAmbiguous(dump)) return true;
    // Inside the inliner, that depends on whether the log prints results at all.
    const isNested = banner.unit ? banner.unit.symbol !== undefined : rootOf(outline) === undefined;
    return isNested && this.module.stretch.inliner !== undefined && this.coverage.printedAfter.size === 0;
  }

  private catchUp(next?: PrintedDump): void {
    if (this.waiting.length === 0) return;
    this.awaitsModule = false;
    const dumps = this.waiting.splice(0);
    for (const [at, { dump, remarks }] of dumps.entries()) {
      const later = (): PrintedDump[] => [...dumps.slice(at + 1).map((each) => each.dump), ...(next ? [next] : [])];
      this.readNow(dump, dumps[at + 1]?.dump ?? next, later);
      for (const remark of remarks) this.remarks.push(remark);
    }
  }

  private readNow(printed: PrintedDump, next: PrintedDump | undefined, later: () => PrintedDump[]): void {
    const dump = withoutAdaptor(printed, this.module, later);
    const isKnown = this.relate(dump);
    let placed = place(this.module, dump);
    const restart = isKnown ? 'no' : startsOver(this.module, dump, placed, this.texts);
    if (restart === 'yes') {
      this.beginSibling();
      placed = place(this.module, dump);
    }
    this.record(dump, placed, restart === 'maybe' ? [REMARKS.restart] : [], next);
  }

  /** Adds a dump to the functions of the current module. */
  private record(dump: PrintedDump, placed: Placed, doubts: string[], next: PrintedDump | undefined): void {
    const { banner, part } = dump;
    const { module } = this;
    if (!module.opening && !banner?.isOutput) [module.opening, module.openingScope] = [banner, placed.scope];
    module.journal.add(dump, placed.scope === '');
    const { units, removed } = enter(module, dump, placed, this.context.catalog.problems);
    const { positions, level } = subjectsOf(dump, { scope: placed.scope, units }, this.texts, next);
    for (const unit of placed.rivals ?? []) unit.isInDoubt = true;
    const remarks = placed.rivals ? [REMARKS.guess, ...doubts] : doubts;
    const isInsideNext =
      banner?.side === 'after' &&
      next?.banner?.side === 'after' &&
      endsFirLowering(banner.pass) &&
      isFirLowering(next.banner.pass);
    const reading = { module, dump, level, remarks, enclosing: isInsideNext ? next.banner?.pass : undefined };
    const inliner = banner && level !== 'operation' && isInliner(banner.pass) ? banner.pass : undefined;
    if (inliner && banner?.side === 'after') module.stretch.inliner = inliner;
    for (const unit of removed) this.recorder.recordRemoval(unit, reading);
    const subjects = positions.length < units.length ? new Set(positions) : undefined;
    dump.contents.functions.forEach(({ head, text }, at) => {
      const unit = units[at];
      if (unit && text) this.readFunction(unit, head, text, reading, subjects?.has(at) ?? true);
    });
    if (!dump.isWhole) this.recorder.recordLoss(dump, placed.scope === undefined ? units : module.within(placed.scope));
    this.outside.read(reading, placed.scope === '', positions.length === 0);
    if (part) return;
    if (placed.scope === '') [module.hasAllFunctions, module.widePasses] = [dump.isWhole, []];
    if (banner?.side === 'before' && !banner.isOutput && level !== 'operation')
      module.widePasses.push({ pass: banner.pass, line: dump.line, scope: placed.scope ?? '' });
    if (level !== 'operation') module.stretch = { inliner: banner?.side === 'before' ? inliner : undefined };
    if (banner && isFirLowering(banner.pass)) module.lowering = banner.side === 'before' ? banner.pass : undefined;
    if (banner && !banner.isOutput)
      this.noteLatest({ dump, level, units: positions.map((at) => units[at]).filter((unit) => unit !== undefined) });
  }

  /** Turns to the module that a dump is of, if that is an earlier one or is around them. False if it is neither. */
  private relate(dump: PrintedDump): boolean {
    const related = this.siblings.relate(dump, this.module, () => new Module(this.roster, this.coverage, this.texts));
    if (!related) return false;
    this.module = related;
    if (!related.top) doubtMerged(related, dump, this.context.catalog.problems);
    return true;
  }

  /** Takes a dump with no banner. What follows it tells what it is. */
  readUnannounced(dump: PrintedDump): void {
    this.unannounced.push(dump);
  }

  /** `next` is the dump that follows them, if the compile has not ended or crashed first. */
  private placeUnannounced(next: PrintedDump | 'end' | 'crash'): void {
    if (this.unannounced.length === 0) return;
    this.catchUp();
    const dumps = this.unannounced.splice(0);
    const parts = dumps.splice(0, dumps.findLastIndex((dump) => this.isPart(dump, next)) + 1);
    for (const dump of parts) {
      // Triton's pipeliner prints every kernel, also those that the log leaves out.
      const last = this.isOf(this.module, dump) ? this.last?.dump.banner : undefined;
      this.read(asPart(dump, last, typeof next === 'string' ? undefined : next.banner));
    }
    if (dumps.length > 0) this.readResults(dumps);
  }

  /** Whether a pass printed a dump, and not the tool when its passes had ended. */
  private isPart(dump: PrintedDump, next: PrintedDump | 'end' | 'crash'): boolean {
    const { module } = this;
    if (isStrangeBanner(dump.heading ?? '')) return true;
    if (next === 'end' || !this.isOf(module, dump)) return false;
    if (next === 'crash' || dump.heading !== undefined || !rootOf(dump.outline)) return true;
    const { side, pass } = next.banner as Banner;
    if (side === 'after' && this.last?.dump.banner?.side === 'before' && this.last.dump.banner.pass === pass)
      return true;
    return pass !== module.opening?.pass && leadsTo(dump, next, this.texts);
  }

  private isOf(module: Module, dump: PrintedDump): boolean {
    return !module.hasEnded && !module.hasFailed && place(module, dump).units.some((unit) => unit);
  }

  /** A tool that is given several modules prints all their results at its end. Any other IR is listed by itself. */
  private readResults(dumps: PrintedDump[]): void {
    const current = this.module;
    const earlier = [...this.siblings.modules];
    const strangers: PrintedDump[] = [];
    for (const dump of dumps.toReversed()) {
      const module = [this.module, ...earlier.toReversed()].find((each) => this.isOf(each, dump));
      if (module === this.module) this.read(dump);
      else if (module) this.readEarlierResult(module, dump);
      else strangers.unshift(dump);
      if (module) (module === current ? this.module : module).hasEnded = true;
    }
    this.module.hasEnded = true;
    this.settle(true);
    for (const dump of strangers) this.readEarlierResult(new Module(this.roster, this.coverage, this.texts), dump);
  }

  private readEarlierResult(module: Module, dump: PrintedDump): void {
    const current = this.module;
    this.module = module;
    this.record(dump, place(module, dump), [], undefined);
    this.module = current;
  }

  readClosingLine(): void {
    this.coverage.isClosed = true;
  }

  /** What follows is of another compile. */
  beginModule(): void {
    this.settle(true);
    this.siblings.modules.length = 0;
    this.module = new Module(this.roster, this.coverage, this.texts);
    this.last = undefined;
  }

  /** What follows is of another compile, or of another module of the same. */
  private beginSibling(): void {
    if (this.module.hasEnded) {
      this.beginModule();
      return;
    }
    // It may go on later, so its last pass stays open.
    this.siblings.modules.push(this.module);
    this.module = new Module(this.roster, this.coverage, this.texts);
    this.last = undefined;
  }

  /** Records the passes that were announced and have no result. `isComplete` if nothing says that the log was cut. */
  settle(isComplete: boolean): void {
    this.placeUnannounced('end');
    this.catchUp();
    for (const module of this.siblings.modules) this.settleModule(module, true);
    this.settleModule(this.module, isComplete);
  }

  private settleModule(module: Module, isComplete: boolean): void {
    for (const unit of [...module.live, module.outside]) {
      const isLast = unit.pending?.line === this.last?.dump.line;
      this.recorder.settle(unit, isComplete || !(isLast || this.isShuffled), isLast);
    }
  }

  /** The compiler's crash report begins at a line. */
  readCrash(line: number): void {
    this.placeUnannounced('crash');
    this.catchUp();
    const { last, module } = this;
    const { catalog } = this.context;
    const banner = last?.dump.banner;
    let where = banner ? ` after the dump at ${banner.pass}` : '';
    if (last && banner?.side === 'before' && !(this.isShuffled && last.level === 'operation')) {
      for (const unit of last.level === 'top' ? [...last.units, module.outside] : last.units) {
        const start = unit.pending?.resumes ? unit.pending.line : last.dump.line;
        if (unit.pending?.resumes) unit.source.notes.add(start, { resumes: true });
        unit.source.logged.add(DumpKind.Crashed, banner.pass, start);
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

  private readFunction(unit: Unit, head: Head, text: DumpText, reading: Reading, isSubject: boolean): void {
    recordCreation(unit, reading, head.isCallable);
    unit.head = head;
    if (unit.operations.at(-1) !== head.name) unit.operations.push(head.name);
    if (isSubject) this.recorder.record(unit, text, head.isGeneric, reading);
    // With module scope, the dump for another function shows this one too.
    else if (!hasText(unit.last) || unit.pending?.isWide === false)
      this.recorder.record(unit, text, head.isGeneric, { ...withoutBanner(reading), remarks: [] });
  }

  private noteLatest(latest: Latest): void {
    const { dump, level, units } = latest;
    const [unit] = level === 'operation' ? units : [];
    const previous = this.last?.level === 'operation' ? this.last.units[0] : undefined;
    this.isShuffled ||=
      previous !== undefined &&
      unit !== undefined &&
      unit !== previous &&
      unit.turn.length > 1 &&
      !this.module.stretch.inliner;
    // Threads hold their remarks back, so only one between the two dumps of a pass is surely that pass's.
    const { side, pass } = this.last?.dump.banner ?? {};
    const isOwn = side === 'before' && dump.banner?.side === 'after' && dump.banner.pass === pass && unit === previous;
    const remarks = isOwn && units.length === 1 ? units[0].source.logged.remarks : this.unplaced;
    for (const remark of this.remarks.splice(0)) remarks.add(remark, isOwn ? dump.line : undefined);
    if (isOwn && this.last && !this.coverage.dropsResults)
      this.coverage.printsUnchanged ||= this.texts.areSame(this.last.dump.outline.body, dump.outline.body);
    this.last = latest;
    if (!dump.banner?.failed) return;
    const { catalog } = this.context;
    const on = unit ? ` on ${excerpt(unit.source.name, 200)}` : '';
    catalog.crashedIn ??= unit?.source;
    catalog.problems.add('pass-failed', `${dump.banner.pass} failed${on}`, { line: dump.line });
    if (unit) unit.hasFailed = true;
    if (level === 'top') this.module.hasEnded = true;
    else this.module.hasFailed = true;
  }
}
