import { DumpKind } from '../../../../dumps/dump-list.js';
import type { ScanContext } from '../../../../dumps/format.js';
import { RemarkList } from '../../../../dumps/remark-list.js';
import type { Coverage } from '../coverage.js';
import type { Module } from '../module.js';
import type { Modules } from '../modules.js';
import type { Tracked } from '../tracked.js';
import { isBracket, onlySubject, type Run, staysWith, verdictOn } from './evidence.js';
import type { FoundRemark } from './lines.js';
import { isMadeBy, tellsOfChange } from './names.js';
import { remarkReader } from './reader.js';

/** A remark whose place may follow from the rest of the log. */
interface Deferred {
  readonly remark: FoundRemark;
  readonly module: Module;
  /** Where it belongs if no function is filtered out. */
  readonly likely?: { readonly tracked: Tracked; readonly line: number };
}

/** The one pass of the code generator that makes remarks and that no option prints. */
const SILENT = 'stack-protector';

/** The inliner's verdict on a call follows the remark on its cost, and only the verdict names the caller. */
const withCallers = (remarks: readonly FoundRemark[]): FoundRemark[] =>
  remarks.map((remark, at) =>
    remark.name === 'inline-cost' && remark.function === undefined && remarks[at + 1]?.name === 'inline'
      ? { ...remark, function: remarks[at + 1].function }
      : remark,
  );

/** Ties each remark to its function and to the run of a pass, or to as much of that as the log shows. */
export class RemarkPlacement {
  private readonly ofNoFunction: RemarkList;
  private readonly deferred: Deferred[] = [];
  /** The functions that a pass over less than the module was printed for. */
  private readonly hadTurn = new Set<Tracked>();
  private readonly isWhole = new Map<Module, boolean>();
  private previous: Run | undefined;
  /** The remarks before a banner that may be of `-print-before-changed`, which comes after the fact. */
  private carried: { remarks: FoundRemark[]; pass: string; previous: Run | undefined } | undefined;
  /** For each function and name, the line of its only run that fits; with a `+`, its only one that changed it. */
  private readonly onlyRuns = new Map<Tracked, Map<string, number | undefined>>();

  constructor(
    { store, catalog }: ScanContext,
    private readonly modules: Modules,
    private readonly coverage: Coverage,
  ) {
    this.ofNoFunction = new RemarkList(remarkReader(store));
    catalog.otherRemarks = () => this.ofNoFunction.all();
  }

  /** Places the remarks that stand before a section. `run` is undefined if its banner is not that of a pass. */
  read(remarks: readonly FoundRemark[], run: Run | undefined): void {
    const { previous, carried } = this;
    const isBefore = run?.section.banner?.says === 'before';
    this.carried = undefined;
    this.previous = run;
    if (run?.section.banner?.unit.is !== 'module')
      for (const tracked of run?.subjects.slice(0, 1) ?? []) this.hadTurn.add(tracked);
    const next = run && !isBefore ? run : undefined;
    for (const remark of carried?.remarks ?? [])
      this.place(remark, next?.pass === carried?.pass ? next : undefined, carried?.previous, run);
    const isOpen = previous?.section.banner?.says === 'before' && !(next && isBracket(previous, next));
    for (const remark of withCallers(remarks)) {
      if (!remark.isInPlace) this.defer(remark);
      else if (run && isBefore && this.coverage.namesEveryRun(run.stage)) this.carry(remark, run, previous);
      else if (isOpen && verdictOn(remark, previous, { previous, next: run }, this.coverage) !== 'no')
        this.place(remark, previous, previous, run);
      else if (run && isBefore && !run.section.commented) this.carry(remark, run, previous);
      else this.place(remark, next, previous, run);
    }
  }

  /** `last` holds the remarks after the last banner. */
  end(last: readonly FoundRemark[]): void {
    this.read(last, undefined);
    for (const { remark, module, likely } of this.deferred.splice(0)) {
      const tracked = this.functionOf(remark, module);
      if (likely && this.hasEveryFunction(module)) likely.tracked.source.remarks.add(remark, likely.line);
      else if (tracked)
        tracked.source.remarks.add(remark, remark.isInPlace ? undefined : this.onlyRun(tracked, remark));
      else if (remark.function === undefined || !this.coverage.isFiltered) this.ofNoFunction.add(remark);
    }
  }

  private carry(remark: FoundRemark, { pass }: Run, previous: Run | undefined): void {
    this.carried ??= { remarks: [], pass, previous };
    this.carried.remarks.push(remark);
  }

  private place(remark: FoundRemark, run: Run | undefined, previous: Run | undefined, next: Run | undefined): void {
    const { coverage } = this;
    const verdict = run ? verdictOn(remark, run, { previous, next }, coverage) : 'no';
    const tracked = run && verdict !== 'no' ? this.subjectOf(remark, run) : undefined;
    if (run && tracked) {
      const { line } = run.section;
      if (verdict === 'sure') tracked.source.remarks.add(remark, line);
      else this.defer(remark, { tracked, line });
      return;
    }
    const stage = (next ?? previous)?.stage;
    const isComplete = stage !== undefined && coverage.printsEveryPass(stage);
    const around = remark.name === SILENT && isComplete ? staysWith(previous, next) : undefined;
    // A function that has never been printed is filtered out, or is only declared.
    const isOfHidden = verdict === 'sure' ? run?.subjects.length === 0 : isComplete && coverage.isFiltered;
    const isNamed = remark.function !== undefined && this.modules.current.functions.has(remark.function);
    if (around && remark.function === undefined) around.source.remarks.add(remark);
    else if (isNamed || !isOfHidden) this.defer(remark);
  }

  /** Which of the functions that a pass ran on a remark is about. */
  private subjectOf({ function: named, name }: FoundRemark, run: Run): Tracked | undefined {
    const { subjects, section } = run;
    if (named !== undefined) return subjects.find((tracked) => tracked.name === named);
    // Inlining may split a component, and the banner names only one part.
    if (name?.startsWith('inline')) return undefined;
    const unit = section.banner?.unit;
    const isAlone = unit?.is === 'functions' ? unit.names.length === 1 : !this.coverage.isFiltered;
    return onlySubject(run) ?? (isAlone && subjects.length === 1 ? subjects[0] : undefined);
  }

  private defer(remark: FoundRemark, likely?: Deferred['likely']): void {
    this.deferred.push({ remark, module: this.modules.current, likely });
  }

  /** A log that names one function and never prints its module may as well be filtered to that one. */
  private hasEveryFunction(module: Module): boolean {
    const { functions, id } = module;
    const { isFiltered, hasModuleScope } = this.coverage;
    // Module scope prints the functions that are filtered out, too.
    const isWhole =
      this.isWhole.get(module) ??
      (!isFiltered &&
        (functions.size > 1 || id !== undefined) &&
        (!hasModuleScope || module.live().every((tracked) => this.hadTurn.has(tracked))));
    this.isWhole.set(module, isWhole);
    return isWhole;
  }

  private functionOf({ function: named, isInPlace }: FoundRemark, module: Module): Tracked | undefined {
    if (named !== undefined && !isInPlace) {
      // A record follows all the modules of its compile.
      const namesakes = this.modules.everyCalled(named);
      return namesakes.length === 1 ? namesakes[0] : undefined;
    }
    if (named !== undefined) return module.functions.get(named);
    const [only] = module.functions.values();
    return module.functions.size === 1 && this.hasEveryFunction(module) ? only : undefined;
  }

  /** The line of the one run on a function that can have made a remark, in a log that has them all. */
  private onlyRun(tracked: Tracked, { name, kind }: FoundRemark): number | undefined {
    const known = this.onlyRuns.get(tracked) ?? new Map<string, number | undefined>();
    this.onlyRuns.set(tracked, known);
    const needsChange = tellsOfChange({ kind, name });
    const key = `${name}${needsChange ? '+' : ''}`;
    if (known.has(key)) return known.get(key);
    const { dumps } = tracked.source;
    const lines: number[] = [];
    for (let index = 0; index < dumps.length; index++) {
      const dump = dumps.at(index);
      const isRun = dump?.kind === DumpKind.After || dump?.kind === DumpKind.Partial;
      if ((isRun || (dump?.kind === DumpKind.Unchanged && !needsChange)) && isMadeBy(name, dump.pass))
        lines.push(dump.line);
    }
    const hasEveryRun = this.coverage.printsEveryPass('optimizer') || this.coverage.namesEveryRun('machine');
    known.set(key, lines.length === 1 && hasEveryRun ? lines[0] : undefined);
    return known.get(key);
  }
}
