import { NO_TEXT } from '../../../dumps/dump-list.js';
import type { Problems } from '../../../ir/problems.js';
import type { Banner } from './banner.js';
import type { Coverage } from './coverage.js';
import type { DumpProbe } from './dump-probe.js';
import type { Modules } from './modules.js';
import type { PrintedFunction, Section } from './section.js';
import type { Tracked } from './tracked.js';
import { isNumbered, Turns } from './turns.js';

/** Passes after which a loop pass can only be about the same function. */
const BEFORE_LOOPS = /^LCSSAPass$|\((?:loop-simplify|lcssa)\)$/;
/** For blocks in a log that names no function at all. */
const NAMELESS = '(function 1)';

const AMBIGUOUS =
  'several functions have only a number, and a dump of the whole module does not say which its pass ran on, so idle passes and machine code may be listed under the wrong one; leave out -print-module-scope, or name the functions';

/** Works out which functions a pass ran on. Many banners do not say, and many dumps hold more or less than that. */
export class Subjects {
  /** The function that the latest pass over a single one ran on. */
  latest: Tracked | undefined;
  /** Whether a loop that names no function would be that one's. */
  ownsLoops = false;
  private readonly turns = new Turns();

  constructor(
    private readonly modules: Modules,
    private readonly probe: DumpProbe,
    private readonly coverage: Coverage,
    private readonly problems: Problems,
  ) {}

  /** To be called for each section. It gives a name to machine code that has none. */
  enter(section: Section): void {
    this.turns.enter(section);
    const { latest } = this;
    // Instruction selection goes on with the function that the passes over IR were at.
    const selected = latest && isNumbered(latest) && !latest.machine ? latest : undefined;
    for (const printed of section.functions)
      if (printed.machine && printed.name === '') printed.name = (selected ?? this.inTurn())?.name ?? NAMELESS;
  }

  /** Undefined for blocks that may belong to the function before them or the one after. */
  of(section: Section, banner: Banner): Tracked[] | undefined {
    const subjects = this.find(section, banner);
    if (!subjects) return undefined;
    const isSingle = subjects.length === 1 && banner.unit.is !== 'module';
    if (isSingle) this.latest = subjects[0];
    else this.turns.endRound();
    const staysInLoops = section.isLoop || section.fragment !== undefined || BEFORE_LOOPS.test(banner.pass);
    this.ownsLoops = isSingle && staysInLoops && this.coverage.printsEveryPass(banner.codegen ? 'legacy' : 'optimizer');
    return subjects;
  }

  /** Takes back that the latest pass ran on a single function. `previous` was the latest before it. */
  overSeveral(previous: Tracked | undefined): void {
    this.latest = previous;
    this.turns.endRound();
    this.ownsLoops = false;
  }

  /** The function that a nameless fragment is part of: the one before it or after it, whichever has more of its lines. */
  ownerOf({ fragment = NO_TEXT }: Section, next: PrintedFunction | undefined): Tracked {
    const { latest, probe } = this;
    if (next && (!latest || probe.overlap(fragment, next) > probe.overlap(fragment, latest.source.lastWhole)))
      return this.modules.function(next.name);
    return latest ?? this.modules.function(NAMELESS);
  }

  private find(section: Section, { unit, says, codegen, pass }: Banner): Tracked[] | undefined {
    const { modules, latest } = this;
    const { scope, fragment, functions } = section;
    const printed = (): Tracked[] => functions.map(({ name }) => modules.function(name));
    const isWhole = section.module !== undefined;
    if (typeof scope === 'object') return this.named([scope.function], section);
    if (!isWhole && functions.length > 0 && !section.damaged) return printed();
    if (unit.is === 'functions') return this.named(unit.names, section);
    if (unit.is === 'loop' && unit.name !== undefined) return this.named([unit.name], section);
    if (section.isLoop || fragment) {
      const isLatest = this.ownsLoops || (codegen && (isWhole || this.coverage.printsEveryPass('legacy')));
      if (latest && (isLatest || !section.hasBody)) return [latest];
      return fragment ? undefined : [];
    }
    if (section.isAboutNothing) return [];
    if ((isWhole && !section.damaged) || (unit.is === 'unknown' && functions.length > 0)) return printed();
    // A pass that deleted its unit does not name it. A loop was the latest function's; a component may be anyone's.
    const isOverOne = says === 'invalidated' ? pass.includes('Loop') : unit.is === 'unknown' && !isWhole;
    if (isOverOne && latest) return [latest];
    return [...new Set([...printed(), ...modules.current.live()])];
  }

  private named(names: readonly string[], section: Section): Tracked[] {
    const { modules } = this;
    const isKnown = (name: string): boolean =>
      section.fragment !== undefined ||
      modules.current.functions.has(name) ||
      section.functions.some((printed) => printed.name === name);
    return names.flatMap((name) => (name === '' ? this.unnamed(section) : isKnown(name) ? modules.function(name) : []));
  }

  /** A banner calls every function that has only a number by the same empty name. */
  private unnamed({ functions, hasBody, line }: Section): Tracked[] {
    const { modules, probe } = this;
    const printed = functions.filter(isNumbered);
    if (printed.length > 1) this.problems.add('unnamed-functions', AMBIGUOUS, { line });
    const changed = printed.filter((each) => {
      const { source, machine } = modules.function(each.name);
      return !machine && source.lastWhole !== NO_TEXT && !probe.isReprint(source.lastWhole, each);
    });
    if (changed.length > 0) return changed.map(({ name }) => modules.function(name));
    const inTurn = this.inTurn();
    return inTurn ? [inTurn] : hasBody ? [modules.function(NAMELESS)] : [];
  }

  private inTurn(): Tracked | undefined {
    return this.turns.current(this.latest, () => this.modules.current.live());
  }
}
