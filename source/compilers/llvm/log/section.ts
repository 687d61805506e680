import type { DumpText, Range } from '../../../dumps/dump-list.js';
import type { Banner } from './banner.js';
import type { FoundRemark } from './remarks/lines.js';

export interface PrintedFunction extends DumpText {
  name: string;
  readonly machine: boolean;
  definitions?: Range;
}

/** Where a whole module lies, with any messages that follow it. It outlives its section. */
export interface ModuleExtent {
  readonly start: number;
  /** Undefined until the section has ended. */
  end?: number;
  isDamaged?: boolean;
  /** Whether the input ends with it, so that it may be cut off between two lines. */
  isLast?: boolean;
  isMir?: boolean;
}

/** A banner and all that follows it up to the next. A plain .ll file is one section with no banner. */
export class Section {
  readonly functions: PrintedFunction[] = [];
  /** The remarks between the last banner and its own, until they have been placed. */
  remarks: FoundRemark[] = [];
  /** The module's id, if the whole module is printed. */
  module: string | undefined;
  extent: ModuleExtent | undefined;
  target: string | undefined;
  /** The module's attribute groups and metadata, which come after its last function. */
  definitions: { start: number; end: number } | undefined;
  /** The module's globals that have a number for a name, each with the line that declares it. */
  readonly numbered: string[] = [];
  /** What follows a code generator's banner when it prints more than its unit: `(function: f)` or `(loop: %3)`. */
  scope: { function: string } | 'loop' | undefined;
  /** Blocks or instructions with no function around them: a loop, a region, or what someone pasted. */
  fragment: { start: number; end: number } | undefined;
  /** Set where LLVM says that the pass ran on no function: on the call graph's node for what is outside the module. */
  isAboutNothing = false;
  /** Set if the machine verifier found the function broken. */
  rejected = false;
  /** Whether some of it is cut off or mixed with other output. */
  damaged = false;

  constructor(
    readonly banner: Banner | undefined,
    readonly line: number,
    /** Whether `;` or `#` stands before the banner, which tells `-print-after` from `-print-changed`. */
    readonly commented: boolean,
  ) {}

  /** The functions after the first `count`, as a section of their own under the same banner. */
  after(count: number): Section {
    return Object.assign(new Section(this.banner, this.line, this.commented), this, {
      functions: this.functions.slice(count),
    });
  }

  /** Says where its text ends, unless that has been said. */
  close(end: number, traits: Pick<ModuleExtent, 'isLast' | 'isMir'>): void {
    if (this.extent && this.extent.end === undefined)
      Object.assign(this.extent, { end, isDamaged: this.damaged }, traits);
  }

  get hasBody(): boolean {
    return this.functions.length > 0 || this.module !== undefined || this.fragment !== undefined || this.isAboutNothing;
  }

  get isLoop(): boolean {
    return this.banner?.unit.is === 'loop' || this.scope === 'loop';
  }
}
