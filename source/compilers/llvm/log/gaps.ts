/** Which passes an LLVM log may have left out between two dumps of one function, and the signs of their work. */
import type { DumpPair, Gap, Gaps, Unprinted } from '../../../dumps/gaps.js';
import { Role } from '../../../ir/body.js';
import type { Node, Snapshot } from '../../../match/snapshot.js';
import { PROMOTES_ARGUMENTS } from './banner.js';
import type { PrintOptions, Stage } from './print-options.js';
import { silentPasses } from './silent-passes.js';

export class LlvmGaps implements Gaps {
  readonly hiddenChangeNote =
    'LLVM says that this pass changed the function, but only in what irstep leaves out: debug information (--debug-info keeps it), comments, numbering, or what attribute groups and metadata hold (-print-module-scope shows that)';
  readonly unlistedDetailsNote =
    'one of these passes rewrote an attribute group or a metadata node, and only a dump of the whole module says what those hold; to name the pass, add -print-module-scope (for clang, after -mllvm)';
  /** Set once a banner says that `-filter-print-funcs` leaves this function out. */
  isFilteredOut = false;

  constructor(
    private readonly options: PrintOptions,
    private readonly module: { readonly triple: string | undefined },
  ) {}

  at(pair: DumpPair): Gap {
    const { before, after, earlier } = pair;
    const stage = stageOf(pair);
    const gap = stage === 'optimizer' ? this.inOptimizer(pair) : this.inCodeGenerator(pair, stage);
    // A pass that deletes its loop has no banner in a quiet log, nor in LLVM 12 and before, known by LoopRotate's name.
    const isOldOptimizer =
      stage !== 'machine' &&
      pair.isAfterPass &&
      (earlier.has('Rotate Loops') || earlier.has('Rotate Loops (loop-rotate)'));
    const hidesLoopDeletion = (): boolean =>
      (isOldOptimizer || (stage === 'optimizer' && this.options.isQuiet)) &&
      countLoops(after.snapshot) < countLoops(before.snapshot);
    return { ...gap, unprinted: () => (hidesLoopDeletion() ? 'some' : gap.unprinted()) };
  }

  private inCodeGenerator(pair: DumpPair, stage: Stage): Gap {
    const silent = silentPasses(pair, this.module.triple);
    return {
      covers: () => silent,
      sole: () => (silent.length === 1 && this.options.printsEveryPass(stage) ? silent[0] : undefined),
      unprinted: () => (stage === 'machine' && pair.reported ? 'none' : this.unprinted(stage, pair.isAfterPass)),
    };
  }

  private inOptimizer({ before, after, pass, isAfterPass, unchanged, earlier }: DumpPair): Gap {
    const { options } = this;
    // `-print-changed` compares only the function's text, in which a rewritten attribute group may keep its number.
    const mayBeUnnoticed = (): boolean =>
      !options.hasModuleScope &&
      before.hasDefinitions &&
      after.hasDefinitions &&
      hasNewDetails(before.snapshot, after.snapshot);
    // Promoting a callee's arguments rewrites the calls here, and a function filter hides that run. It is a suspect
    // wherever a call's arguments change, and at this function's first inliner, which follows its callees' passes.
    const isFirstInliner = pass === 'InlinerPass' && !earlier.has(pass);
    // The CGSCC walk that promotes a callee reaches its callers too, before any module pass can run.
    const isAfterWalk =
      pass === 'DeadArgumentEliminationPass' &&
      options.hasPrintChanged &&
      !unchanged.some((each) => PROMOTES_ARGUMENTS.test(each));
    const mayBePromotion = (): boolean =>
      options.hasFunctionFilter &&
      ((isFirstInliner && !options.hasPrintChanged) ||
        (!PROMOTES_ARGUMENTS.test(pass ?? '') && !isAfterWalk && hasRewrittenCall(before.text, after.text)));
    return {
      covers: () => [...(mayBeUnnoticed() ? unchanged : []), ...(mayBePromotion() ? options.promotingPasses : [])],
      unprinted: () => (options.isQuiet && mayBeUnnoticed() ? 'some' : this.unprinted('optimizer', isAfterPass)),
    };
  }

  /** A log that prints only before passes does not show where one ends, unless it prints them all. */
  private unprinted(stage: Stage, isAfterPass: boolean): Unprinted {
    const verdict = this.options.unprinted(stage);
    return verdict === 'unknown' && !isAfterPass && !this.options.hasDumpAfter ? 'some' : verdict;
  }
}

/** The names of legacy passes have spaces. The dump of `-print-isel-input` names no pass, so the previous pass decides. */
function stageOf({ after, next, pass, earlier }: DumpPair): Stage {
  if (after.snapshot.traits.language === 'Machine IR') return 'machine';
  return /^[^<]* /.test(next || (pass ?? [...earlier].at(-1) ?? '')) ? 'legacy' : 'optimizer';
}

/** Counts loop headers: the targets of back edges in a depth-first search. */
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

function contentsOf({ nodes }: Snapshot): string[] {
  return nodes.flatMap(({ shape }) => shape?.details?.flatMap(({ content }) => content ?? []) ?? []);
}

/** Whether an instruction refers to an attribute group or metadata whose content the earlier dump lacks. */
function hasNewDetails(before: Snapshot, after: Snapshot): boolean {
  const old = new Set(contentsOf(before));
  return old.size > 0 && contentsOf(after).some((content) => !old.has(content));
}

/** The types of the arguments that each function is called with. */
function callsIn(text: string): Map<string, string> {
  const calls = text.matchAll(/(?:call|invoke) [^@\n]*(@[-\w$.]+|@"[^"]*")\(([^\n]*)\)/g);
  return new Map(Array.from(calls, ([, callee, list]) => [callee, list.match(/(?<=^|, )[^ ,]+/g)?.join() ?? '']));
}

/** Whether a call has other argument types than before, or a `%x.val` load appears, as ArgumentPromotion names them. */
function hasRewrittenCall(before: string, after: string): boolean {
  const old = callsIn(before);
  const isRetyped = [...callsIn(after)].some(([callee, types]) => (old.get(callee) ?? types) !== types);
  return isRetyped || (/\.val\d* = load /.test(after) && !/\.val\d* = load /.test(before));
}
