import { DumpKind, NO_TEXT, Report } from '../../../dumps/dump-list.js';
import type { ScanContext } from '../../../dumps/format.js';
import { excerpt } from '../../../ir/problems.js';
import { type Banner, END_OF_WALK, PROMOTES, START, type Unit } from './banner.js';
import { Coverage, type Stage } from './coverage.js';
import { CrashReport } from './crash.js';
import { DumpProbe } from './dump-probe.js';
import type { Module } from './module.js';
import { Modules } from './modules.js';
import { PassFilter } from './pass-filter.js';
import type { FoundRemark } from './remarks/lines.js';
import { RemarkPlacement } from './remarks/placement.js';
import { Repeats } from './repeats.js';
import { type PrintedFunction, Section } from './section.js';
import { OUTLINER } from './silent-passes.js';
import { Subjects } from './subjects.js';
import { flushPending, type Tracked } from './tracked.js';
import { isWhole } from './wholeness.js';

/** It only makes the code generator go through the call graph from the bottom up. */
const ORDERS_ONLY = /^DummyCGSCCPass/;

/** A pass over a loop, a region or a component may come to one function several times in a row. */
const runsOnce = ({ isLoop, fragment, banner }: Section): boolean =>
  !isLoop && !fragment && !(banner?.unit.is === 'functions' && banner.unit.component);

/** Whether the pass ran on every function that is printed, and not on one that is printed with its module. */
const coversAllPrinted = ({ module, scope, isLoop }: Section, { unit }: Banner): boolean =>
  typeof scope !== 'object' && (module === undefined || (unit.is !== 'functions' && !isLoop));

/** The section that was read last, which may not have ended then. */
interface Begun {
  readonly section: Section;
  /** How many of its functions have been read. */
  count: number;
  readonly isRepeat: boolean;
  /** The function of the latest pass before it. */
  readonly previous: Tracked | undefined;
}

/** Records, for each section of a log, what it says of the functions that it is about. */
export class Attribution {
  readonly crash = new CrashReport();
  private readonly coverage = new Coverage();
  private readonly passFilter = new PassFilter(this.coverage);
  private readonly probe: DumpProbe;
  private readonly modules: Modules;
  private readonly remarks: RemarkPlacement;
  private readonly repeats: Repeats;
  private readonly subjects: Subjects;
  /** Fragments that name no function, waiting for the next function to be compared with. */
  private unowned: Section[] = [];
  /** The functions that have had their turn since the last pass over more than one. */
  private readonly visited = new Set<Tracked>();
  private begun: Begun | undefined;

  constructor(private readonly context: ScanContext) {
    this.probe = new DumpProbe(context.store);
    this.modules = new Modules(context, this.probe, this.coverage);
    this.remarks = new RemarkPlacement(context, this.modules, this.coverage);
    this.repeats = new Repeats(this.probe, this.coverage);
    this.subjects = new Subjects(this.modules, this.probe, this.coverage, context.catalog.problems);
  }

  get module(): Module {
    return this.modules.current;
  }

  /** The function that the latest pass over a single one ran on. */
  get latest(): Tracked | undefined {
    return this.subjects.latest;
  }

  /** Whether a banner says nothing that the dump beside it does not. `last` is the section that it would end. */
  isRedundant(banner: Banner, last: Section): boolean {
    return this.passFilter.isRedundant(banner, last, this.module.inCodegen || last.banner?.codegen === true);
  }

  /** Reads a section that has ended, or what is left of it. */
  read(section: Section, isLast: boolean): void {
    if (section.banner === END_OF_WALK && this.coverage.isFiltered) this.module.noteSurvivors();
    const isTelling = this.readSoFar(section);
    // Those before a pass have been placed, or will be with their fragment.
    if (section.remarks.length > 0 && this.unowned.at(-1) !== section)
      this.remarks.read(section.remarks.splice(0), undefined);
    if (!isTelling) return;
    // The last dump of a log that was cut off between two functions looks whole.
    if (section.module !== undefined && !section.damaged && (section.definitions || !isLast))
      this.noteDeletions(section);
  }

  /** Reads a section that has got as far as offset `end` and may go on, if that is safe. */
  readIfWhole(section: Section, end: number): void {
    if (!isWhole(section, end, this.module, this.context.store)) return;
    if (this.readSoFar(section) && section.module !== undefined && section.definitions) this.noteDeletions(section);
  }

  /** What follows is of another module, even if no dump of the whole says so. */
  beginModule(): void {
    this.settleUnowned(undefined);
    // The start of a compile ends a module that has had passes.
    this.module.hasPasses = true;
    this.modules.enter(new Section(START, 0, false));
    this.subjects.latest = undefined;
  }

  /** False if the section has nothing to say. */
  private readSoFar(section: Section): boolean {
    const { banner, functions } = section;
    if (banner?.says === 'nothing' || (!banner && functions.length === 0)) return false;
    if (this.begun?.section === section) this.readRest(this.begun);
    else this.begun = this.begin(section);
    return !this.begun.isRepeat;
  }

  private begin(section: Section): Begun {
    const { banner, functions } = section;
    const module = this.modules.current;
    this.modules.enter(section);
    if (this.modules.current !== module) this.subjects.latest = undefined;
    this.subjects.enter(section);
    if (banner && !banner.heading) this.coverage.read(section, banner, this.stageOf(section, banner));
    const isRepeat = this.repeats.isRepeat(section, this.modules.current);
    if (!banner || this.stageOf(section, banner) !== 'machine') this.modules.current.journal.add(section, isRepeat);
    const begun = { section, count: functions.length, isRepeat, previous: this.subjects.latest };
    // `-print-before-changed` announces a pass after it has run, and so after its remarks.
    if (isRepeat && banner?.says === 'before' && section.remarks.length > 0)
      this.placeRemarks(section, banner, this.subjects.of(section, banner) ?? []);
    if (isRepeat) return begun;
    if (functions.length > 0) this.settleUnowned(functions[0]);
    if (!banner || banner.pass === '' || banner.says === 'crash') this.readStates(section);
    else this.readPass(section, banner);
    return begun;
  }

  /** Reads the functions that have come since a section was last read. */
  private readRest(begun: Begun): void {
    const { section, count } = begun;
    if (count === section.functions.length) return;
    begun.count = section.functions.length;
    const rest = section.after(count);
    const { banner, functions } = rest;
    this.module.read(rest, this.probe);
    if (begun.isRepeat) return;
    if (!banner || banner.pass === '') {
      this.readStates(rest);
    } else if (coversAllPrinted(section, banner)) {
      // It may have looked like a pass over one function.
      this.subjects.overSeveral(begun.previous);
      this.visited.clear();
      for (const printed of functions) this.record(this.modules.function(printed.name), section, banner, printed);
    } else {
      for (const printed of functions) this.readOtherFunction(printed, section, banner);
    }
  }

  /** Takes a pass that was announced at the very end. In the log of `run`, each that ends is followed by a banner. */
  readUnended({ pass, unit }: Banner, line: number): void {
    if (!this.coverage.filtersPasses || this.crash.line !== undefined) return;
    const name = unit.is === 'loop' ? unit.name : unit.is === 'functions' ? unit.names[0] : undefined;
    const where = name ? `${pass} on ${excerpt(name, 200)}` : pass;
    const message = `the log ends in ${where}: the compiler was killed or stopped while that was running`;
    this.context.catalog.problems.add('cut-off', message, { line });
    const tracked = this.module.functions.get(name ?? '');
    if (tracked && !tracked.pending) tracked.source.add(DumpKind.Partial, pass, line);
  }

  /** `remarks` are those after the last banner. */
  end(remarks: readonly FoundRemark[]): void {
    this.settleUnowned(undefined);
    this.remarks.end(remarks);
    this.crash.report(this.context.catalog, this.modules.current, this.subjects.latest);
    for (const tracked of this.modules.everyFunction) {
      flushPending(tracked);
      this.flushLastInModule(tracked);
    }
    this.modules.label();
  }

  private stageOf({ functions }: Section, { unit, codegen }: Banner): Stage {
    const isMachine =
      functions.length > 0
        ? functions[0].machine
        : unit.is === 'functions' && (codegen || this.modules.current.functions.get(unit.names[0])?.machine === true);
    return isMachine ? 'machine' : codegen ? 'legacy' : 'optimizer';
  }

  private readStates(section: Section): void {
    const { banner, functions, line, module } = section;
    // With module scope, the input to one function's instruction selection is printed with all the others.
    const subject = banner?.says === 'state' && module !== undefined ? this.subjects.latest : undefined;
    for (const printed of functions) {
      const tracked = this.modules.function(printed.name);
      if (banner && subject && tracked !== subject) {
        this.readOtherFunction(printed, section, banner);
        continue;
      }
      // The dump of a crash is from before the pass that was announced.
      if (banner?.says === 'crash' && tracked.pending?.pass === banner.pass) continue;
      this.addState(tracked, '', line, printed);
    }
    if (banner?.says !== 'crash') return;
    this.crash.line ??= line;
    this.crash.dumpedPass = banner.pass;
    if (functions.length === 1) this.crash.function ??= functions[0].name;
  }

  private readPass(section: Section, banner: Banner): void {
    const previous = this.subjects.latest;
    const subjects = this.subjects.of(section, banner);
    if (!subjects) {
      this.unowned.push(section);
      return;
    }
    this.placeRemarks(section, banner, subjects);
    this.noteOrder(subjects, previous, section, banner);
    this.noteUnprinted(section, banner, subjects);
    const printed = new Map(section.functions.map((each) => [each.name, each]));
    for (const tracked of subjects) {
      this.record(tracked, section, banner, printed.get(tracked.name));
      printed.delete(tracked.name);
    }
    for (const other of printed.values()) this.readOtherFunction(other, section, banner);
  }

  private placeRemarks(section: Section, banner: Banner, subjects: readonly Tracked[]): void {
    const stage = this.stageOf(section, banner);
    this.remarks.read(section.remarks.splice(0), { section, pass: banner.pass, stage, subjects });
  }

  /** One function takes all of a pipeline before the next does. If it has a second turn, passes were left out. */
  private noteOrder(subjects: Tracked[], previous: Tracked | undefined, section: Section, { unit }: Banner): void {
    if (subjects.length !== 1 || unit.is === 'module' || (unit.is === 'functions' && unit.component)) {
      this.visited.clear();
    } else if (subjects[0] !== previous && !section.isLoop) {
      if (this.visited.has(subjects[0])) this.coverage.suspect();
      this.visited.add(subjects[0]);
    }
  }

  /** Takes what a banner with no dump gives away about passes that changed other functions than its own. */
  private noteUnprinted({ line }: Section, { says, pass, unit }: Banner, subjects: Tracked[]): void {
    const module = this.modules.current;
    if (unit.is !== 'functions') return;
    if (says === 'filtered' && PROMOTES.test(pass))
      for (const name of unit.names) module.promotions.add({ name, pass, line });
    if (subjects.length === 0 && unit.names[0].startsWith('OUTLINED_FUNCTION_') && !module.isOutlined) {
      module.isOutlined = true;
      for (const { source, machine } of module.live()) if (machine) source.add(DumpKind.Partial, OUTLINER, line);
    }
  }

  private record(tracked: Tracked, section: Section, banner: Banner, found: PrintedFunction | undefined): void {
    const { says, pass } = banner;
    const { source } = tracked;
    const { line, fragment } = section;
    const printed = found && this.isCurrent(tracked, found, section) ? found : undefined;
    if (found?.machine) tracked.machineFrom ??= line;
    if (found && !printed && tracked.machine && ORDERS_ONLY.test(pass)) return;
    this.flushLastInModule(tracked);
    this.modules.current.promotions.addTo(tracked, this.probe);
    if (says === 'before') {
      if (printed) this.addState(tracked, pass, line, printed);
      flushPending(tracked);
      if (fragment) source.add(DumpKind.FragmentBefore, pass, line, fragment);
      tracked.pending = { pass, line };
      return;
    }
    if (banner.heading && printed && tracked.lastPass?.startsWith(pass)) {
      this.addState(tracked, '', line, printed);
    } else {
      if (tracked.pending?.pass === pass) tracked.pending = undefined;
      else if (tracked.pending || banner.heading || (tracked.lastPass === pass && runsOnce(section)))
        this.coverage.suspect();
      flushPending(tracked);
      tracked.lastPass = pass;
      if (printed) this.addResult(tracked, section, banner, printed);
      else
        source.add(
          says === 'unchanged' || found?.machine ? DumpKind.Unchanged : DumpKind.Partial,
          pass,
          line,
          fragment ?? NO_TEXT,
        );
    }
    // `-print-after-all` prints a module for as long as it has one of the functions that are asked for.
    const isGone =
      says === 'filtered' && banner.unit.is === 'module' && this.coverage.filtersPasses && !tracked.gaps.filteredOut;
    if (says === 'deleted' || isGone) source.present = false;
    if (says === 'filtered' && banner.unit.is === 'functions' && !banner.unit.component)
      tracked.gaps.filteredOut = true;
    if (pass === OUTLINER) this.modules.current.isOutlined = true;
    if (section.rejected) [this.crash.dumpedPass, this.crash.function] = [tracked.lastPass, tracked.name];
  }

  /** False for the stale IR of a machine function, and for the empty machine function before instruction selection. */
  private isCurrent(tracked: Tracked, printed: PrintedFunction, { banner }: Section): boolean {
    if (printed.machine)
      return tracked.machine || tracked.source.lastWhole === NO_TEXT || this.probe.hasBlocks(printed);
    const isMadeAsMachineCode = tracked.source.lastWhole === NO_TEXT && banner?.pass === OUTLINER;
    return !tracked.machine && !isMadeAsMachineCode;
  }

  private addResult(tracked: Tracked, section: Section, { pass, unit }: Banner, printed: PrintedFunction): void {
    const { line, module, rejected } = section;
    if (module === undefined) this.modules.current.promotions.note(tracked, pass, line, printed, this.probe);
    const report = rejected ? Report.Rejected : this.reportOf(section, unit, printed);
    this.addWhole(tracked, DumpKind.After, pass, line, printed, report);
  }

  /** `-print-changed` prints only what changed. Before LLVM 17, its banners look like those of `-print-after`. */
  private reportOf({ commented, module }: Section, unit: Unit, { machine }: PrintedFunction): Report {
    if (commented || unit.is === 'unknown') return Report.None;
    const isAlone = unit.is === 'loop' || (unit.is === 'functions' && unit.names.length === 1);
    const isSure = machine || (this.coverage.printsChanges && isAlone && module === undefined);
    return isSure ? Report.FunctionChanged : Report.UnitChanged;
  }

  /** A function that was printed along with the whole module, though the pass ran on another. */
  private readOtherFunction(printed: PrintedFunction, section: Section, banner: Banner): void {
    const tracked = this.modules.function(printed.name);
    if (tracked.machine) return;
    const { lastWhole } = tracked.source;
    const { unit } = banner;
    // A pass over a call-graph component may rewrite callers, and a nameless loop may be anyone's.
    const mayReach =
      unit.is === 'functions'
        ? unit.component
        : unit.is === 'loop' && unit.name === undefined && !this.subjects.ownsLoops;
    if (lastWhole === NO_TEXT) this.addState(tracked, '', section.line, printed);
    else if (
      banner.says === 'after' &&
      mayReach &&
      !this.probe.isReprint(tracked.lastInModule?.printed ?? lastWhole, printed)
    )
      this.record(tracked, section, banner, printed);
    else tracked.lastInModule = { printed, line: section.line };
  }

  /** Only the last such dump before the function's next pass is looked at: there is one for each pass of every other. */
  private flushLastInModule(tracked: Tracked): void {
    const { lastInModule, source } = tracked;
    tracked.lastInModule = undefined;
    if (lastInModule && !this.probe.isReprint(source.lastWhole, lastInModule.printed))
      this.addState(tracked, '', lastInModule.line, lastInModule.printed);
  }

  /** `next` is the pass that the dump was printed before, if it was. */
  private addState(tracked: Tracked, next: string, line: number, printed: PrintedFunction): void {
    if (tracked.machine && !printed.machine) return;
    if (tracked.pending && !printed.definitions)
      this.modules.current.promotions.note(tracked, tracked.pending.pass, tracked.pending.line, printed, this.probe);
    flushPending(tracked);
    this.addWhole(tracked, DumpKind.State, next, line, printed, Report.None);
  }

  private addWhole(
    tracked: Tracked,
    kind: DumpKind,
    pass: string,
    line: number,
    printed: PrintedFunction,
    report: Report,
  ): void {
    tracked.source.add(kind, pass, line, printed, report);
    tracked.source.present = true;
    tracked.machine = printed.machine;
    if (printed.machine) tracked.machineFrom ??= line;
    tracked.lastInModule = undefined;
  }

  private noteDeletions({ functions }: Section): void {
    const printed = new Set(functions.map(({ name }) => name));
    for (const { name, source, machine } of this.modules.current.live())
      if (!machine && !printed.has(name)) source.present = false;
  }

  private settleUnowned(next: PrintedFunction | undefined): void {
    for (const section of this.unowned.splice(0)) {
      const [owner, banner] = [this.subjects.ownerOf(section, next), section.banner as Banner];
      this.placeRemarks(section, banner, [owner]);
      this.record(owner, section, banner, undefined);
    }
  }
}
