import type { Crossing, Gap, Gaps, Unprinted } from '../../../dumps/gaps.js';
import { PROMOTES } from './banner.js';
import type { Coverage, Stage } from './coverage.js';
import { silentPasses } from './silent-passes.js';
import { countLoops, hasNewDetails, hasRewrittenCall } from './symptoms.js';

function stageOf({ after, next, pass, earlier }: Crossing): Stage {
  if (after.snapshot.traits.language === 'Machine IR') return 'machine';
  // The dump of `-print-isel-input` is beside no pass, so the last one tells.
  return /^[^<]* /.test(next || (pass ?? [...earlier].at(-1) ?? '')) ? 'legacy' : 'optimizer';
}

/** The optimizer of LLVM 12 and before, which has this name for LoopRotatePass, prints no dump of a pass that deletes its loop. */
const hidesLoopDeletion = ({ before, after, earlier, isAfterPass }: Crossing): boolean =>
  isAfterPass &&
  (earlier.has('Rotate Loops') || earlier.has('Rotate Loops (loop-rotate)')) &&
  countLoops(after.snapshot) < countLoops(before.snapshot);

/** Which passes an LLVM log may have left out between two dumps of one function. */
export class LlvmGaps implements Gaps {
  readonly leftOut =
    'LLVM says that this pass changed the function, but only in what irstep leaves out: debug information (--debug-info keeps it), comments, numbering, or what attribute groups and metadata hold (-print-module-scope shows that)';
  readonly unlisted =
    'one of these passes rewrote an attribute group or a metadata node, and only a dump of the whole module says what those hold; to name the pass, add -print-module-scope (for clang, after -mllvm)';
  /** Set once a banner says that `-filter-print-funcs` leaves this function out. */
  filteredOut = false;

  constructor(
    private readonly coverage: Coverage,
    private readonly module: { readonly target: string | undefined },
  ) {}

  isFilteredOut(): boolean {
    return this.filteredOut;
  }

  at(crossing: Crossing): Gap {
    const stage = stageOf(crossing);
    const gap = stage === 'optimizer' ? this.inOptimizer(crossing) : this.inCodeGenerator(crossing, stage);
    return stage !== 'machine' && hidesLoopDeletion(crossing) ? { ...gap, unprinted: () => 'some' } : gap;
  }

  private inCodeGenerator(crossing: Crossing, stage: Stage): Gap {
    const silent = silentPasses(crossing, this.module.target);
    return {
      covers: () => silent,
      sole: () => (silent.length === 1 && this.coverage.printsEveryPass(stage) ? silent[0] : undefined),
      unprinted: () =>
        stage === 'machine' && crossing.reported ? 'none' : this.unprinted(stage, crossing.isAfterPass),
    };
  }

  private inOptimizer({ before, after, pass, isAfterPass, unchanged, earlier }: Crossing): Gap {
    const { coverage } = this;
    // `-print-changed` compares the function's own text, in which a group that is rewritten may keep its number.
    const mayBeOverlooked = (): boolean =>
      !coverage.hasModuleScope &&
      before.hasDefinitions &&
      after.hasDefinitions &&
      hasNewDetails(before.snapshot, after.snapshot);
    // A promotion of a callee's arguments rewrites the calls here, and a filter hides that it happened.
    const isFirstInliner = pass === 'InlinerPass' && !earlier.has(pass);
    // The walk that promotes a callee comes to its callers too, before any pass over the module can run.
    const isAfterWalk =
      pass === 'DeadArgumentEliminationPass' && coverage.isVerbose && !unchanged.some((each) => PROMOTES.test(each));
    const rewritesCall = (): boolean =>
      !PROMOTES.test(pass ?? '') && !isAfterWalk && hasRewrittenCall(before.text, after.text);
    // A quiet log has no word for such a pass, nor for one that deletes its loop.
    const lostLoop = !coverage.printsEveryPass('optimizer') && countLoops(after.snapshot) < countLoops(before.snapshot);
    return {
      covers: () => {
        const mayBePromotion = coverage.isFiltered && ((isFirstInliner && !coverage.isVerbose) || rewritesCall());
        return [...(mayBeOverlooked() ? unchanged : []), ...(mayBePromotion ? coverage.promotingPasses : [])];
      },
      unprinted: () =>
        coverage.isQuiet && (lostLoop || mayBeOverlooked()) ? 'some' : this.unprinted('optimizer', isAfterPass),
    };
  }

  /** A log that prints only before passes does not show where one ends, unless it has them all. */
  private unprinted(stage: Stage, isAfterPass: boolean): Unprinted {
    const verdict = this.coverage.unprinted(stage);
    return verdict === 'unknown' && !isAfterPass && !this.coverage.hasAfter ? 'some' : verdict;
  }
}
