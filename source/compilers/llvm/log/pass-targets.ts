/**
 * Works out which functions a pass ran on: its targets. The code generator's banners name no function, nor do those of
 * loop passes in older releases, and a dump may hold more than the target (`-print-module-scope`) or less (a loop).
 */
import { NO_TEXT } from '../../../dumps/dump-list.js';
import type { LogBuilder } from '../../../dumps/log-builder.js';
import type { Banner } from './banner.js';
import type { LlvmFunction } from './function.js';
import type { ModuleList } from './module-list.js';
import { irStageOf, type PrintOptions } from './print-options.js';
import type { DumpProbe, PrintedFunction, Section } from './section.js';

/** Passes after which a loop pass can only run on the same function. */
const BEFORE_LOOP_PASSES = /^LCSSAPass$|\((?:loop-simplify|lcssa)\)$/;
/** The name for blocks in a log that names no function at all. */
const NAMELESS = '(function 1)';

const AMBIGUOUS =
  'several functions have only a number, and a dump of the whole module does not say which its pass ran on, so idle passes and machine code may be listed under the wrong one; leave out -print-module-scope, or name the functions';

/** Whether a symbol is that of an unnamed function, such as `@0` (see `NumberedGlobals`). */
const isNumber = (symbol: string): boolean => /^\d+'*$/.test(symbol);

export class PassTargets {
  /** The target of the latest pass that ran on a single function. */
  latest: LlvmFunction | undefined;
  /** Whether a loop whose banner names no function must be in `latest`. */
  latestOwnsLoops = false;
  private readonly pipeline = new FunctionPipeline();
  /** The functions that have had passes since the last module or CGSCC pass. */
  private readonly visited = new Set<LlvmFunction>();

  constructor(
    private readonly log: LogBuilder,
    private readonly modules: ModuleList,
    private readonly probe: DumpProbe,
    private readonly options: PrintOptions,
  ) {}

  /** To be called for each section, before `of`. It names machine code whose function is unnamed. */
  enter(section: Section): void {
    this.pipeline.enter(section);
    const { latest } = this;
    // Instruction selection goes on with the function that the passes over IR were at.
    const selected = latest && isNumber(latest.symbol) && !latest.isMachineCode ? latest : undefined;
    for (const printed of section.functions)
      if (printed.isMachineCode && printed.name === '')
        printed.name = (selected ?? this.unnamedInPipeline())?.symbol ?? NAMELESS;
  }

  /** Undefined for a fragment that may belong to the function before it or the one after: see `ownerOf`. */
  of(section: Section, banner: Banner): LlvmFunction[] | undefined {
    const targets = this.find(section, banner);
    if (!targets) return undefined;
    const isSingle = targets.length === 1 && banner.unit.is !== 'module';
    if (isSingle) this.latest = targets[0];
    else this.pipeline.end();
    const staysInLoops = section.isLoop || section.fragment !== undefined || BEFORE_LOOP_PASSES.test(banner.pass);
    this.latestOwnsLoops = isSingle && staysInLoops && this.options.printsEveryPass(irStageOf(banner));
    return targets;
  }

  /** The likely symbol for a banner that names no function. Unlike `of`, it takes an unfinished section and records nothing. */
  guess({ unit }: Banner, section: Section | undefined): string | undefined {
    if (unit.is === 'loop') return this.latest?.symbol;
    if (unit.is === 'module' || !section) return undefined;
    if (section.scopeFunction !== undefined) return section.scopeFunction;
    if (section.isLoop || section.fragment) return this.latest?.symbol;
    return section.printsModule ? undefined : section.functions[0]?.name;
  }

  /** Corrects `of`, where more functions have followed the first. `previous` was `latest` before that call. */
  hadSeveral(previous: LlvmFunction | undefined): void {
    this.latest = previous;
    this.latestOwnsLoops = false;
    this.pipeline.end();
    this.visited.clear();
  }

  /** A function takes all of a pipeline before the next does. If the log returns to it, a module pass was not printed. */
  checkOrder(targets: readonly LlvmFunction[], previous: LlvmFunction | undefined, section: Section): void {
    const unit = section.banner?.unit.is;
    if (targets.length !== 1 || unit === 'module' || unit === 'scc') {
      this.visited.clear();
    } else if (targets[0] !== previous && !section.isLoop) {
      if (this.visited.has(targets[0])) this.options.hasPassList = true;
      this.visited.add(targets[0]);
    }
  }

  /** The function that a nameless fragment is part of: the one before it or after it, whichever has more of its lines. */
  ownerOf({ fragment = NO_TEXT }: Section, next: PrintedFunction | undefined): LlvmFunction {
    const { latest, probe } = this;
    if (next && (!latest || probe.overlap(fragment, next) > probe.overlap(fragment, latest.lastWhole)))
      return this.modules.function(next.name);
    return latest ?? this.modules.function(NAMELESS);
  }

  private find(section: Section, { unit, says, codegen, pass }: Banner): LlvmFunction[] | undefined {
    const { modules, latest } = this;
    const { scopeFunction, fragment, functions, printsModule, isDamaged } = section;
    const printed = (): LlvmFunction[] => functions.map(({ name }) => modules.function(name));
    if (scopeFunction !== undefined) return this.named([scopeFunction], section);
    if (!printsModule && functions.length > 0 && !isDamaged) return printed();
    if (unit.names.length > 0) return this.named(unit.names, section);
    if (section.isLoop || fragment) {
      const isLatest = this.latestOwnsLoops || (codegen && (printsModule || this.options.printsEveryPass('legacy')));
      if (latest && (isLatest || !section.hasBody)) return [latest];
      return fragment ? undefined : [];
    }
    if (section.isExternalNode) return [];
    if ((printsModule && !isDamaged) || (unit.is === 'unknown' && functions.length > 0)) return printed();
    // A pass that deleted its unit does not name it. A loop was in the latest function; an SCC may have held any.
    const isOverOne = says === 'invalidated' ? pass.includes('Loop') : unit.is === 'unknown' && !printsModule;
    if (isOverOne && latest) return [latest];
    return [...new Set([...printed(), ...modules.current.live()])];
  }

  /** A name that the log has never printed is that of a declaration, or of a function that is filtered out. */
  private named(names: readonly string[], section: Section): LlvmFunction[] {
    const { modules } = this;
    const isKnown = (name: string): boolean =>
      section.fragment !== undefined ||
      modules.current.functions.has(name) ||
      section.functions.some((printed) => printed.name === name);
    return names.flatMap((name) => (name === '' ? this.unnamed(section) : isKnown(name) ? modules.function(name) : []));
  }

  /** Banners call every unnamed function ''. The targets are those that changed, or else the one in the pipeline. */
  private unnamed({ functions, hasBody, line }: Section): LlvmFunction[] {
    const { modules, probe } = this;
    const candidates = functions.filter(({ name }) => isNumber(name));
    if (candidates.length > 1) this.log.warn('unnamed-functions', AMBIGUOUS, line);
    const changed = candidates.flatMap((printed) => {
      const func = modules.function(printed.name);
      return !func.isMachineCode && func.hasWholeDump && !probe.isSameText(func.lastWhole, printed) ? func : [];
    });
    if (changed.length > 0) return changed;
    const current = this.unnamedInPipeline();
    return current ? [current] : hasBody ? [modules.function(NAMELESS)] : [];
  }

  /** The unnamed function that the pipeline has reached, going through the module in order. */
  private unnamedInPipeline(): LlvmFunction | undefined {
    const { latest } = this;
    const { position } = this.pipeline;
    if (latest && isNumber(latest.symbol) && position === 'same function') return latest;
    const all = this.modules.current.live();
    const later = latest && position !== 'first function' ? all.slice(all.indexOf(latest) + 1) : all;
    return [...later, ...all].find(({ symbol }) => isNumber(symbol));
  }
}

/**
 * Between two module passes, the functions go through the same passes one after the other. So when the first of those
 * passes comes again, the log has moved on to the next function, even if no banner names it.
 */
class FunctionPipeline {
  /** Which function the latest section is about, relative to the section before. */
  position: 'first function' | 'next function' | 'same function' = 'first function';
  /** Undefined just after a module pass. */
  private firstPass: string | undefined;
  /** The kinds of banner that the current run of `firstPass` has had. A kind that comes again is of another run. */
  private readonly bannerKinds = new Set<string>();

  enter({ banner, isCommented }: Section): void {
    this.position = 'same function';
    if (!banner?.pass) return;
    const { bannerKinds } = this;
    const kind = `${banner.says} ${isCommented}`;
    if (this.firstPass === undefined) this.position = 'first function';
    else if (banner.pass === this.firstPass && (bannerKinds.size === 0 || bannerKinds.has(kind)))
      this.position = 'next function';
    this.firstPass ??= banner.pass;
    if (this.position !== 'same function' || banner.pass !== this.firstPass) bannerKinds.clear();
    if (banner.pass === this.firstPass) bannerKinds.add(kind);
  }

  /** To be called when the latest section's pass ran on several functions. */
  end(): void {
    this.firstPass = undefined;
  }
}
