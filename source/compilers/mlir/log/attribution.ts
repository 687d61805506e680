/** Attributes each dump to a module and its functions, and remarks, failures and crashes to the latest pass. */
import type { Range } from '../../../dumps/dump-list.js';
import type { LatestPass } from '../../../dumps/format.js';
import { type LogBuilder, shortName } from '../../../dumps/log-builder.js';
import { RemarkList } from '../../../dumps/remark-list.js';
import { Compiles, startsNewCompile } from './compiles.js';
import { Coverage } from './coverage.js';
import type { Banner, Level, PrintedDump } from './dump.js';
import { FunctionTable } from './function-table.js';
import { Module } from './module.js';
import { enclosingPass } from './nested-passes.js';
import { place, targetsOf } from './placement.js';
import { DumpTexts } from './texts.js';
import type { DumpContext, TrackedFunction } from './tracked-function.js';

const CAVEATS = {
  guess: 'several functions have this name and text, and the log does not say which of them this dump is of',
  restart: 'the function goes back towards its first dump, so this may be the start of another compile',
};

/** A dump with a banner, and the functions that its pass ran on. */
interface PassDump {
  readonly dump: PrintedDump;
  readonly banner: Banner;
  readonly level: Level;
  readonly targets: readonly TrackedFunction[];
}

/** The function that a function pass ran on. */
const soleTarget = (at: PassDump | undefined): TrackedFunction | undefined =>
  at?.level === 'operation' ? at.targets[0] : undefined;

export class Attribution {
  readonly table: FunctionTable;
  readonly coverage: Coverage;
  readonly compiles: Compiles;
  /** The latest dump with a banner, unless another module has begun since. */
  latest: PassDump | undefined;
  private readonly texts: DumpTexts;
  /** Set once the pipelines of two functions have been seen to alternate, which means that threads share the log. */
  private isThreaded = false;
  /** The remarks since the latest dump. */
  private readonly newRemarks: Range[] = [];
  /** The remarks that could not be attributed to a function. */
  private readonly strayRemarks: RemarkList;

  constructor(private readonly log: LogBuilder) {
    this.table = new FunctionTable(log);
    this.texts = new DumpTexts(log.store);
    this.coverage = new Coverage(this.texts);
    this.strayRemarks = new RemarkList(this.table.readRemark);
    this.compiles = new Compiles(() => new Module(this.table, this.coverage, this.texts));
    log.addOtherRemarks(() => [...this.strayRemarks.all(), ...this.newRemarks.map(this.table.readRemark)]);
  }

  get module(): Module {
    return this.compiles.current;
  }

  latestPass(): LatestPass | undefined {
    const banner = this.latest?.banner;
    const source = soleTarget(this.latest)?.source;
    return banner && { source, pass: banner.pass, isRunning: banner.side === 'before' };
  }

  addRemark(remark: Range): void {
    this.newRemarks.push(remark);
  }

  /** `next` is the following dump, where `Lookahead` has waited for it. */
  read(dump: PrintedDump, next?: PrintedDump): void {
    const hasSwitched = this.compiles.switchTo(dump);
    let placement = place(this.module, dump);
    const isNew = hasSwitched ? 'no' : startsNewCompile(this.module, dump, placement);
    if (isNew === 'yes') {
      this.beginModule();
      placement = place(this.module, dump);
    }
    this.record(this.module, dump, placement, next, isNew === 'maybe' ? CAVEATS.restart : undefined);
  }

  /** No earlier module can go on after this. */
  beginCompile(): void {
    this.closePendingPasses(true);
    this.compiles.restart();
    this.latest = undefined;
  }

  /** Begins another module. Unless the current one has ended, it may go on later, so its passes stay pending. */
  beginModule(): void {
    if (this.module.status === 'ended') this.beginCompile();
    else this.compiles.suspend();
    this.latest = undefined;
  }

  /** Records the passes that began and have no result. `isComplete` is false if the log was cut off or crashed. */
  closePendingPasses(isComplete: boolean): void {
    for (const module of [...this.compiles.suspended, this.module]) {
      for (const tracked of [...module.functions, module.moduleLevel.tracked]) {
        const isLast = tracked.pending?.line === this.latest?.dump.line;
        const mayBeCutShort = !isComplete && module === this.module && (isLast || this.isThreaded);
        tracked.endCompile(!mayBeCutShort, isLast);
      }
    }
  }

  /** The compiler's crash report begins at `line`. */
  readCrash(line: number): void {
    const { latest, module, log } = this;
    // With threads, the latest function pass need not be the one that crashed.
    if (latest?.banner.side === 'before' && !(this.isThreaded && latest.level === 'operation')) {
      const { banner, dump, level, targets } = latest;
      for (const tracked of level === 'top' ? [...targets, module.moduleLevel.tracked] : targets)
        tracked.recordCrash(banner.pass, dump.line);
      log.crash(line, { pass: banner.pass, source: soleTarget(latest)?.source });
    } else if (latest) log.fail('compiler-crash', `the compiler crashed after the dump at ${latest.banner.pass}`, line);
    else log.crash(line, {});
    this.closePendingPasses(false);
    module.end();
  }

  /** Records a dump whose module is known. */
  record(module: Module, dump: PrintedDump, placement = place(module, dump), next?: PrintedDump, doubt?: string): void {
    const { scope, known, candidates } = placement;
    const { banner, line } = dump;
    const { shown, removed } = module.update(dump, scope, known);
    const { positions, level } = targetsOf(dump, scope, shown, this.texts, next);
    for (const tracked of candidates ?? []) tracked.noteGuess();
    const context: DumpContext = {
      dump,
      banner: banner?.isPrintIr ? undefined : banner,
      level,
      caveats: [candidates && CAVEATS.guess, doubt].filter((caveat) => caveat !== undefined),
      enclosing: enclosingPass(banner, next?.banner),
      running: module.running,
    };
    module.running.beginDump(banner, level);
    for (const tracked of removed) tracked.recordRemoval(context);
    recordFunctions(module, shown, positions, context);
    if (!dump.isWhole)
      for (const tracked of scope === undefined ? shown : module.within(scope))
        if (tracked && tracked.line !== line) tracked.recordMissingDump(context);
    module.moduleLevel.record(context, scope === '', positions.length > 0);
    if (dump.part) return;
    module.running.endDump(dump, context.banner, level, scope);
    if (!context.banner) return;
    const targets = positions.map((at) => shown[at]).filter((tracked) => tracked !== undefined);
    this.advance({ dump, banner: context.banner, level, targets });
  }

  /** Makes a dump the latest, and draws conclusions from how it follows the previous one. */
  private advance(now: PassDump): void {
    const { latest: previous, coverage, module } = this;
    const { dump, banner, targets } = now;
    const [target, previousTarget] = [soleTarget(now), soleTarget(previous)];
    // One thread takes a function through a whole nested pipeline before the next function, except in the inliner.
    if (target && previousTarget && target !== previousTarget && target.round.length > 1 && !module.running.inliner)
      this.isThreaded = true;
    const isPair =
      previous?.banner.side === 'before' &&
      banner.side === 'after' &&
      banner.pass === previous.banner.pass &&
      target === previousTarget;
    // Threads hold their remarks back, so only a remark between the two dumps of one pass is surely that pass's.
    const remarks = isPair && targets.length === 1 ? targets[0].source.logged.remarks : this.strayRemarks;
    for (const remark of this.newRemarks.splice(0)) remarks.add(remark, isPair ? dump.line : undefined);
    if (isPair) coverage.notePair(previous.dump, dump);
    this.latest = now;
    if (!banner.failed) return;
    const on = target ? ` on ${shortName(target.source.name)}` : '';
    this.log.fail('pass-failed', `${banner.pass} failed${on}`, dump.line, target?.source);
    target?.noteFailure();
    module.noteFailure(now.level);
  }
}

/** Records each function of a dump. `targets` are the positions of those that its pass ran on. */
function recordFunctions(
  module: Module,
  shown: readonly (TrackedFunction | undefined)[],
  targets: readonly number[],
  context: DumpContext,
): void {
  const { dump, level } = context;
  const isTarget = targets.length < shown.length ? new Set(targets) : undefined;
  dump.functions.forEach(({ header, text }, at) => {
    const tracked = shown[at];
    if (!tracked || !text) return;
    if (!tracked.hasDump) tracked.recordCreation(context, module.moduleLevel.tracked);
    tracked.noteHeader(header);
    if (isTarget?.has(at) ?? true) tracked.record(text, header.isGeneric, context);
    // With module scope, a dump also shows the other functions. That gives a first state, or a pending pass's result.
    else if (!tracked.hasDump || tracked.pending?.isOnContainer === false)
      tracked.record(text, header.isGeneric, { ...context, banner: undefined, caveats: [] });
    else return;
    if (dump.part || level === 'operation') return;
    // Namesakes keep their rounds until the next pass on the top module, to tell which of them has had its turn.
    if (level === 'top' || module.namesakes(tracked).length === 1) tracked.endRound();
  });
}
