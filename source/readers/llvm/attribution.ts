import { excerpt } from '../../ir/problems.js';
import type { ScanContext } from '../format.js';
import { NO_TEXT, type Range, Sighting } from '../snapshots/dump-list.js';
import type { Banner } from './banner.js';
import { CrashReport } from './crash.js';
import { DumpText } from './dump-text.js';
import { Modules, type Tracked } from './modules.js';
import { parserFor } from './parser.js';
import { Repeats } from './repeats.js';
import type { PrintedFunction, Section } from './section.js';

/** Passes after which a loop pass can only be about the same function. */
const BEFORE_LOOPS = /^LCSSAPass$|\((?:loop-simplify|lcssa)\)$/;

/** Decides, for each section of a log, which functions it is about and what it says of them. */
export class Attribution {
  readonly crash = new CrashReport();
  private readonly modules: Modules;
  private readonly text: DumpText;
  private readonly repeats: Repeats;
  /** The function that the latest pass over a single one ran on, and whether a loop pass would be its own. */
  private latest: Tracked | undefined;
  private ownsLoops = false;
  /** Whether the section being read has the whole module. */
  private printsModule = false;
  /** Loop fragments that name no function, waiting for the next function to be compared with. */
  private unowned: Section[] = [];
  private crashedPass: string | undefined;

  constructor(private readonly context: ScanContext) {
    this.modules = new Modules(context, (name) => parserFor(name, context.options.debugInfo === true));
    this.text = new DumpText(context.store);
    this.repeats = new Repeats(this.text);
  }

  read(section: Section, isLast: boolean): void {
    const { banner, functions } = section;
    if (banner?.says === 'nothing' || (!banner && functions.length === 0)) return;
    this.modules.enter(section);
    this.printsModule = section.module !== undefined;
    if (this.repeats.isRepeat(section, this.modules.current)) return;
    if (functions.length > 0) this.settleUnowned(functions[0]);
    if (!banner || banner.says === 'start' || banner.says === 'crash') this.readStates(section);
    else this.readPass(section, banner);
    // The last dump of a log that was cut off between two functions looks whole.
    if (section.module !== undefined && !section.damaged && (section.pastFunctions || !isLast))
      this.noteDeletions(section);
  }

  end(): void {
    this.settleUnowned(undefined);
    this.reportCrash();
    for (const tracked of this.modules.everyFunction) this.flushPending(tracked);
    this.modules.label();
  }

  private readStates({ banner, functions, line }: Section): void {
    for (const printed of functions) this.addState(this.modules.function(printed.name), printed, line);
    if (banner?.says !== 'crash') return;
    this.crash.line ??= line;
    this.crashedPass = banner.pass;
    if (functions.length === 1) this.crash.function ??= functions[0].name;
  }

  private readPass(section: Section, banner: Banner): void {
    const subjects = this.subjectsOf(section, banner);
    if (!subjects) {
      this.unowned.push(section);
      return;
    }
    const printed = new Map(section.functions.map((each) => [each.name, each]));
    for (const tracked of subjects) {
      this.record(tracked, section, banner, printed.get(tracked.name));
      printed.delete(tracked.name);
    }
    for (const bystander of printed.values()) this.readBystander(bystander, section, banner);
    const isLoop = banner.unit.is === 'loop' || section.fragment !== undefined || section.scope === 'loop';
    if (subjects.length === 1 && banner.unit.is !== 'module') this.latest = subjects[0];
    this.ownsLoops =
      subjects.length === 1 && (isLoop || BEFORE_LOOPS.test(banner.pass)) && this.repeats.printsEveryPass;
  }

  /** The functions that a pass ran on; undefined for a loop that may belong to either of two. */
  private subjectsOf(section: Section, { unit, says, codegen, pass }: Banner): Tracked[] | undefined {
    const { modules, latest } = this;
    const printed = (): Tracked[] => section.functions.map(({ name }) => modules.function(name));
    const named = (names: readonly string[]): Tracked[] => {
      const here = new Set(section.functions.map(({ name }) => name));
      return names
        .filter((name) => here.has(name) || modules.current.functions.has(name))
        .map((name) => modules.function(name));
    };
    const isWhole = section.module !== undefined;
    if (typeof section.scope === 'object') return named([section.scope.function]);
    if (!isWhole && section.functions.length > 0) return printed();
    if (unit.is === 'functions') return named(unit.names);
    if (unit.is === 'loop' && unit.name !== undefined)
      return section.fragment ? [modules.function(unit.name)] : named([unit.name]);
    if (unit.is === 'loop' || section.fragment || section.scope === 'loop') {
      if (this.ownsLoops || codegen || says !== 'after') return latest ? [latest] : [];
      return isWhole ? [] : undefined;
    }
    if (isWhole) return printed();
    if (unit.is === 'module') return says === 'after' || says === 'before' ? [] : modules.current.live();
    // A pass that deleted its unit does not name it. A loop was the latest function's; a component may be anyone's.
    if (says !== 'unprinted') return [];
    return pass.includes('Loop') && latest ? [latest] : modules.current.live();
  }

  private record(
    tracked: Tracked,
    section: Section,
    { says, pass }: Banner,
    printed: PrintedFunction | undefined,
  ): void {
    const { source } = tracked;
    const { line, fragment } = section;
    if (tracked.machine && printed && !printed.machine) return;
    this.notePromotions(tracked);
    if (says === 'before') {
      if (printed) this.addState(tracked, printed, line);
      else this.flushPending(tracked);
      tracked.pending = { pass, line };
      return;
    }
    if (tracked.pending?.pass !== pass) this.flushPending(tracked);
    tracked.pending = undefined;
    if (printed) {
      this.addWhole(tracked, Sighting.After, pass, line, printed);
    } else if (says === 'unchanged') {
      source.add(Sighting.Unchanged, pass, line);
    } else {
      source.add(Sighting.Partial, pass, line, fragment ?? NO_TEXT);
      if (says === 'deleted') source.present = false;
    }
  }

  /** A function that was printed along with the whole module, though the pass ran on another. */
  private readBystander(printed: PrintedFunction, section: Section, banner: Banner): void {
    const tracked = this.modules.function(printed.name);
    const { lastWhole } = tracked.source;
    const { unit } = banner;
    if (lastWhole === NO_TEXT) {
      this.addState(tracked, printed, section.line);
      return;
    }
    // A pass over a call-graph component may rewrite callers, and a nameless loop may be anyone's.
    const mayReach =
      unit.is === 'functions' ? unit.component : unit.is === 'loop' && unit.name === undefined && !this.ownsLoops;
    if (banner.says === 'after' && mayReach && this.text.differs(lastWhole, printed))
      this.record(tracked, section, banner, printed);
  }

  private addState(tracked: Tracked, printed: PrintedFunction, line: number): void {
    if (tracked.machine && !printed.machine) return;
    const { pending } = tracked;
    tracked.pending = undefined;
    if (pending) this.addWhole(tracked, Sighting.Followed, pending.pass, pending.line, printed);
    else this.addWhole(tracked, Sighting.State, '', line, printed);
  }

  private addWhole(tracked: Tracked, sighting: Sighting, pass: string, line: number, printed: PrintedFunction): void {
    const { promotions } = this.modules.current;
    if (
      pass === 'ArgumentPromotionPass' &&
      !this.printsModule &&
      this.text.differs(tracked.source.lastWhole, printed)
    ) {
      tracked.promotionsSeen = promotions.push({ name: tracked.name, pass, line });
    }
    tracked.source.add(sighting, pass, line, printed);
    tracked.source.present = true;
    tracked.machine = printed.machine;
  }

  private flushPending(tracked: Tracked): void {
    if (tracked.pending) tracked.source.add(Sighting.Partial, tracked.pending.pass, tracked.pending.line);
    tracked.pending = undefined;
  }

  /** A promotion rewrote the calls to its function, so it is a partial pass of each caller. */
  private notePromotions(tracked: Tracked): void {
    const { promotions } = this.modules.current;
    if (tracked.promotionsSeen >= promotions.length) return;
    const callees = this.text.callees(tracked.source.lastWhole);
    for (const { name, pass, line } of promotions.slice(tracked.promotionsSeen)) {
      if (!callees.has(name)) continue;
      this.flushPending(tracked);
      tracked.source.add(Sighting.Partial, pass, line);
    }
    tracked.promotionsSeen = promotions.length;
  }

  private noteDeletions({ functions }: Section): void {
    const printed = new Set(functions.map(({ name }) => name));
    for (const { name, source } of this.modules.current.live()) if (!printed.has(name)) source.present = false;
  }

  /** Gives each nameless loop to the function before it or the one after it, whichever has more of its lines. */
  private settleUnowned(next: PrintedFunction | undefined): void {
    for (const section of this.unowned.splice(0)) {
      const fragment: Range = section.fragment ?? NO_TEXT;
      const { latest, text } = this;
      const isNext =
        next && (!latest || text.overlap(fragment, next) > text.overlap(fragment, latest.source.lastWhole));
      const owner = isNext ? this.modules.function(next.name) : latest;
      if (owner) this.record(owner, section, section.banner as Banner, undefined);
    }
  }

  private reportCrash(): void {
    const { crash, context, latest } = this;
    if (crash.line === undefined) return;
    const named = crash.function === undefined ? undefined : this.modules.current.functions.get(crash.function);
    const tracked = named ?? (latest?.pending ? latest : undefined);
    const pass = this.crashedPass ?? tracked?.pending?.pass ?? crash.pass;
    const name = tracked?.name ?? crash.function;
    const where =
      pass === undefined
        ? '; the log does not say in which pass'
        : ` in ${pass}${name === undefined ? '' : ` on ${excerpt(name, 200)}`}`;
    context.catalog.problems.add('compiler-crash', `the compiler crashed${where}`, { line: crash.line });
    context.catalog.crashedIn = (tracked ?? latest)?.source;
    if (!tracked || pass === undefined) return;
    tracked.pending = undefined;
    tracked.source.add(Sighting.Crashed, pass, crash.line);
  }
}
