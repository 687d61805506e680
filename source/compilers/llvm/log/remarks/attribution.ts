/**
 * Ties each remark to its function and to the run of a pass, or to as much of that as the log proves. A pass prints its
 * remarks before the banner of its result:
 *
 *     a.c:3:5: remark: hoisting load [-Rpass=licm]
 *     *** IR Dump After LICMPass on loop %2 in function f ***
 *
 * But the next banner is that run's only if every run has one. `verdictOn` has the rules for logs that skip some. A
 * remark that depends on the rest of the log, such as on whether functions are filtered out, waits for `end`.
 */

import { type Dump, DumpKind } from '../../../../dumps/dump-list.js';
import type { LogBuilder } from '../../../../dumps/log-builder.js';
import { RemarkList } from '../../../../dumps/remark-list.js';
import { cached } from '../../../../ir/collections.js';
import { isFunctionOrScc } from '../banner.js';
import type { LlvmFunction } from '../function.js';
import type { Module } from '../module.js';
import type { ModuleList } from '../module-list.js';
import type { PrintOptions, Stage } from '../print-options.js';
import type { Section } from '../section.js';
import type { FoundRemark } from './lines.js';
import { emitsRemarks, isEmittedBy, reportsChange } from './names.js';
import { remarkReader } from './parse.js';

/** A section whose banner names a pass. */
interface Run {
  readonly section: Section;
  readonly pass: string;
  readonly stage: Stage;
  /** The functions that it ran on, as far as the log has printed them. */
  readonly targets: readonly LlvmFunction[];
}

/** `unless filtered` holds if no function is left out of the log, which may show only later. */
type Verdict = 'sure' | 'unless filtered' | 'no';

/** The function of a function or loop pass. A module or CGSCC pass, even on one function, may follow any other's passes. */
function onlyTarget({ section, targets }: Run): LlvmFunction | undefined {
  const unit = section.banner?.unit;
  const isWide = unit?.is === 'module' || unit?.is === 'scc';
  return targets.length === 1 && !isWide ? targets[0] : undefined;
}

/** Whether `next` is the banner after the very run that `previous` announced. */
const isResultOf = (previous: Run | undefined, next: Run): boolean =>
  previous?.section.banner?.says === 'before' &&
  next.section.banner?.says !== 'before' &&
  previous.pass === next.pass &&
  (next.targets.length === 0 ||
    previous.targets.length === 0 ||
    next.targets.some((each) => previous.targets.includes(each)));

/** The function that the banners on both sides are about. Within a pipeline, no other function's passes run between. */
function commonTarget(previous: Run | undefined, next: Run | undefined): LlvmFunction | undefined {
  if (!previous || !next || (previous.stage === 'optimizer') !== (next.stage === 'optimizer')) return undefined;
  return onlyTarget(previous) === onlyTarget(next) ? onlyTarget(next) : undefined;
}

/** Whether `run` emitted a remark that lies between two banners. It is `previous` if that announces a pass, or else `next`. */
function verdictOn(
  remark: FoundRemark,
  run: Run,
  { previous, next }: { readonly previous: Run | undefined; readonly next: Run | undefined },
  options: PrintOptions,
): Verdict {
  const { section, pass, stage } = run;
  const isEmitter = isEmittedBy(remark.name, pass);
  const isResult = run === next;
  // Every optimizer pass has a banner here, so the position decides, even where a pass borrows another's remark name.
  if (isResult && stage === 'optimizer' && options.namesEveryRun(stage)) return 'sure';
  if (isEmitter === false) return 'no';
  if (isResult && isResultOf(previous, run)) return 'sure';
  const hasCommonTarget = commonTarget(previous, next) !== undefined;
  // `-print-changed` skips the code generator's IR passes, so the position decides only between two machine passes.
  if (isResult && options.namesEveryRun(stage)) return isEmitter || previous?.stage === 'machine' ? 'sure' : 'no';
  const mayBeQuiet = isResult && !section.isCommented && (stage === 'machine' || !options.printsEveryPass(stage));
  if (!mayBeQuiet && options.printsEveryPass(stage)) {
    // Passes that emit remarks are never first or last in a pipeline, next to the passes of filtered-out functions.
    if ((isEmitter && remark.function !== undefined) || (hasCommonTarget && (isEmitter ?? emitsRemarks(pass))))
      return 'sure';
    return options.hasFunctionFilter ? 'no' : 'unless filtered';
  }
  // In a log of some passes, a remark that two passes can emit may be the unprinted one's. And `-print-changed=quiet`
  // has no banner for a run that only missed something.
  if (!isEmitter || remark.hasTwoEmitters || (mayBeQuiet && !reportsChange(remark))) return 'no';
  return remark.function === undefined ? 'unless filtered' : 'sure';
}

/** A remark whose place may follow from the rest of the log. */
interface Deferred {
  readonly remark: FoundRemark;
  readonly module: Module;
  /** Where it belongs if no function is filtered out. */
  readonly likely?: { readonly func: LlvmFunction; readonly line: number };
}

/** The remark name of the one pass that emits remarks and that no option prints. */
const UNPRINTED_EMITTER = 'stack-protector';

/** The inliner's verdict on a call follows the remark on its cost, and only the verdict names the caller. */
const withCallers = (remarks: readonly FoundRemark[]): FoundRemark[] =>
  remarks.map((remark, at) =>
    remark.name === 'inline-cost' && remark.function === undefined && remarks[at + 1]?.name === 'inline'
      ? { ...remark, function: remarks[at + 1].function }
      : remark,
  );

export class RemarkAttribution {
  private readonly ofNoFunction: RemarkList;
  private readonly deferred: Deferred[] = [];
  /** The functions that a pass over less than the module was printed for. */
  private readonly visited = new Set<LlvmFunction>();
  private readonly areAllVisited = new Map<Module, boolean>();
  private previous: Run | undefined;
  /** The remarks before a banner that may be of `-print-before-changed`, which prints after the pass has run. */
  private carried: { remarks: FoundRemark[]; pass: string; previous: Run | undefined } | undefined;
  /** The candidates of `onlyRun`, by function and remark name. The name has a `+` where the run must have changed something. */
  private readonly emittingRuns = new Map<LlvmFunction, Map<string, Dump[]>>();

  constructor(
    log: LogBuilder,
    private readonly modules: ModuleList,
    private readonly options: PrintOptions,
  ) {
    this.ofNoFunction = new RemarkList(remarkReader(log.store));
    log.addOtherRemarks(() => this.ofNoFunction.all());
  }

  /** Places the remarks that stand before a section. `run` is undefined if its banner is not that of a pass. */
  read(remarks: readonly FoundRemark[], run: Run | undefined): void {
    const { previous, carried } = this;
    const isBefore = run?.section.banner?.says === 'before';
    this.carried = undefined;
    this.previous = run;
    if (run?.section.banner?.unit.is !== 'module')
      for (const func of run?.targets.slice(0, 1) ?? []) this.visited.add(func);
    const next = run && !isBefore ? run : undefined;
    for (const remark of carried?.remarks ?? [])
      this.place(remark, next?.pass === carried?.pass ? next : undefined, carried?.previous, run);
    const isPreviousRunning = previous?.section.banner?.says === 'before' && !(next && isResultOf(previous, next));
    for (const remark of withCallers(remarks)) {
      if (!remark.isInPlace) this.defer(remark);
      else if (run && isBefore && this.options.namesEveryRun(run.stage)) this.carry(remark, run, previous);
      else if (isPreviousRunning && verdictOn(remark, previous, { previous, next: run }, this.options) !== 'no')
        this.place(remark, previous, previous, run);
      else if (run && isBefore && !run.section.isCommented) this.carry(remark, run, previous);
      else this.place(remark, next, previous, run);
    }
  }

  /** `last` holds the remarks after the last banner. */
  end(last: readonly FoundRemark[]): void {
    this.read(last, undefined);
    for (const { remark, module, likely } of this.deferred.splice(0)) {
      const func = this.functionOf(remark, module);
      if (likely && this.hasEveryFunction(module)) likely.func.remarks.add(remark, likely.line);
      else if (func) func.remarks.add(remark, remark.isInPlace ? undefined : this.onlyRun(func, remark));
      else if (remark.function === undefined || !this.options.hasFunctionFilter) this.ofNoFunction.add(remark);
    }
  }

  private carry(remark: FoundRemark, { pass }: Run, previous: Run | undefined): void {
    this.carried ??= { remarks: [], pass, previous };
    this.carried.remarks.push(remark);
  }

  private place(remark: FoundRemark, run: Run | undefined, previous: Run | undefined, next: Run | undefined): void {
    const { options } = this;
    const verdict = run ? verdictOn(remark, run, { previous, next }, options) : 'no';
    const func = run && verdict !== 'no' ? this.targetOf(remark, run) : undefined;
    if (run && func) {
      const { line } = run.section;
      if (verdict === 'sure') func.remarks.add(remark, line);
      else this.defer(remark, { func, line });
      return;
    }
    const stage = (next ?? previous)?.stage;
    const isComplete = stage !== undefined && options.printsEveryPass(stage);
    const around = remark.name === UNPRINTED_EMITTER && isComplete ? commonTarget(previous, next) : undefined;
    // A function that has never been printed is filtered out, or is only declared.
    const isOfHidden = verdict === 'sure' ? run?.targets.length === 0 : isComplete && options.hasFunctionFilter;
    const isNamed = remark.function !== undefined && this.modules.current.functions.has(remark.function);
    if (around && remark.function === undefined) around.remarks.add(remark);
    else if (isNamed || !isOfHidden) this.defer(remark);
  }

  /** Which of the functions that a pass ran on a remark is about. */
  private targetOf({ function: named, name }: FoundRemark, run: Run): LlvmFunction | undefined {
    const { targets, section } = run;
    if (named !== undefined) return targets.find((func) => func.symbol === named);
    // Inlining may split an SCC, and the banner names only one part.
    if (name?.startsWith('inline')) return undefined;
    const unit = section.banner?.unit;
    const isAlone = isFunctionOrScc(unit) ? unit?.names.length === 1 : !this.options.hasFunctionFilter;
    return onlyTarget(run) ?? (isAlone && targets.length === 1 ? targets[0] : undefined);
  }

  private defer(remark: FoundRemark, likely?: Deferred['likely']): void {
    this.deferred.push({ remark, module: this.modules.current, likely });
  }

  /** A log that names one function and never prints its module may as well be filtered to that one. */
  private hasEveryFunction(module: Module): boolean {
    const { functions, id } = module;
    const { hasFunctionFilter, hasModuleScope } = this.options;
    if (hasFunctionFilter || (functions.size <= 1 && id === undefined)) return false;
    // Module scope prints the functions that are filtered out, too.
    return (
      !hasModuleScope || cached(this.areAllVisited, module, () => module.live().every((func) => this.visited.has(func)))
    );
  }

  private functionOf({ function: named, isInPlace }: FoundRemark, module: Module): LlvmFunction | undefined {
    if (named !== undefined && !isInPlace) {
      // A record follows all the modules of its compile.
      const candidates = this.modules.allNamed(named);
      return candidates.length === 1 ? candidates[0] : undefined;
    }
    if (named !== undefined) return module.functions.get(named);
    const [only] = module.functions.values();
    return module.functions.size === 1 && this.hasEveryFunction(module) ? only : undefined;
  }

  /**
   * A YAML record names its function but not its run. This finds the line of the only run that can have emitted it, such
   * as the only LICMPass that changed something, in a log that prints every run.
   */
  private onlyRun(func: LlvmFunction, { name, kind }: FoundRemark): number | undefined {
    const needsChange = reportsChange({ kind, name });
    const isRun = ({ kind }: Dump): boolean =>
      kind === DumpKind.After || kind === DumpKind.Partial || (kind === DumpKind.Unchanged && !needsChange);
    const known = cached(this.emittingRuns, func, () => new Map());
    const runs = cached(known, `${name}${needsChange ? '+' : ''}`, () =>
      func.dumps.all().filter((dump) => isRun(dump) && isEmittedBy(name, dump.pass)),
    );
    const hasEveryRun = this.options.printsEveryPass('optimizer') || this.options.namesEveryRun('machine');
    return runs.length === 1 && hasEveryRun ? runs[0].line : undefined;
  }
}
