import { type Banner, isSamePass, isSameUnit } from './banner.js';
import type { Coverage } from './coverage.js';
import type { Section } from './section.js';

/**
 * `run` gives `-print-after-all` with a `-print-changed` that `-filter-passes` keeps to a few passes. Every other pass
 * then has a dump, and also a banner that says it was filtered out:
 *
 *     ; *** IR Dump After SROAPass on f ***
 *     define void @f() { … }
 *     *** IR Dump After SROAPass on f filtered out ***
 *
 * This spots those banners. The rest are for functions that `-filter-print-funcs` leaves out.
 */
export class PassFilter {
  /** The pass that the last dump was printed before, if it was. */
  private announced: string | undefined;

  constructor(private readonly coverage: Coverage) {}

  isRedundant({ says, pass, unit, codegen }: Banner, last: Section, inCodegen: boolean): boolean {
    if (says === 'before' || says === 'after') this.announced = says === 'before' ? pass : undefined;
    if (says === 'unchanged' && inCodegen && this.announced && this.announced !== pass)
      return isSamePass(pass, this.announced);
    if (says !== 'filtered') return false;
    const { coverage } = this;
    const dumped = last.banner?.pass === pass ? last.banner : undefined;
    // In the code generator, it comes before the pass's dump. Its passes may have one-word names too.
    if (codegen || (inCodegen && unit.is === 'functions')) {
      coverage.filtersPasses ||= this.announced === pass;
      return coverage.filtersPasses;
    }
    if (dumped?.says !== 'after' || !isSameUnit(dumped.unit, unit)) return false;
    // A loop that names no function may be another function's.
    coverage.filtersPasses ||= unit.is !== 'loop' && last.functions.length > 0;
    return coverage.filtersPasses;
  }
}
