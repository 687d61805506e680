/** What a log's banners say of the flags that made it. None of them names those. */
import { rootOf } from '../outline/outline.js';
import { PRINT_IR } from './banner.js';
import type { PrintedDump } from './printed-dump.js';
import type { Texts } from './texts.js';

/** The last line of a log of `irstep run`, if the tool succeeded. Banners alone cannot say this of the last pass. */
export const CLOSING_LINE = '// irstep: all passes ended, and each that changed the IR has a dump after it';

/** A compiler's own pipeline has several times as many, and someone who wants this many asks for all. */
const MANY_PASSES = 20;
/** Passes that only check. One may be asked for to see the IR at its place, but hardly two. */
const CHECKS = /(?:^|:|[a-z])(?:Verif|Check)/;
/** `--mlir-print-ir-after=` takes the argument of a pass, so it cannot ask for one that has none. */
const HAS_ARGUMENT = /\(\S+\)$/;

/** Those of Triton, IREE and flang, whose passes that run others are known. */
const KNOWN_PASSES = /\((?:triton|iree-|(?:[\w-]+-)?(?:hl)?fir\b)/;
const KNOWN_DIALECTS = /^(?:tt|util|flow|stream|hal|vm|fir)\./;

export class Coverage {
  private readonly passes = new Set<string>();
  private withArgument = 0;
  private checks = 0;
  private isKnownCompiler = false;
  /** Whether the log began as Triton's own do, which have every pass. Undefined before its first dump. */
  private isTritons: boolean | undefined;
  /** The passes that have had a dump after them, failures aside. */
  readonly printedAfter = new Set<string>();
  /** Whether a pass has had a dump before it and none after it. */
  dropsResults = false;
  /** Whether a pass that changed nothing has had a dump after it. */
  printsUnchanged = false;
  /** Whether the log says itself that its passes all ended, and that those with no dump after them changed nothing. */
  isClosed = false;
  /** Whether the output of `print-ir` only repeats the dump before that pass. */
  announcesPrinting = false;

  read(dump: PrintedDump, texts: Texts): void {
    if (!dump.banner || dump.banner.isOutput) return;
    const { pass, side, failed } = dump.banner;
    this.announcesPrinting ||= side === 'before' && pass === PRINT_IR;
    this.isClosed = false;
    if (side === 'after' && !failed) this.printedAfter.add(pass);
    this.isTritons ??= isAsTritonPrints(dump, texts);
    if (this.passes.has(pass)) return;
    this.passes.add(pass);
    if (HAS_ARGUMENT.test(pass)) this.withArgument++;
    if (CHECKS.test(pass)) this.checks++;
    this.isKnownCompiler ||=
      KNOWN_PASSES.test(pass) || dump.contents.functions.some(({ head }) => KNOWN_DIALECTS.test(head.name));
  }

  /** A pass that the log has. */
  find(test: (pass: string) => boolean): string | undefined {
    return [...this.passes].find(test);
  }

  /** Whether it is likely that a pass has a dump after it just if it changes something. */
  get printsChanges(): boolean {
    return this.isClosed || (this.printedAfter.size > 0 && (this.dropsResults || !this.printsUnchanged));
  }

  /**
   * Whether a change between the dumps of two passes is the work of one of them. For that the log must have every pass,
   * and no unknown pass may have run the two. Nothing in a log shows the second, so it takes a compiler that is known.
   */
  get hasNoGaps(): boolean {
    const { size } = this.passes;
    const hasUnnameable = this.withArgument > 0 && this.withArgument < size;
    const hasEveryPass = this.isTritons === true || hasUnnameable || this.checks > 1 || size >= MANY_PASSES;
    return this.isClosed || (this.isKnownCompiler && hasEveryPass);
  }
}

/** `MLIR_ENABLE_DUMP` prints before each pass, with module scope and locations. */
function isAsTritonPrints({ banner, outline, contents }: PrintedDump, texts: Texts): boolean {
  if (banner?.side !== 'before' || !banner.unit || !rootOf(outline)) return false;
  const kernel = contents.functions.find(({ head }) => head.name === 'tt.func')?.text;
  return kernel !== undefined && /\} loc\(.*\s*$/.test(texts.of(kernel));
}
