/** With two printing options at once, one run of a pass has two banners. The classes here spot the one to ignore. */
import type { Range } from '../../../dumps/dump-list.js';
import { type Banner, isFunctionOrScc, isSameUnit } from './banner.js';
import type { Module } from './module.js';
import type { PrintOptions } from './print-options.js';
import type { DumpProbe, PrintedFunction, Section } from './section.js';

/** Where LLVM 15 says that a machine pass changed nothing, it leaves out the short name that its other banners have. */
const isSamePass = (plain: string, other: string): boolean => other === plain || other.startsWith(`${plain} (`);

/**
 * `irstep run` gives `-print-after-all` with a `-print-changed` that `-filter-passes` keeps to a few passes. Every other
 * pass then has a dump, and also a banner that says it was filtered out:
 *
 *     ; *** IR Dump After SROAPass on f ***
 *     define void @f() { … }
 *     *** IR Dump After SROAPass on f filtered out ***
 *
 * This spots those banners as they are read. The rest are for functions that `-filter-print-funcs` leaves out.
 */
export class RedundantBanners {
  /** The pass that the last dump was printed before, if it was. */
  private announced: string | undefined;

  constructor(private readonly options: PrintOptions) {}

  /** `last` is the section that the banner would end. */
  isRedundant({ says, pass, unit, codegen }: Banner, last: Section, module: Module): boolean {
    const { options } = this;
    const inCodegen = module.reached.has('code generator') || last.banner?.codegen === true;
    if (says === 'before' || says === 'after') this.announced = says === 'before' ? pass : undefined;
    if (says === 'unchanged' && inCodegen && this.announced && this.announced !== pass)
      return isSamePass(pass, this.announced);
    if (says !== 'filtered') return false;
    // In the code generator, "filtered out" comes before the pass's dump. Its passes may have one-word names too.
    if (codegen || (inCodegen && isFunctionOrScc(unit))) {
      options.hasPassFilter ||= this.announced === pass;
      return options.hasPassFilter;
    }
    if (last.banner?.pass !== pass || last.banner.says !== 'after' || !isSameUnit(last.banner.unit, unit)) return false;
    // A loop whose banner names no function may be another function's.
    options.hasPassFilter ||= unit.is !== 'loop' && last.functions.length > 0;
    return options.hasPassFilter;
  }
}

/** The section of a pass's result, and the function as it was before the pass. */
interface Result {
  readonly section: Section;
  readonly before: Range | undefined;
}

/** The first of the printed functions that the pass ran on. */
function targetIn({ banner, functions }: Section): PrintedFunction | undefined {
  return isFunctionOrScc(banner?.unit) && functions.length > 1
    ? functions.find(({ name }) => name === banner?.unit.names[0])
    : functions[0];
}

/** With both `-print-after` and `-print-changed`, one run of a pass has two sections. This spots the second. */
export class RepeatedSections {
  private lastResult: Result | undefined;
  /** The last section's banner, if that was one of the optimizer's before a pass. */
  private lastBefore: Banner | undefined;

  constructor(
    private readonly probe: DumpProbe,
    private readonly options: PrintOptions,
  ) {}

  isRepeat(section: Section, module: Module): boolean {
    const { banner } = section;
    if (this.repeatsBefore(banner)) return true;
    // A remark between two banners shows that the pass has run again.
    const repeats = !!this.lastResult && section.remarks.length === 0 && this.repeatsResult(this.lastResult, section);
    if (repeats && banner?.says === 'before') return true;
    // In the code generator, the banner of `-print-changed` comes first.
    const mayBeFirst = banner?.says === 'after' || (banner?.says === 'unchanged' && banner.codegen);
    this.lastResult =
      mayBeFirst && !repeats
        ? { section, before: module.functions.get(targetIn(section)?.name ?? '')?.lastWhole }
        : undefined;
    return repeats;
  }

  /** `-print-before` and `-print-before-changed` each announce a run. Two runs would have a result's banner between. */
  private repeatsBefore(banner: Banner | undefined): boolean {
    const first = this.lastBefore;
    const second = banner?.says === 'before' && !banner.codegen ? banner : undefined;
    this.lastBefore = second;
    if (!first || !second || !this.options.dumpsOnlyChanges) return false;
    return first.pass === second.pass && isSameUnit(first.unit, second.unit);
  }

  private repeatsResult({ section: first, before }: Result, second: Section): boolean {
    const { banner } = second;
    const { probe } = this;
    if (!banner || !first.banner || !isSamePass(first.banner.pass, banner.pass)) return false;
    if (banner.unit.is === 'unknown' && banner.says === 'invalidated') return true;
    const [a, b] = [targetIn(first), targetIn(second)];
    const sameUnit = banner.codegen ? a?.name === b?.name || !a || !b : isSameUnit(banner.unit, first.banner.unit);
    if (!sameUnit) return false;
    // `-print-before-changed` prints the pass's input after the pass has run.
    if (banner.says === 'before')
      return !!a && !!b && !!before && !probe.isSameText(a, b) && probe.isSameText(before, b);
    if (first.isCommented !== second.isCommented) return true;
    if (banner.says === 'filtered') return false;
    // LLVM 14 writes both banners alike. But `-print-changed` prints no dump that equals the one before it.
    if (first.isCommented || banner.codegen || !this.options.dumpsOnlyChanges) return false;
    if (banner.unit.is === 'loop' && (!a || !b)) return this.isSameLoopRun(first, second);
    if (!a) return true;
    if (!b) return !isFunctionOrScc(banner.unit) || (before !== undefined && probe.isSameText(before, a));
    return (
      first.functions.length === second.functions.length &&
      first.functions.every((printed, at) => probe.isSameText(printed, second.functions[at]))
    );
  }

  /** A loop pass runs on one loop after another, and few banners tell the loops apart. */
  private isSameLoopRun(first: Section, second: Section): boolean {
    if (first.fragment && second.fragment) return this.probe.isSameText(first.fragment, second.fragment);
    const [a, b] = [first.banner?.unit, second.banner?.unit];
    // The releases whose banners name the loop's function put a `;` before those of `-print-after`.
    return a?.names.length === 0 && a.loop === b?.loop;
  }
}
