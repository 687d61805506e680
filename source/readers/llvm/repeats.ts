import type { Range } from '../snapshots/dump-list.js';
import type { DumpText } from './dump-text.js';
import type { Module } from './modules.js';
import type { Section } from './section.js';

/** With both `-print-after` and `-print-changed`, one run of a pass has two banners. This spots the second. */
export class Repeats {
  /** False for as long as the log may be one that names only the passes that changed something. */
  printsEveryPass = false;
  private printsChanges = false;
  private previous: { section: Section; before: Range | undefined } | undefined;

  constructor(private readonly text: DumpText) {}

  isRepeat(section: Section, module: Module): boolean {
    const { banner, functions } = section;
    const { previous } = this;
    this.printsChanges ||= banner?.says === 'start';
    this.printsEveryPass ||=
      this.printsChanges || banner?.says === 'before' || banner?.pass.startsWith('RequireAnalysisPass') === true;
    const repeats = previous !== undefined && this.repeats(previous.section, previous.before, section);
    const before = functions.length > 0 ? module.functions.get(functions[0].name)?.source.lastWhole : undefined;
    this.previous = banner?.says === 'after' && !repeats ? { section, before } : undefined;
    return repeats;
  }

  private repeats(first: Section, before: Range | undefined, second: Section): boolean {
    const { banner } = second;
    if (!banner || banner.pass !== first.banner?.pass || banner.says === 'before') return false;
    if (banner.unit.is === 'unknown' && banner.says === 'unprinted') return true;
    const [a, b] = [first.functions[0], second.functions[0]];
    const sameUnit = banner.codegen
      ? a?.name === b?.name || !b
      : JSON.stringify(banner.unit) === JSON.stringify(first.banner.unit);
    if (!sameUnit) return false;
    if (first.commented !== second.commented) return true;
    // LLVM 14 writes both alike. `-print-changed` prints no dump that equals the one before it.
    if (first.commented || banner.codegen || !this.printsChanges) return false;
    if (!a || first.module !== undefined) return first.fragment !== undefined || !b || !this.anyDiffers(first, second);
    return b ? !this.text.differs(a, b) : before !== undefined && !this.text.differs(before, a);
  }

  private anyDiffers({ functions: a }: Section, { functions: b }: Section): boolean {
    return a.length !== b.length || a.some((each, at) => this.text.differs(each, b[at]));
  }
}
