import type { Unprinted } from '../../../dumps/gaps.js';
import { type Banner, PROMOTES } from './banner.js';
import type { Section } from './section.js';

/** LLVM's options for printing treat these three differently, so a log may be complete for one and not another. */
export type Stage = 'optimizer' | 'legacy' | 'machine';

/** No list given to `-print-after=` by hand is this long, and the code generator has more passes at any level. */
const MANY_PASSES = 20;
/** With no more names than this, a log that could be one of `-print-changed=quiet` is taken to be of `-print-after=`. */
const FEW_PASSES = 2;
/** From this many on, it is taken to be one of `-print-changed=quiet` without a note. */
const SURELY_QUIET = 8;
/** Passes that nobody asks to see by name, as they hardly ever change anything: only a log of every pass has them. */
const BOOKKEEPING = new RegExp(
  [
    '^(?:Annotation2Metadata|AnnotationRemarksPass|(?:Require|Invalidate)AnalysisPass|VerifierPass|PrintModulePass',
    'BitcodeWriterPass|Module Verifier|Shadow Stack GC Lowering|Local Stack Slot Allocation|Insert fentry calls)',
  ].join('|'),
);

/** Works out from a log's banners whether it has one for every pass. No banner says which options made the log. */
export class Coverage {
  /** Set once the log is known to be one of `-print-changed`, not quiet. */
  isVerbose = false;
  /** Set once `-filter-passes` is known to have been given beside `-print-after-all`. */
  filtersPasses = false;
  /** Set once `-filter-print-funcs` is known to have been given. */
  isFiltered = false;
  /** Set once a pass over less than the module has printed all of it. */
  hasModuleScope = false;
  /** False for as long as the log has only dumps before passes. */
  hasAfter = false;
  private readonly passes: Record<Stage, Set<string>> = { optimizer: new Set(), legacy: new Set(), machine: new Set() };
  private readonly complete = new Set<Stage>();
  /** The stages for which `-print-changed` also names the runs that it does not print. */
  private readonly verbose = new Set<Stage>();
  /** Whether the optimizer's banners begin with `;`, as those of `-print-after` do from LLVM 17 on. */
  private isCommented = false;
  private isSelective = false;

  read(
    { commented, functions, module, damaged }: Section,
    { says, pass, unit, isInvalidated }: Banner,
    stage: Stage,
  ): void {
    const isVerbose = says === 'start' || says === 'unchanged' || says === 'filtered' || says === 'nothing';
    this.isVerbose ||= says === 'start';
    this.isFiltered ||=
      says === 'filtered' || (unit.is === 'module' && module === undefined && functions.length > 0 && !damaged);
    if (isVerbose && says !== 'nothing') {
      this.complete.add(stage);
      this.verbose.add(stage);
    }
    if (pass === '') return;
    this.isCommented ||= commented && stage === 'optimizer';
    const { size } = this.passes[stage].add(pass);
    // `-print-changed=quiet` has many passes too, and no banner for the rest.
    const isMany = size >= MANY_PASSES && (stage !== 'optimizer' || commented || says === 'before');
    if (isMany || BOOKKEEPING.test(pass)) this.complete.add(stage);
    // The options that print all of the code generator's passes over IR print all of those over machine code.
    if (this.complete.has('legacy')) this.complete.add('machine');
    this.hasAfter ||= says === 'after';
    const isOverFunction = unit.is === 'functions' || unit.is === 'loop';
    this.hasModuleScope ||= isOverFunction && module !== undefined && !isInvalidated;
  }

  /** Whether a dump of the optimizer's that may be `-print-changed`'s says that the pass changed something. */
  get printsChanges(): boolean {
    return this.isVerbose && !this.filtersPasses;
  }

  /** Takes note of something that a log of every pass would hardly show. */
  suspect(): void {
    this.isSelective = true;
  }

  printsEveryPass(stage: Stage): boolean {
    return this.complete.has(stage);
  }

  /** Whether each run of a pass has a banner, even on a function that is filtered out. */
  namesEveryRun(stage: Stage): boolean {
    return this.verbose.has(stage);
  }

  /** The passes that have run and may change the callers of the functions that they run on. */
  get promotingPasses(): string[] {
    return [...this.passes.optimizer].filter((pass) => PROMOTES.test(pass));
  }

  /** Whether the optimizer's dumps look like those of `-print-changed=quiet`. */
  get isQuiet(): boolean {
    return !this.complete.has('optimizer') && !this.isCommented && this.passes.optimizer.size > FEW_PASSES;
  }

  /** Whether unprinted passes ran between two dumps of a stage. */
  unprinted(stage: Stage): Unprinted {
    if (this.complete.has(stage)) return 'none';
    if (stage === 'optimizer' && this.isQuiet) return this.passes.optimizer.size < SURELY_QUIET ? 'unknown' : 'none';
    // A compile that reaches a second stage has run far more passes than the log has.
    const stages = Object.values(this.passes).filter(({ size }) => size > 0).length;
    return this.isSelective || stages > 1 ? 'some' : 'unknown';
  }
}
