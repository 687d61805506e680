/**
 * Finds the dump that holds the module at a moment. That is the pass's own dump, or another one if the log proves that
 * nothing changed between the two: every pass has a banner, and those between say "no change" of the whole module.
 */

import { type Dump, DumpKind } from '../../../dumps/dump-list.js';
import { type LogBuilder, shortName } from '../../../dumps/log-builder.js';
import { LONGEST_TEXT, type Store } from '../../../input/store.js';
import { type Extraction, isMissing, type Missing, type Moment } from '../../../ir/module.js';
import type { PassInfo } from '../../../ir/pass.js';
import { globalName } from '../lexical.js';
import { type IrUnit, isBeforePass } from '../log/banner.js';
import { BISECT_MARK } from '../log/bisect-line.js';
import type { LlvmFunction } from '../log/function.js';
import type { Module } from '../log/module.js';
import { irStageOf, type PrintOptions } from '../log/print-options.js';
import type { ModuleExtent } from '../log/section.js';
import type { Entry, ModuleDumpIndex } from './module-dump-index.js';
import { hasEmptiedFunction, otherBodies, printedModule, stopsShort, writtenModule } from './module-text.js';
import { canStopAt, optionName, optionsFor, stopPoint } from './stop-point.js';

/** The first `BISECT:` line follows a few dumps of the module at most, so a long log need not be searched whole. */
const SEARCHED_FOR_BISECT = 16 * 1024 * 1024;

const isBisected = (store: Store): boolean =>
  store.read(0, Math.min(store.length, SEARCHED_FOR_BISECT)).includes(`\n${BISECT_MARK}`);

export class Extractor {
  private readonly entries: ModuleDumpIndex;

  constructor(
    private readonly log: LogBuilder,
    private readonly options: PrintOptions,
    private readonly module: Module,
    private readonly func: LlvmFunction,
  ) {
    this.entries = module.dumpIndex;
  }

  moduleAt(moment: Moment): Extraction {
    const found = this.find(moment);
    if (!isMissing(found) || !isBisected(this.log.store)) return found;
    return {
      reason: `${found.reason}; for a log of "irstep bisect", give that --repro DIR, or press e in its stepper`,
    };
  }

  private find(moment: Moment): Extraction {
    if (moment === 'start') return this.atStart();
    const { side, pass } = moment;
    const line = pass.sequence ?? 0;
    const { firstMachineLine = Infinity } = this.func;
    if (side === 'after' ? line >= firstMachineLine : line > firstMachineLine)
      return this.explainMachineCode(side, pass);
    const index = this.entries.indexAt(line);
    const found = pass.unnamed ? index : side === 'after' ? this.after(index, pass) : this.before(index, pass);
    const what = pass.unnamed ? 'at this step' : `${side} ${shortName(pass.name)}`;
    if (found === undefined || !this.entries.at(found)?.extent) return this.explainMissing(what, side, index);
    const notes = [
      ...(pass.crashed ? [`the compiler crashed in ${pass.name}, so this is the module that the pass was given`] : []),
      ...(pass.rejected && side === 'after' ? ["the compiler's verifier rejected this module"] : []),
    ];
    return this.read(found, notes);
  }

  private atStart(): Extraction {
    const first = this.func.dumps.at(0) as Dump;
    const index = this.entries.indexAt(first.line);
    const entry = this.entries.at(index);
    const isOwn = entry?.line === first.line && entry.extent !== undefined;
    if (first.kind === DumpKind.State && isOwn) return this.read(index, []);
    if (first.line === this.func.firstMachineLine)
      return { reason: "a dump of machine code is not MIR that llc reads; llc's -stop-before=PASS writes that" };
    if (first.kind === DumpKind.State) return this.explainMissing('at the start', 'before', index);
    return {
      reason: `the log begins after ${shortName(first.pass)} (pass:1); for the module before it, add -print-before-all -print-module-scope`,
    };
  }

  /** The entry whose dump shows what the pass at `index` left. */
  private after(index: number, pass: PassInfo): number | undefined {
    const entry = this.entries.at(index);
    if (!entry || entry.line !== pass.sequence) return undefined;
    if (!isBeforePass(entry.banner) && entry.extent) return index;
    if (this.changesNothing(entry)) return this.dumpEarlier(index) ?? this.dumpLater(index, pass);
    return this.dumpLater(index, pass);
  }

  /** The entry whose dump shows what the pass at `index` was given. */
  private before(index: number, pass: PassInfo): number | undefined {
    const entry = this.entries.at(index);
    const isAnnouncement = (at: number): boolean => {
      const { banner, extent } = this.entries.at(at) ?? {};
      return extent !== undefined && isBeforePass(banner) && (banner?.says === 'crash' || banner?.pass === pass.name);
    };
    if (isAnnouncement(index)) return index;
    // The dump of `-print-on-crash` may follow the stack dump.
    if (pass.crashed && this.entries.at(index + 1)?.banner?.says === 'crash') return index + 1;
    if (entry?.line !== pass.sequence && !pass.crashed) return undefined;
    if (isAnnouncement(index - 1)) return index - 1;
    if (pass.covers || pass.unprinted) return undefined;
    // A crash has no banner of its own.
    return this.dumpEarlier(entry?.line === pass.sequence ? index : index + 1);
  }

  /** Without module scope, "no change" speaks only of the text of what the pass ran on. */
  private changesNothing({ banner }: Entry): boolean {
    const { hasModuleScope, hasFunctionFilter } = this.options;
    return banner?.says === 'unchanged' && (hasModuleScope || (banner.unit.is === 'module' && !hasFunctionFilter));
  }

  /** Whether the log has a banner for each run of a pass around an entry, on any function. */
  private namesEveryRun(index: number): boolean {
    const { options } = this;
    const { problems } = this.log;
    const stage = irStageOf(this.entries.at(index)?.banner);
    if (problems.has('interleaved') || problems.has('interleaved-remark')) return false;
    return options.namesEveryRun(stage) || (options.printsEveryPass(stage) && !this.mayBeFiltered());
  }

  /** With module scope, the only sign of `-filter-print-funcs` is a function that no pass is ever printed for. */
  private mayBeFiltered(): boolean {
    const { options, module } = this;
    const { visited } = this.entries;
    return (
      options.hasFunctionFilter || (visited.size > 0 && [...module.functions.keys()].some((name) => !visited.has(name)))
    );
  }

  /** The latest dump before an entry, if nothing has changed since. */
  private dumpEarlier(index: number): number | undefined {
    if (!this.namesEveryRun(index)) return undefined;
    for (let at = index - 1, entry = this.entries.at(at); entry; entry = this.entries.at(--at)) {
      if (entry.extent) return this.mayDeleteFunctions(at, index) ? undefined : at;
      if (!this.changesNothing(entry) && !isBeforePass(entry.banner)) return undefined;
      if (isBeforePass(entry.banner) && entry.banner?.pass !== this.entries.at(at + 1)?.banner?.pass) return undefined;
    }
    return undefined;
  }

  /** The dump before a later pass, if nothing can have changed up to it. */
  private dumpLater(index: number, pass: PassInfo): number | undefined {
    let at = index + 1;
    for (let entry = this.entries.at(at); entry && !entry.extent && this.changesNothing(entry); )
      entry = this.entries.at(++at);
    const { banner, extent } = this.entries.at(at) ?? {};
    if (!extent || !(isBeforePass(banner) || banner?.says === 'state') || pass.covers || pass.unprinted)
      return undefined;
    if (this.mayDeleteFunctions(index, at)) return undefined;
    return this.namesEveryRun(index) || this.leavesOthersAlone(index, extent) ? at : undefined;
  }

  /** From LLVM 19, the CGSCC walk ends by deleting the functions that the inliner has emptied, without any banner. */
  private mayDeleteFunctions(from: number, to: number): boolean {
    const { entries } = this;
    const unitAt = (index: number): IrUnit | undefined => entries.at(index)?.banner?.unit;
    const isInWalk = (index: number, direction: 1 | -1): boolean => {
      for (let at = index, unit = unitAt(at); unit && unit.is !== 'module'; unit = unitAt(at)) {
        if (unit.is === 'scc') return true;
        at += direction;
      }
      return false;
    };
    let mayEnd = false;
    for (let at = from; at < to && !mayEnd; at++) mayEnd = isInWalk(at, -1) && !isInWalk(at + 1, 1);
    const { start = 0, end = start } = (mayEnd && entries.extentBefore(from + 1)) || {};
    return hasEmptiedFunction(this.log.store.text(start, end));
  }

  /** In a filtered log, whether the other functions are the same in the dump before a pass and in the next one. */
  private leavesOthersAlone(index: number, next: ModuleExtent): boolean {
    const { banner, extent } = this.entries.at(index) as Entry;
    const { store } = this.log;
    if (!extent || !this.options.printsEveryPass(irStageOf(banner))) return false;
    const isOwn = (header: string): boolean =>
      globalName(/@("[^"]*"|[-\w$.]+)\(/.exec(header)?.[1] ?? '') === this.func.symbol;
    const [before, after] = [extent, next].map(({ start, end = start }) => otherBodies(store.text(start, end), isOwn));
    return before === after;
  }

  private read(index: number, notes: readonly string[]): Extraction {
    const { store } = this.log;
    const { line, banner, extent } = this.entries.at(index) as Entry;
    const { start, end, isDamaged, isLast, isMir } = extent as ModuleExtent;
    const place = store.files.placeOf(line);
    const isPlain = banner === undefined && index === 0;
    const subject = isPlain ? 'the file' : `the dump at ${place.file ?? `line ${line}`}`;
    if (end === undefined) return { reason: `${subject} is still being written` };
    if (isDamaged) return { reason: `${subject} is cut off, or mixed with other output` };
    if (end - start > LONGEST_TEXT) return { reason: `${subject} is too long to extract` };
    const dump = store.text(start, end);
    if (isMir)
      return { text: dump, extension: 'mir', command: ['llc', '-run-pass=none', ...optionsFor(dump)], ...place, notes };
    const module = isPlain ? writtenModule(dump) : printedModule(dump);
    if (isMissing(module)) return { reason: `${subject} ${module.reason}, so it is no whole module` };
    const earlier = isLast ? this.entries.extentBefore(index) : undefined;
    if (earlier && stopsShort(module.text, store.text(earlier.start, earlier.end ?? earlier.start)))
      return { reason: `${subject} ends the log, and seems to be cut off` };
    return { ...module, extension: 'll', command: ['opt', '-S'], ...place, notes };
  }

  private explainMissing(what: string, side: 'before' | 'after', index: number): Missing {
    const { options } = this;
    const { banner } = this.entries.at(index) ?? {};
    const isLast = index === this.entries.length - 1;
    const flag = `-print-${side}-all`;
    const advice = !options.hasModuleScope
      ? `make the log with ${banner?.says === 'after' && side === 'after' ? '' : `${flag} `}-print-module-scope`
      : banner?.says === 'after' && side === 'after'
        ? 'this pass prints only a part even with -print-module-scope; try without -filter-print-funcs, or -print-before-all'
        : `${isLast ? 'the log ends there' : 'no dump is sure to be of that moment'}; make the log with ${flag} -print-module-scope`;
    return { reason: `the log does not have the whole module ${what}: ${advice}` };
  }

  private explainMachineCode(side: 'before' | 'after', asked: PassInfo): Missing {
    const dumps = this.func.dumps.all();
    // An analysis or the printer is no place to stop. It leaves the instructions alone, so the latest result is used instead.
    const isResult = ({ kind, pass, line }: Dump): boolean =>
      kind === DumpKind.After && line <= (asked.sequence ?? 0) && canStopAt(pass);
    const latest = side === 'after' ? dumps.findLast(isResult) : undefined;
    const [name, sequence] = latest ? [latest.pass, latest.line] : [asked.name, asked.sequence ?? 0];
    const runs = dumps.filter(({ kind, pass, line }) => kind !== DumpKind.State && pass === name && line < sequence);
    const option = optionName(name);
    const isCounted = this.options.unprinted('machine') === 'none';
    const point = option === undefined ? 'PASS[,N]' : isCounted ? stopPoint(option, runs.length) : `${option}[,N]`;
    return {
      reason: `a dump of machine code is not MIR that llc reads; llc's -stop-${side}=${point} writes that`,
    };
  }
}
