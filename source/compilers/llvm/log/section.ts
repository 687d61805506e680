import type { DumpText, Range } from '../../../dumps/dump-list.js';
import type { Store } from '../../../input/store.js';
import { globalName } from '../lexical.js';
import type { Banner } from './banner.js';
import type { FoundRemark } from './remarks/lines.js';

export interface PrintedFunction extends DumpText {
  name: string;
  readonly isMachineCode: boolean;
  definitions?: Range;
}

/** Where a dump of a whole module lies, with any messages that follow it. It outlives its section. */
export interface ModuleExtent {
  readonly start: number;
  /** Undefined until the section has ended. */
  end?: number;
  isDamaged?: boolean;
  /** Whether the input ends with this dump, which may then be cut off between two lines. */
  isLast?: boolean;
  isMir?: boolean;
}

/** A banner and all that follows it up to the next. A plain .ll file is one section with no banner. */
export class Section {
  readonly functions: PrintedFunction[] = [];
  /** The remarks between the previous banner and this one, until they have been attributed. */
  remarks: FoundRemark[] = [];
  /** Set if the whole module is printed. */
  moduleId: string | undefined;
  extent: ModuleExtent | undefined;
  triple: string | undefined;
  /** The module's attribute groups and metadata, which come after its last function. */
  definitions: { start: number; end: number } | undefined;
  /** The lines that declare the module's unnamed globals, such as `@0 = global i32 1`. */
  readonly numberedGlobals: string[] = [];
  /** What follows a code generator's banner when it prints more than its unit: `(function: f)` or `(loop: %3)`. */
  scope: { function: string } | 'loop' | undefined;
  /** Blocks or instructions with no function around them: a loop, a region, or what someone pasted. */
  fragment: { start: number; end: number } | undefined;
  /** Set by `Printing <null> Function`: a CGSCC pass ran on the call graph's external node. */
  isExternalNode = false;
  /** Set if the machine verifier found the function broken. */
  isRejected = false;
  /** Whether some of the section is cut off or mixed with other output. */
  isDamaged = false;

  constructor(
    readonly banner: Banner | undefined,
    readonly line: number,
    /** Whether `;` or `#` stands before the banner, which tells `-print-after` from `-print-changed`. */
    readonly isCommented: boolean,
  ) {}

  /** A copy without the first `count` functions. */
  withoutFirst(count: number): Section {
    return Object.assign(new Section(this.banner, this.line, this.isCommented), this, {
      functions: this.functions.slice(count),
    });
  }

  /** Sets where the module's text ends. Only the first call counts. */
  close(end: number, traits: Pick<ModuleExtent, 'isLast' | 'isMir'>): void {
    if (this.extent && this.extent.end === undefined)
      Object.assign(this.extent, { end, isDamaged: this.isDamaged }, traits);
  }

  get printsModule(): boolean {
    return this.moduleId !== undefined;
  }

  get hasBody(): boolean {
    return this.functions.length > 0 || this.printsModule || this.fragment !== undefined || this.isExternalNode;
  }

  get isLoop(): boolean {
    return this.banner?.unit.is === 'loop' || this.scope === 'loop';
  }

  /** The `f` of `(function: f)`. */
  get scopeFunction(): string | undefined {
    return typeof this.scope === 'object' ? this.scope.function : undefined;
  }
}

/** Drops the numbers of metadata, attribute groups and unnamed globals, which depend on how much is printed. */
export const withoutSlotNumbers = (text: string): string => text.replace(/[!#@]\d+/g, '');

/** Searches the text of dumps without parsing it, for the few questions that banners do not answer. */
export class DumpProbe {
  constructor(private readonly store: Store) {}

  /** Whether two dumps are equal but for slot numbers. Only the parser decides whether a difference is a change. */
  isSameText(a: Range, b: Range): boolean {
    return this.store.read(a.start, a.end).equals(this.store.read(b.start, b.end)) || this.body(a) === this.body(b);
  }

  callees({ start, end }: Range): Set<string> {
    return new Set(
      Array.from(this.store.text(start, end).matchAll(/@("[^"]*"|[-\w$.]+)\(/g), ([, name]) => globalName(name)),
    );
  }

  /** Whether a dump of machine code has any block. Before instruction selection it has none. */
  hasBlocks({ start, end }: Range): boolean {
    return /^(?:\d+B\t)?(?:bb\.|BB#)\d/m.test(this.store.text(start, end, 'latin1'));
  }

  /** The share of the first dump's lines that the second has too, ignoring all numbers. */
  overlap(part: Range, whole: Range): number {
    const lines = ({ start, end }: Range): string[] => this.store.text(start, end).replace(/\d+/g, '').split('\n');
    const known = new Set(lines(whole));
    const own = lines(part);
    return own.filter((line) => known.has(line)).length / own.length;
  }

  body({ start, end }: Range): string {
    return withoutSlotNumbers(this.store.text(start, end, 'latin1'));
  }
}
