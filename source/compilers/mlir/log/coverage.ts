/**
 * What a log leaves out. `Coverage` infers from the banners which printing flags made the log, since it does not name
 * them. `PassNotes` uses that to tell the reader of one function which other passes may have had a share in a change.
 */
import type { Annotate, OpenPass } from '../../../dumps/dump-reader.js';
import type { DumpPair, Gap, Gaps } from '../../../dumps/gaps.js';
import { PRINT_IR, type PrintedDump } from './dump.js';
import { exceedsPass, type Interval, suspectedOuterPasses } from './nested-passes.js';
import { type DumpTexts, symbolsIn } from './texts.js';

/** The last line of a log of `irstep run`, if the tool succeeded. Banners alone cannot say this of the last pass. */
export const CLOSING_LINE = '// irstep: all passes ended, and each that changed the IR has a dump after it';

/** Nobody lists this many passes by name instead of asking for all, and a known compiler runs several times as many. */
const MANY_PASSES = 20;
/** Passes that only verify. A user may ask for one of them to see the IR at its place, but hardly for two. */
const VERIFIER = /(?:^|:|[a-z])(?:Verif|Check)/;
/** `--mlir-print-ir-after=` takes the argument of a pass, so only `-all` can print a pass that has none. */
const HAS_ARGUMENT = /\(\S+\)$/;
/** The passes and dialects of Triton, IREE and flang. nested-passes.ts knows which of their passes run others. */
const KNOWN_PASSES = /\((?:triton|iree-|(?:[\w-]+-)?(?:hl)?fir\b)/;
const KNOWN_DIALECTS = /^(?:tt|util|flow|stream|hal|vm|fir)\./;

/** One for each log. Only its own methods write its fields. */
export class Coverage {
  /** Every pass that has a banner. */
  readonly passes = new Set<string>();
  /** The passes that have had an `After` dump, other than for a failure. */
  readonly passesWithResult = new Set<string>();
  hasClosingLine = false;
  hasDumpBeforePrintIr = false;
  private passesWithArgument = 0;
  private verifiers = 0;
  private isKnownCompiler = false;
  /** Whether the log began as one of `MLIR_ENABLE_DUMP` does, which has every pass. Undefined before the first dump. */
  private isTritonLog: boolean | undefined;
  /** Whether all banners are xDSL's. Undefined before the first dump. */
  private isXdslLog: boolean | undefined;
  /** Whether some pass has had a `Before` dump and no `After` dump. */
  private omitsResults = false;
  /** Whether some pass that changed nothing has had an `After` dump. */
  private printsUnchanged = false;

  constructor(private readonly texts: DumpTexts) {}

  noteDump(dump: PrintedDump): void {
    if (!dump.banner || dump.banner.isPrintIr) return;
    const { pass, side, failed } = dump.banner;
    this.hasDumpBeforePrintIr ||= side === 'before' && pass === PRINT_IR;
    this.hasClosingLine = false;
    if (side === 'after' && !failed) this.passesWithResult.add(pass);
    this.isTritonLog ??= this.looksLikeTriton(dump);
    this.isXdslLog = this.isXdslLog !== false && dump.banner.isXdsl === true;
    if (this.passes.has(pass)) return;
    this.passes.add(pass);
    if (HAS_ARGUMENT.test(pass)) this.passesWithArgument++;
    if (VERIFIER.test(pass)) this.verifiers++;
    this.isKnownCompiler ||=
      KNOWN_PASSES.test(pass) || dump.functions.some(({ header }) => KNOWN_DIALECTS.test(header.name));
  }

  /** Notes the dumps on the two sides of one run of a pass. */
  notePair(before: PrintedDump, after: PrintedDump): void {
    if (!this.omitsResults) this.printsUnchanged ||= this.texts.areSame(before.outline.body, after.outline.body);
  }

  noteMissingResult(): void {
    this.omitsResults = true;
  }

  noteClosingLine(): void {
    this.hasClosingLine = true;
  }

  /** Whether the log has `After` dumps at all. */
  get hasResults(): boolean {
    return this.passesWithResult.size > 0;
  }

  /** Whether the log was probably made with `--mlir-print-ir-after-change`. */
  get printsOnlyChanges(): boolean {
    return this.hasClosingLine || (this.hasResults && (this.omitsResults || !this.printsUnchanged));
  }

  /**
   * Whether a change between the dumps of two passes is the work of one of them. For that the log must have every pass,
   * and no unknown pass may have run the two. Nothing in a log shows the latter, so the compiler must be a known one.
   */
  get hasNoGaps(): boolean {
    const { size } = this.passes;
    const someLackArgument = this.passesWithArgument > 0 && this.passesWithArgument < size;
    const hasEveryPass = this.isTritonLog === true || someLackArgument || this.verifiers > 1 || size >= MANY_PASSES;
    return this.hasClosingLine || this.isXdslLog === true || (this.isKnownCompiler && hasEveryPass);
  }

  /** `MLIR_ENABLE_DUMP` prints before each pass, with module scope and locations. */
  private looksLikeTriton({ banner, root, functions }: PrintedDump): boolean {
    if (banner?.side !== 'before' || !banner.anchor || !root) return false;
    const kernel = functions.find(({ header }) => header.name === 'tt.func')?.text;
    return kernel !== undefined && /\} loc\(.*\s*$/.test(this.texts.of(kernel));
  }
}

/** What the scan has inferred about the dump at one line, or about the pass that is listed there. */
interface Note {
  /** The pass goes on with its latest run, after inner passes or a dump of its own. */
  readonly resumes?: boolean;
  /** The next dump is of a pass that may have run inside this one. */
  readonly mayGoOn?: boolean;
  /** The title of the dump that the pass printed itself, which ends this stretch of its work. */
  readonly part?: string;
  readonly removesFunction?: boolean;
  /** The pass makes or removes the function, and has a dump on one side only. */
  readonly isOneSided?: boolean;
  /** Other passes that may have made the function. */
  readonly otherMakers?: readonly string[];
  /** Other passes whose changes first show in this dump. */
  readonly sharedWith?: readonly string[];
  /** The dump shows what a pass did between two of the passes that it runs. */
  readonly showsOuterPass?: boolean;
  /** The dump, or one shortly before it, may be of another function of the same name. */
  readonly isGuess?: boolean;
}

/** The scan's notes on the passes of one function. The scan writes them, and the function's `DumpReader` asks. */
export class PassNotes implements Gaps {
  /** Whether the log shows the module without the function, before it shows the function. */
  isMadeByPass = false;
  /** The dumps up to this line may be of another function of the same name. */
  ambiguousUntil = 0;
  /** By line. Most functions have none. */
  private notes: Map<number | undefined, Note> | undefined;
  /** The passes with dumps of other passes between their own two, which are at the lines `from` and `to`. */
  readonly outerPasses: { readonly pass: string; readonly from: number; readonly to: number }[] = [];
  /** The intervals that have dumps of the function, with the lines of the first and the last of those dumps. */
  private readonly intervals: { readonly interval: Interval; readonly from: number; to: number }[] = [];

  constructor(private readonly coverage: Coverage) {}

  add(line: number, note: Note): void {
    this.notes ??= new Map();
    this.notes.set(line, { ...this.notes.get(line), ...note });
  }

  addToInterval(line: number, interval: Interval): void {
    const last = this.intervals.at(-1);
    if (last?.interval === interval) last.to = line;
    else this.intervals.push({ interval, from: line, to: line });
  }

  at(change: DumpPair): Gap {
    const { coverage } = this;
    const { before, after, pass, line } = change;
    const suspects = suspectedOuterPasses(change);
    const isTooMuch = exceedsPass(change);
    const interval = this.intervals.findLast(({ from, to }) => from <= line && line <= to)?.interval;
    // Inlining a call removes a use of a symbol.
    const mayBeInlined = interval !== undefined && symbolsIn(before.text) !== symbolsIn(after.text);
    const note = (): Note => this.notes?.get(line) ?? {};
    // Passes end from the inside out, so the first is the innermost, and the others are only waiting for it.
    const outerPass = (): string | undefined =>
      this.outerPasses.find(({ from, to }) => from < line && line <= to)?.pass;
    const covers = (): string[] => {
      const { showsOuterPass, sharedWith = [] } = note();
      const others = new Set([
        showsOuterPass ? undefined : outerPass(),
        mayBeInlined ? interval.inliner : undefined,
        ...suspects(coverage.passes),
      ]);
      return [...sharedWith, ...[...others].filter((other): other is string => !!other && other !== pass)];
    };
    return {
      covers,
      unprinted: () => {
        const { isGuess, showsOuterPass } = note();
        if (line <= this.ambiguousUntil || isGuess || (isTooMuch && covers().length === 0)) return 'some';
        return showsOuterPass || outerPass() || coverage.hasNoGaps ? 'none' : 'unknown';
      },
    };
  }

  hasNoGaps(): boolean {
    return this.coverage.hasNoGaps;
  }

  /** Copies the notes onto the passes, and links the stretches of each run. Use one for each reading of the function. */
  annotator(): Annotate {
    const { coverage } = this;
    const latestRuns = new Map<string, { pass: OpenPass; stretches: number[] }>();
    let count = 0;
    return (pass) => {
      if (pass.unnamed) return undefined;
      const note = this.notes?.get(pass.sequence);
      const earlier = note?.resumes ? latestRuns.get(pass.name) : undefined;
      const stretches = earlier?.stretches ?? [];
      stretches.push(++count);
      latestRuns.set(pass.name, { pass, stretches });
      if (earlier) {
        Object.assign(earlier.pass, { stretches, goesOn: true });
        pass.stretches = stretches;
      }
      if (!note) return undefined;
      if (note.removesFunction) pass.removesFunction = true;
      if (note.part !== undefined) pass.part = note.part;
      if (note.otherMakers?.length) pass.covers = note.otherMakers;
      const index = count;
      return () => {
        if (note.isOneSided) pass.assumed = !coverage.hasNoGaps || undefined;
        // In a log that prints results, a run with no later stretch changed nothing more.
        const isOpen = note.mayGoOn && !coverage.hasResults && !coverage.hasClosingLine;
        pass.goesOn = isOpen || stretches.at(-1) !== index || undefined;
      };
    };
  }
}
