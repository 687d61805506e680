import { Role } from '../../../ir/body.js';
import type { Node, Snapshot } from '../../../match/snapshot.js';
import type { Crossing, Gap, Gaps, Unprinted } from '../../dumps/gaps.js';
import type { Coverage, Stage } from './coverage.js';
import { silentPasses } from './silent-passes.js';

/** How many blocks a cycle returns to, by depth-first search: one for each loop. */
function countLoops({ blocks }: Snapshot): number {
  const successorsOf = ({ instructions }: Node): Node[] => {
    const last = instructions?.at(-1);
    return last?.references.filter((_, at) => last.shape?.roles[at] === Role.Successor) ?? [];
  };
  const [seen, onPath, headers] = [new Set<Node>(), new Set<Node>(), new Set<Node>()];
  const path: { block: Node; rest: Node[] }[] = [];
  const enter = (block: Node): void => {
    seen.add(block);
    onPath.add(block);
    path.push({ block, rest: successorsOf(block) });
  };
  for (const entry of blocks.slice(0, 1)) enter(entry);
  while (path.length > 0) {
    const next = path[path.length - 1].rest.pop();
    if (!next) onPath.delete(path.pop()?.block as Node);
    else if (onPath.has(next)) headers.add(next);
    else if (!seen.has(next)) enter(next);
  }
  return headers.size;
}

function stageOf({ after, next, pass }: Crossing): Stage {
  if (after.snapshot.traits.language === 'Machine IR') return 'machine';
  return /^[^<]* /.test(next || (pass ?? '')) ? 'legacy' : 'optimizer';
}

/** Which passes an LLVM log may have left out between two dumps of one function. */
export class LlvmGaps implements Gaps {
  readonly leftOut =
    'LLVM says that this pass changed the function, but only in what irstep leaves out: debug information (--debug-info keeps it), comments, numbering, or what attribute groups and metadata hold (-print-module-scope shows that)';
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
    const { coverage } = this;
    const { before, after, pass, isAfterPass, reported, earlier } = crossing;
    const stage = stageOf(crossing);
    const covers = stage === 'optimizer' ? [] : silentPasses(crossing, this.module.target);
    if (stage === 'machine' && reported) return { covers, unprinted: () => 'none' };
    // A quiet log has no word for a pass that deletes its loop.
    const lostLoop =
      stage === 'optimizer' &&
      !coverage.printsEveryPass(stage) &&
      countLoops(after.snapshot) < countLoops(before.snapshot);
    // The promotion of a callee's arguments rewrites the calls here, and a filter keeps out even its banner.
    const followsCallees = pass === 'InlinerPass' && !earlier.has(pass);
    const unprinted = (): Unprinted => {
      if (followsCallees && coverage.isFiltered && !coverage.isVerbose && coverage.hasRun('ArgumentPromotionPass'))
        return 'some';
      if (coverage.printsEveryPass(stage)) return 'none';
      return !isAfterPass || (lostLoop && coverage.isQuiet) ? 'some' : coverage.unprinted(stage);
    };
    return { covers, unprinted };
  }
}
