import type { Range } from '../../../dumps/dump-list.js';
import { isSamePass, isSameUnit } from './banner.js';
import type { Coverage } from './coverage.js';
import type { DumpProbe } from './dump-probe.js';
import type { Module } from './module.js';
import type { PrintedFunction, Section } from './section.js';

/** A pass's dump, and what its function was before it. */
interface Run {
  readonly section: Section;
  readonly before: Range | undefined;
}

function subjectOf({ banner, functions }: Section): PrintedFunction | undefined {
  const unit = banner?.unit;
  return unit?.is === 'functions' && functions.length > 1
    ? functions.find(({ name }) => name === unit.names[0])
    : functions[0];
}

/** With both `-print-after` and `-print-changed`, one run of a pass has two sets of banners. This spots the second. */
export class Repeats {
  private previous: Run | undefined;
  /** The last section, if it was printed before a pass. */
  private announced: Section | undefined;

  constructor(
    private readonly probe: DumpProbe,
    private readonly coverage: Coverage,
  ) {}

  isRepeat(section: Section, module: Module): boolean {
    const { banner } = section;
    if (this.announcesAgain(section)) return true;
    // A remark between two banners shows that the pass has run again.
    const repeats = this.previous !== undefined && section.remarks.length === 0 && this.repeats(this.previous, section);
    if (repeats && banner?.says === 'before') return true;
    // In the code generator, it is `-print-changed` that speaks first.
    const mayBeFirst = banner?.says === 'after' || (banner?.says === 'unchanged' && banner.codegen);
    const subject = mayBeFirst && !repeats ? (subjectOf(section)?.name ?? '') : undefined;
    this.previous =
      subject === undefined ? undefined : { section, before: module.functions.get(subject)?.source.lastWhole };
    return repeats;
  }

  /** `-print-before` and `-print-before-changed` each announce a run. Under `-print-changed`, two runs have a banner between. */
  private announcesAgain(section: Section): boolean {
    const [first, second] = [this.announced?.banner, section.banner];
    this.announced = second?.says === 'before' && !second.codegen ? section : undefined;
    if (!first || !this.announced || !this.coverage.printsChanges) return false;
    return first.pass === second?.pass && isSameUnit(first.unit, second.unit);
  }

  private repeats({ section: first, before }: Run, second: Section): boolean {
    const { banner } = second;
    const { probe } = this;
    if (!banner || !first.banner || !isSamePass(first.banner.pass, banner.pass)) return false;
    if (banner.unit.is === 'unknown' && banner.says === 'invalidated') return true;
    const [a, b] = [subjectOf(first), subjectOf(second)];
    const sameUnit = banner.codegen ? a?.name === b?.name || !a || !b : isSameUnit(banner.unit, first.banner.unit);
    if (!sameUnit) return false;
    // `-print-before-changed` comes after the fact, and shows a state that is already past.
    if (banner.says === 'before') return !!a && !!b && !!before && !probe.isReprint(a, b) && probe.isReprint(before, b);
    if (first.commented !== second.commented) return true;
    if (banner.says === 'filtered') return false;
    // LLVM 14 writes both alike. But `-print-changed` prints no dump that equals the one before it.
    if (first.commented || banner.codegen || !this.coverage.printsChanges) return false;
    if (banner.unit.is === 'loop' && (!a || !b)) return this.isSameLoopRun(first, second);
    if (!a) return true;
    if (!b) return banner.unit.is !== 'functions' || (before !== undefined && probe.isReprint(before, a));
    const others = second.functions;
    return (
      first.functions.length === others.length && first.functions.every((each, at) => probe.isReprint(each, others[at]))
    );
  }

  /** A loop pass runs on one loop after another, and few banners tell the loops apart. */
  private isSameLoopRun(first: Section, second: Section): boolean {
    if (first.fragment && second.fragment) return this.probe.isReprint(first.fragment, second.fragment);
    const [a, b] = [first, second].map(({ banner }) => (banner?.unit.is === 'loop' ? banner.unit : undefined));
    // The releases whose banners name the loop's function put a `;` before those of `-print-after`.
    return a?.name === undefined && a?.loop === b?.loop;
  }
}
